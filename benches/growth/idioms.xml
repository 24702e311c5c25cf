<!--
  Everyday idioms whose job grows in proportion to $n. Each has an expression to `select`, or an initial template, and
  any other declarations that it needs. It `gives` the value of that expression for any $n that is a multiple of 20.
  `n` is the smaller size at which it is timed, if that is not 20,000. Those that are known to be `quadratic` say so.
-->
<idioms xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <shared>
    <xsl:variable name="words" select="(1 to $n) ! ('w' || .)"/>
    <xsl:variable name="text" select="string-join((1 to $n idiv 4) ! 'aé東😀')"/>
    <xsl:variable name="map" select="map:merge((1 to $n) ! map { .: . })"/>
    <xsl:variable name="d">
      <r>
        <xsl:for-each select="1 to $n">
          <e id="i{.}" ref="i{. * 7 mod $n + 1}" k="k{. mod ($n idiv 4)}" g="{. mod 10}" v="{.}" one="1">t{.}</e>
        </xsl:for-each>
      </r>
    </xsl:variable>
    <xsl:variable name="deep" select="parse-xml(string-join(((1 to $n) ! '&lt;a>', (1 to $n) ! '&lt;/a>')))"/>
  </shared>

  <!-- Variables -->
  <idiom name="unread-variable" gives="$n"
         select="count($d/r/e[let $v := number(@v), $less := count(../e[@v &lt; $v]) return ($v > 0 or $less) and ($v &lt; 1e9 or $less)])"/>
  <idiom name="variable-for-few-rules" gives="1">
    <xsl:template match="e">
      <xsl:variable name="greater" select="count(../e[number(@v) > current()/@v])"/>
      <xsl:if test="@v = $n - 1">{$greater}</xsl:if>
      <xsl:if test="@v = 0">{$greater}</xsl:if>
    </xsl:template>
    <xsl:template name="xsl:initial-template">
      <xsl:apply-templates select="$d/r/e"/>
    </xsl:template>
  </idiom>
  <idiom name="unread-default" gives="$n">
    <xsl:template name="t">
      <xsl:param name="rank" select="count(../e[number(@v) > current()/@v])"/>
      <xsl:sequence select="(if (@v = 0) then $rank else 1, $rank[current()/@v = -1])"/>
    </xsl:template>
    <xsl:template name="xsl:initial-template">
      <xsl:variable name="all" as="xs:integer*">
        <xsl:for-each select="$d/r/e"><xsl:call-template name="t"/></xsl:for-each>
      </xsl:variable>
      <xsl:value-of select="sum($all)"/>
    </xsl:template>
  </idiom>
  <idiom name="failing-argument" gives="$n"
         select="f:count($n, 0, 0)">
    <xsl:function name="f:count">
      <xsl:param name="i"/><xsl:param name="total"/><xsl:param name="unread"/>
      <xsl:sequence select="if ($i = 0) then $total else f:count($i - 1, $total + 1, $unread idiv 0)"/>
    </xsl:function>
  </idiom>

  <!-- The first few -->
  <idiom name="first-of-variable" gives="3 * $n"
         select="sum(for $i in 1 to $n return let $s := (1 to $n) ! (. * $i) return $s[3] idiv $i)"/>
  <idiom name="two-of-variable" gives="$n"
         select="sum(for $i in 1 to $n return let $s := (1 to $n) ! (. + $i) return $s[2] - head($s))"/>
  <idiom name="first-match-of-variable" gives="3 * $n"
         select="sum(for $i in 1 to $n return let $s := (1 to $n) ! (. + $i) return $s[. - $i > 2][1] - $i)"/>
  <idiom name="subsequence-of-loop" gives="2 * $n"
         select="count(for $i in 1 to $n return subsequence((1 to $n) ! (. + $i), 1 + $i mod 3, 2))"/>
  <idiom name="head-of-tail" gives="2 * $n"
         select="sum(for $i in 1 to $n return head(tail((1 to $n) ! (. + $i))) - $i)"/>
  <idiom name="endless-recursion" gives="$n"
         select="f:from(1)[$n]">
    <xsl:function name="f:from">
      <xsl:param name="i"/>
      <xsl:sequence select="let $rest := f:from($i + 1) return ($i, $rest)"/>
    </xsl:function>
  </idiom>
  <idiom name="first-key" gives="0"
         select="map:size(fold-left(1 to $n, $map, function($m, $i) { map:remove($m, map:keys($m)[1]) }))"/>
  <idiom name="first-key-shared" gives="$n" n="5000"
         select="count(fold-left(1 to $n, $map, function($ms, $i) {
                   let $m := $ms[last()] return ($ms, map:remove($m, head(map:keys($m)))) })) - 1"/>
  <idiom name="first-of-reverse" gives="$n"
         select="f:up($n, 0)[last()]">
    <xsl:function name="f:up">
      <xsl:param name="i"/><xsl:param name="s"/>
      <xsl:sequence select="if ($i = 0) then $s else f:up($i - 1, ($s, reverse($s)[1] + 1))"/>
    </xsl:function>
  </idiom>
  <idiom name="first-code-point" gives="$n"
         select="f:count($text, 0)">
    <xsl:function name="f:count">
      <xsl:param name="s"/><xsl:param name="total"/>
      <xsl:sequence select="if ($s = '') then $total else f:count(substring($s, 2), $total + count(string-to-codepoints($s)[1]))"/>
    </xsl:function>
  </idiom>
  <idiom name="first-token" gives="$n"
         select="f:count(string-join($words, ' '), 0)">
    <xsl:function name="f:count">
      <xsl:param name="s"/><xsl:param name="total"/>
      <xsl:sequence select="if ($s = '') then $total else f:count(substring-after($s, ' '), $total + count(tokenize($s, ' ')[1]))"/>
    </xsl:function>
  </idiom>
  <idiom name="code-point-by-index" gives="$n"
         select="count((1 to $n) ! f:at($text, .))">
    <xsl:function name="f:at">
      <xsl:param name="s"/><xsl:param name="i"/>
      <xsl:sequence select="string-to-codepoints($s)[$i]"/>
    </xsl:function>
  </idiom>
  <idiom name="token-by-index" gives="$n"
         select="let $s := string-join($words, ',') return count(for $i in 1 to $n return tokenize($s, ',')[$i])"/>
  <idiom name="key-by-index" gives="$n"
         select="count(for $i in 1 to $n return map:keys($map)[$i])"/>
  <idiom name="mapped-by-index" gives="$n"
         select="count(for $i in 1 to $n return ($words ! upper-case(.))[$i])"/>

  <!-- Axes -->
  <idiom name="next-three" gives="3 * $n - 6"
         select="sum($d/r/e/count(following-sibling::e[position() = 1 to 3]))"/>
  <idiom name="listed-positions" gives="2 * $n - 4"
         select="sum($d/r/e/count(preceding-sibling::e[position() = (1, 3)]))"/>
  <idiom name="bounded-positions" gives="2 * $n - 5"
         select="sum($d/r/e/count(following::e[position() > 1 and position() &lt;= 3]))"/>
  <idiom name="bound-and-test" gives="2 * $n - 3"
         select="sum($d/r/e/count(following-sibling::*[@v and position() &lt; 3]))"/>
  <idiom name="bound-from-attribute" gives="$n - 1"
         select="sum(for $e in $d/r/e return count($e/following-sibling::e[position() &lt;= $e/@one]))"/>
  <idiom name="chunks" gives="$n"
         select="let $s := $d/r/e return count(for $i in 1 to $n idiv 4
                   return $s[position() > 4 * $i - 4 and position() &lt;= 4 * $i])"/>
  <idiom name="nearest-match" gives="$n - 10"
         select="count($d/r/e[preceding-sibling::e[@v mod 10 = 0][1]])"/>
  <idiom name="distinct-by-sibling" gives="$n idiv 4"
         select="count($d/r/e[not(@k = preceding-sibling::e/@k)])"/>
  <idiom name="distinct-by-preceding" gives="$n idiv 4"
         select="count($d//e[not(@k = preceding::e/@k)])"/>
  <idiom name="distinct-by-following" gives="$n"
         select="count($d//e[not(. = following::e)])"/>
  <idiom name="distinct-of-few" gives="10"
         select="count($d/r/e[not(@g = preceding-sibling::e[@v]/@g)])"/>
  <idiom name="distinct-from-attribute" gives="$n idiv 4"
         select="count($d/r/e/@k[not(. = ../preceding-sibling::e/@k)])"/>
  <idiom name="distinct-by-computed-key" gives="$n idiv 4"
         select="count($d/r/e[not(upper-case(@k) = preceding-sibling::e/upper-case(@k))])"/>
  <idiom name="distinct-by-quantifier" gives="$n idiv 4"
         select="count($d/r/e[not(some $e in preceding-sibling::e satisfies $e/@k = @k)])"/>
  <idiom name="distinct-through-variable" gives="$n idiv 4"
         select="count($d/r/e[let $earlier := preceding-sibling::e return not(@k = $earlier/@k)])"/>
  <idiom name="distinct-from-variable" gives="$n idiv 4"
         select="count(for $e in $d/r/e return $e[not($e/@k = $e/preceding-sibling::e[@v]/@k)])"/>
  <idiom name="same-as-an-ancestor" gives="$n - 1"
         select="count($deep//a[name() = ancestor::*/name()])"/>
  <idiom name="last-of-preceding" gives="$n * ($n - 1) idiv 2"
         select="xs:integer(sum($d/r/e/(preceding-sibling::e)[last()]/@v))"/>
  <idiom name="reverse-of-preceding" gives="$n * ($n - 1) idiv 2 - $n + 1"
         select="xs:integer(sum($d/r/e/reverse(preceding-sibling::e)[2]/@v))"/>
  <idiom name="distinct-in-xslt-1" gives="$n idiv 4">
    <xsl:template name="xsl:initial-template">
      <xsl:variable name="all">
        <xsl:for-each select="$d/r/e" version="1.0">
          <xsl:if test="not(preceding-sibling::e[@k = current()/@k])">x</xsl:if>
        </xsl:for-each>
      </xsl:variable>
      <xsl:value-of select="string-length($all)"/>
    </xsl:template>
  </idiom>
  <idiom name="previous-with-key" gives="$n - $n idiv 4"
         select="count(for $e in $d/r/e return $e/preceding-sibling::e[@k = $e/@k][1])"/>
  <idiom name="count-preceding" gives="$n * ($n - 1) idiv 2"
         select="sum($d//e/count(preceding::e))"/>
  <idiom name="count-siblings-by-name" gives="$n * ($n - 1) idiv 2"
         select="sum(for $e in $d/r/e return count($e/preceding-sibling::*[local-name() = local-name($e)
                                                                            and namespace-uri() = namespace-uri($e)]))"/>
  <idiom name="count-following-by-key" gives="$n * ($n idiv 10 - 1) idiv 2"
         select="sum(for $e in $d/r/e return count($e/following::e[@g = $e/@g]))"/>
  <idiom name="count-following-siblings" gives="$n * ($n - 1) idiv 2"
         select="sum($d/r/e/count(following-sibling::e))"/>
  <idiom name="count-siblings-in-any-order" gives="$n * ($n - 1) idiv 2"
         select="sum(reverse($d/r/e) ! count(preceding-sibling::e))"/>
  <idiom name="nth-child-in-loop" gives="$n"
         select="count(for $i in 1 to $n return $d//e[$i])"/>
  <idiom name="nth-child-in-function" gives="$n"
         select="count((1 to $n) ! f:nth($d, .))">
    <xsl:function name="f:nth">
      <xsl:param name="root"/><xsl:param name="i"/>
      <xsl:sequence select="$root//e[$i]/@v"/>
    </xsl:function>
  </idiom>
  <idiom name="nth-filtered-child" gives="$n idiv 10"
         select="count(for $i in 1 to $n return $d//e[@g = 1][$i])"/>
  <idiom name="nth-child-from-end" gives="$n"
         select="count((1 to $n)[let $i := . return $d/r/e[last() - $i + 1]/@v = $n - $i + 1])"/>
  <idiom name="loop-up-to-count" gives="$n"
         select="f:visit($d/r, 1)">
    <xsl:function name="f:visit">
      <xsl:param name="r" as="element()"/><xsl:param name="i"/>
      <xsl:sequence select="if ($i &lt; count($r/e) and $r/e[$i]/@v = $i) then f:visit($r, $i + 1) else $i"/>
    </xsl:function>
  </idiom>
  <idiom name="nth-of-all" gives="$n"
         select="count(for $i in 1 to $n return ($d//e)[$i])"/>
  <idiom name="ancestors-of-all" gives="$n - 1"
         select="count($deep//a/ancestor::a)"/>
  <idiom name="filtered-ancestors-of-all" gives="$n - 1"
         select="count($deep//a/ancestor::a[a])"/>
  <idiom name="descendants-of-all" gives="$n - 1"
         select="count($deep//a//a)"/>
  <idiom name="preceding-of-all" gives="$n - 1"
         select="count($d//e/preceding::e)"/>
  <idiom name="siblings-of-all" gives="$n - 1"
         select="count($d//e/preceding-sibling::e[@v])"/>
  <idiom name="last-child" gives="$n"
         select="count($d/r/e[../e[last()]/@v = $n])"/>
  <idiom name="last-sibling" gives="$n - 1" n="1000" quadratic="yes"
         select="count($d/r/e[following-sibling::e[last()]])"/>

  <!-- Sequences and arrays -->
  <idiom name="append" gives="$n" n="100000"
         select="count(fold-left($words, (), function($s, $w) { $s, $w }))"/>
  <idiom name="prepend" gives="$n" n="100000"
         select="count(fold-left($words, (), function($s, $w) { $w, $s }))"/>
  <idiom name="insert-in-middle" gives="$n" n="5000"
         select="count(fold-left(1 to $n, (), function($s, $i) { insert-before($s, $i idiv 2, string($i)) }))"/>
  <idiom name="insert-anywhere" gives="$n" n="5000"
         select="count(fold-left(1 to $n, (), function($s, $i) { insert-before($s, $i * $i mod 7919 * $i idiv 7919, $i) }))"/>
  <idiom name="insert-near-start" gives="2 * $n" n="5000"
         select="count(fold-left(1 to $n, $words, function($s, $i) { insert-before($s, $n idiv 8, $i) }))"/>
  <idiom name="remove-anywhere" gives="0" n="5000"
         select="count(fold-left(1 to $n, $words, function($s, $i) { remove($s, $i * 7919 mod count($s) + 1) }))"/>
  <idiom name="replace-by-subsequences" gives="$n" n="5000"
         select="count(fold-left(1 to $n, $words, function($s, $i) {
                   subsequence($s, 1, $i - 1), 'x', subsequence($s, $i + 1) }))"/>
  <idiom name="remove-by-position" gives="0" n="5000"
         select="count(fold-left(1 to $n, $words, function($s, $i) { let $at := count($s) idiv 2 + 1 return $s[position() != $at] }))"/>
  <idiom name="rotate" gives="$n" n="5000"
         select="count(fold-left(1 to $n, $words, function($s, $i) { subsequence($s, $n idiv 3), subsequence($s, 1, $n idiv 3 - 1) }))"/>
  <idiom name="remove-from-shared" gives="$n * ($n - 1)" n="5000"
         select="sum((1 to $n) ! count(remove($words, .)))"/>
  <idiom name="append-to-shared" gives="$n * ($n + 1)" n="5000"
         select="sum((1 to $n) ! count(($words, string(.))))"/>
  <idiom name="queue" gives="$n" n="100000"
         select="count(fold-left(1 to $n, $words, function($q, $i) { tail($q), head($q) }))"/>
  <idiom name="typed-insert" gives="$n" n="5000"
         select="count(f:fill((), $d/r/e))">
    <xsl:function name="f:fill" as="element(e)*">
      <xsl:param name="s" as="element(e)*"/><xsl:param name="rest" as="element(e)*"/>
      <xsl:sequence select="if ($rest) then f:fill(insert-before($s, count($s) idiv 2, head($rest)), tail($rest)) else $s"/>
    </xsl:function>
  </idiom>
  <idiom name="array-insert" gives="$n" n="5000"
         select="array:size(fold-left(1 to $n, [], function($a, $i) { array:insert-before($a, $i idiv 2 + 1, $i) }))"/>
  <idiom name="array-remove" gives="0" n="5000"
         select="array:size(fold-left(1 to $n, array { $words }, function($a, $i) { array:remove($a, array:size($a) idiv 2 + 1) }))"/>
  <idiom name="array-put" gives="$n" n="100000"
         select="sum(fold-left(1 to $n, array { 1 to $n }, function($a, $i) { array:put($a, $i, 1) })?*)"/>
  <idiom name="array-put-in-shared" gives="$n" n="5000"
         select="let $a := array { $words } return sum((1 to $n) ! array:put($a, ., 1)(.))"/>
  <idiom name="array-join-halves" gives="$n" n="5000"
         select="array:size(fold-left(1 to $n, array { $words }, function($a, $i) {
                   array:join((array:subarray($a, $i), array:subarray($a, 1, $i - 1))) }))"/>
  <idiom name="reverse-each-time" gives="$n" n="1000" quadratic="yes"
         select="count(fold-left($words, (), function($s, $w) { reverse(($s, $w)) }))"/>

  <!-- Strings and maps -->
  <idiom name="string-append" gives="$n" n="100000"
         select="string-length(fold-left(1 to $n, '', function($s, $i) { $s || 'é' }))"/>
  <idiom name="string-in-map" gives="3 * $n" n="100000"
         select="string-length(fold-left(1 to $n, map { 's': '' }, function($m, $i) { map:put($m, 's', $m?s || 'abc') })?s)"/>
  <idiom name="string-in-shared-map" gives="3 * $n"
         select="string-length(fold-left(1 to $n, map { 's': '' }, function($m, $i) {
                   map:merge((map { 's': 'aéc' || $m?s }, $m)) })?s)"/>
  <idiom name="every-version-of-string" gives="$n * ($n + 1)"
         select="sum(fold-left(1 to $n, '', function($all, $i) { $all, $all[last()] || 'aé' }) ! string-length())"/>
  <idiom name="string-by-index" gives="$n" n="100000"
         select="count((1 to $n)[substring($text, ., 1)])"/>
  <idiom name="map-put" gives="$n"
         select="map:size(fold-left($words, map {}, function($m, $w) { map:put($m, $w, 1) }))"/>
  <idiom name="map-merge" gives="$n"
         select="map:size(fold-left($words, map {}, function($m, $w) { map:merge(($m, map { $w: 1 })) }))"/>
  <idiom name="map-in-map" gives="$n"
         select="map:size(fold-left($words, map { 'in': map {} }, function($m, $w) {
                   map:merge((map { 'in': map:put($m?in, $w, 1) }, $m)) })?in)"/>
  <idiom name="lists-in-map" gives="$n" n="100000"
         select="count(fold-left(1 to $n, map {}, function($m, $i) { map:put($m, $i mod 3, ($m($i mod 3), $i)) })?*)"/>
  <idiom name="string-accumulator" gives="$n * ($n + 1)"
         select="sum($d/r/e/string-length(accumulator-after('a')))">
    <xsl:accumulator name="a" initial-value="''">
      <xsl:accumulator-rule match="e" select="concat($value, 'aé')"/>
    </xsl:accumulator>
  </idiom>
  <idiom name="map-accumulator" gives="$n" n="5000"
         select="map:size($d/r/accumulator-after('a'))">
    <xsl:accumulator name="a" initial-value="map {}">
      <xsl:accumulator-rule match="e" select="map:put($value, string(@id), .)"/>
    </xsl:accumulator>
  </idiom>
  <idiom name="list-accumulator" gives="$n" n="5000"
         select="count($d/r/accumulator-after('a'))">
    <xsl:accumulator name="a" initial-value="()">
      <xsl:accumulator-rule match="e" select="$value, string(@id)"/>
    </xsl:accumulator>
  </idiom>
  <idiom name="read-shared-string" gives="$n" n="3000" quadratic="yes"
         select="count($d/r/e[ends-with(accumulator-after('a'), 'b')])">
    <xsl:accumulator name="a" initial-value="''">
      <xsl:accumulator-rule match="e" select="$value || 'ab'"/>
    </xsl:accumulator>
  </idiom>

  <!-- Searches -->
  <idiom name="join" gives="$n"
         select="count(for $e in $d/r/e return $d//e[@id = $e/@ref])"/>
  <idiom name="join-on-two-keys" gives="$n"
         select="count(for $e in $d/r/e return $d//e[@g = $e/@g and @id = $e/@id])"/>
  <idiom name="join-on-two-predicates" gives="$n"
         select="count(for $e in $d/r/e return $d/r/e[@g = $e/@g][@v = number($e/@v)])"/>
  <idiom name="join-on-row-and-column" gives="$n"
         select="count(for $i in 1 to $n return $d/r/e[@v mod 500 = $i mod 500][@v idiv 500 = $i idiv 500])"/>
  <idiom name="join-after-inequality" gives="$n"
         select="count(for $e in $d/r/e return $d/r/e[@g >= $e/@g][@id = $e/@id])"/>
  <idiom name="join-in-function" gives="2 * $n"
         select="count($words ! (f:find($words, .), f:find($d/r/e/@id, 'i' || substring(., 2))))">
    <xsl:function name="f:find">
      <xsl:param name="all"/><xsl:param name="one"/>
      <xsl:sequence select="$all[. = $one]"/>
    </xsl:function>
  </idiom>
  <idiom name="join-of-computed-values" gives="$n"
         select="count($words[let $w := . return some $x in $words ! lower-case(.) satisfies $x = $w])"/>
  <idiom name="join-on-dates" gives="$n"
         select="let $days := (1 to $n) ! (xs:date('2000-01-01') + . * xs:dayTimeDuration('P1D')) return count($days[. = $days])"/>
  <idiom name="join-within-groups" gives="$n"
         select="count($d/r/e[let $e := . return key('g', @g)[@id = $e/@id]])">
    <xsl:key name="g" match="e" use="@g"/>
  </idiom>
  <idiom name="siblings-up-to-next-heading" gives="$n - 10"
         select="count(for $h in $d/r/e[@g = 0]
                   return $h/following-sibling::e[generate-id(preceding-sibling::e[@g = 0][1]) = generate-id($h)])"/>
  <idiom name="any-with-common-key" gives="$n"
         select="count(for $e in $d/r/e return if ($d//e[@g = $e/@g]) then 1 else ())"/>
  <idiom name="equals-any" gives="$n"
         select="count($words[. = $words])"/>
  <idiom name="index-of" gives="$n * ($n + 1) idiv 2"
         select="sum($words ! index-of($words, .))"/>
  <idiom name="index-of-numbers" gives="$n * ($n + 1) idiv 2"
         select="let $s := (1 to $n) ! (2 * .) return sum($s ! index-of($s, .))"/>
  <idiom name="index-of-nodes" gives="$n idiv 4"
         select="let $keys := $d/r/e/@k return count($keys[index-of($keys, .)[1] = position()])"/>
  <idiom name="search-in-argument" gives="2 * $n"
         select="let $s := $d/r/e, $ids := $s/@id return count($s/@ref ! f:find($s, $ids, .)[.])">
    <xsl:function name="f:find">
      <xsl:param name="all"/><xsl:param name="ids"/><xsl:param name="one"/>
      <xsl:sequence select="$one = $all/@id, index-of($ids, $one) > 0"/>
    </xsl:function>
  </idiom>
  <idiom name="intersect-member" gives="$n idiv 10"
         select="let $s := $d/r/e[@g = 1] return count($d/r/e[. intersect $s])"/>
  <idiom name="except-member" gives="$n - $n idiv 10"
         select="let $s := reverse($d/r/e[@g = 1]) return count($d/r/e[. except $s])"/>
  <idiom name="member-by-union" gives="$n idiv 2" n="5000"
         select="let $s := $d/r/e[@v mod 2 = 0] return count($d/r/e[count(. | $s) = count($s)])"/>
  <idiom name="member-by-identity" gives="$n idiv 2"
         select="let $s := $d/r/e[@v mod 2 = 0] return count($d/r/e[let $e := . return some $x in $s satisfies $x is $e])"/>
  <idiom name="work-list-of-nodes" gives="0" n="5000"
         select="count(fold-left(1 to $n, $d/r/e, function($s, $i) { $s except $s[count($s) idiv 2 + 1] }))"/>
  <idiom name="set-of-nodes" gives="$n" n="5000"
         select="count(fold-left(reverse($d/r/e), (), function($s, $e) { $s | $e }))"/>
  <idiom name="key" gives="$n"
         select="count($d/r/e[key('id', @ref)])">
    <xsl:key name="id" match="e" use="@id"/>
  </idiom>
  <idiom name="distinct-values" gives="$n idiv 4"
         select="count(distinct-values($d/r/e/@k))"/>
  <idiom name="search-growing-list" gives="$n" n="1000" quadratic="yes"
         select="count(fold-left($words, (), function($s, $w) { if ($w = $s) then $s else ($s, $w) }))"/>
  <idiom name="join-by-inequality" gives="$n * ($n - 1) idiv 2" n="300" quadratic="yes"
         select="sum(for $e in $d/r/e return count($d/r/e[number(@v) &lt; $e/@v]))"/>

  <!-- The function cache -->
  <idiom name="cache-big-map" gives="$n"
         select="count((1 to $n) ! f:get($map, . mod 10 + 1))">
    <xsl:function name="f:get" cache="yes">
      <xsl:param name="m"/><xsl:param name="i"/>
      <xsl:sequence select="$m($i)"/>
    </xsl:function>
  </idiom>
  <idiom name="cache-big-list" gives="$n"
         select="count((1 to $n) ! f:get($words, .))">
    <xsl:function name="f:get" cache="yes">
      <xsl:param name="s"/><xsl:param name="i"/>
      <xsl:sequence select="$s[$i]"/>
    </xsl:function>
  </idiom>
  <idiom name="cache-big-string" gives="$n"
         select="count((1 to $n) ! f:get($text, .))">
    <xsl:function name="f:get" cache="yes">
      <xsl:param name="s"/><xsl:param name="i"/>
      <xsl:sequence select="substring($s, $i, 1)"/>
    </xsl:function>
  </idiom>
  <idiom name="cache-big-member" gives="$n"
         select="count((1 to $n) ! f:get([$words, .]))">
    <xsl:function name="f:get" cache="yes">
      <xsl:param name="a"/>
      <xsl:sequence select="$a(1)[$a(2)]"/>
    </xsl:function>
  </idiom>
  <idiom name="cache-boards" gives="$n * ($n + 1) idiv 2" n="5000"
         select="sum(for $k in 1 to $n return f:sum((1 to 81) ! (if (. = 40) then $k else 0)))">
    <xsl:function name="f:sum" cache="yes">
      <xsl:param name="s"/>
      <xsl:sequence select="sum($s)"/>
    </xsl:function>
  </idiom>
  <idiom name="cache-tails" gives="$n"
         select="f:length($words)">
    <xsl:function name="f:length" cache="yes">
      <xsl:param name="s"/>
      <xsl:sequence select="if (empty($s)) then 0 else 1 + f:length(tail($s))"/>
    </xsl:function>
  </idiom>

  <!-- Output -->
  <idiom name="namespaced-attributes" gives="$n" n="3000">
    <xsl:template name="xsl:initial-template">
      <xsl:variable name="a" as="element()">
        <a><xsl:for-each select="$words"><xsl:attribute name="a" namespace="urn:{.}"/></xsl:for-each></a>
      </xsl:variable>
      <xsl:value-of select="count(parse-xml(serialize($a))/a/@*)"/>
    </xsl:template>
  </idiom>
  <idiom name="namespace-nodes" gives="$n + 1" n="3000">
    <xsl:template name="xsl:initial-template">
      <xsl:variable name="a" as="element()">
        <a><xsl:for-each select="$words"><xsl:namespace name="{.}" select="'urn:' || ."/></xsl:for-each><b/></a>
      </xsl:variable>
      <xsl:value-of select="count(in-scope-prefixes(parse-xml(serialize($a))/a/b))"/>
    </xsl:template>
  </idiom>
  <idiom name="try-round-output" gives="$n" n="100000">
    <xsl:template name="xsl:initial-template">
      <xsl:variable name="r">
        <xsl:try><xsl:for-each select="1 to $n"><a b="{.}">x</a></xsl:for-each><xsl:catch/></xsl:try>
      </xsl:variable>
      <xsl:value-of select="count($r/a)"/>
    </xsl:template>
  </idiom>
  <idiom name="number" gives="$n">
    <xsl:template name="xsl:initial-template">
      <xsl:variable name="all" as="xs:integer*">
        <xsl:for-each select="$d/r/e"><xsl:number level="any"/></xsl:for-each>
      </xsl:variable>
      <xsl:value-of select="max($all)"/>
    </xsl:template>
  </idiom>
  <idiom name="pattern-of-alternatives" gives="1" n="2000"
         select="transform(map { 'source-node': parse-xml('&lt;a>&lt;w7/>&lt;/a>'), 'delivery-format': 'raw', 'stylesheet-text':
                   '&lt;transform version=''3.0'' xmlns=''http://www.w3.org/1999/XSL/Transform''>&lt;template match='''
                   || string-join($words ! ('a/' || .), '|') || '''>1&lt;/template>&lt;/transform>' })?output"/>

  <!-- Fuzzy matching -->
  <idiom name="near-distance" gives="3"
         select="let $a := string-join($words), $half := string-length($a) idiv 2,
                     $b := '#' || substring($a, 2, $half) || substring($a, $half + 3) || '#'
                 return fuzzy:distance($a, $b)"/>
  <idiom name="near-weighted-distance" gives="9"
         select="let $a := string-join($words), $half := string-length($a) idiv 2,
                     $b := '#' || substring($a, 2, $half) || substring($a, $half + 3) || '#'
                 return fuzzy:distance($a, $b, map { 'weights': (2, 3, 4) })"/>
  <idiom name="near-diff" gives="3" n="5000"
         select="let $a := string-join($words), $half := string-length($a) idiv 2,
                     $b := '#' || substring($a, 2, $half) || substring($a, $half + 3) || '#'
                 return count(fuzzy:diff($a, $b)[?op != 'keep'])"/>
</idioms>
