//! `tailfold compare` and `tailfold depth`. The budgets are too long to matter, unless a function never ends.

mod built_in;
mod designs;
mod gallery;

use serde_json::Value;

use crate::support::{Finished, Folder, stylesheet};

const FUNCTIONS: &str = r#"
  <xsl:import href="tailfold:row.xsl"/>
  <xsl:function name="my:right"><xsl:param name="a"/><xsl:param name="b"/>
    <xsl:sequence select="number(Q{urn:tailfold:strategy}row($a, $b))"/></xsl:function>
  <xsl:function name="my:wrong"><xsl:param name="a"/><xsl:param name="b"/>
    <xsl:sequence select="'no&#10;&#x9b;2J'"/></xsl:function>
  <xsl:function name="my:broken"><xsl:param name="a"/><xsl:param name="b"/>
    <xsl:sequence select="xs:integer($a)"/></xsl:function>
  <xsl:function name="my:endless"><xsl:param name="a"/><xsl:param name="b"/>
    <xsl:sequence select="my:endless($b, $a)"/></xsl:function>
  <xsl:function name="my:sum"><xsl:param name="n"/>
    <xsl:sequence select="if ($n = 0) then 0 else $n + my:sum($n - 1)"/></xsl:function>
  <xsl:function name="my:down"><xsl:param name="n"/>
    <xsl:sequence select="if ($n = 0) then 0 else my:down($n - 1)"/></xsl:function>
  <xsl:function name="my:log"><xsl:param name="n"/>
    <xsl:sequence select="if ($n le 1) then 0 else 1 + my:log($n idiv 2)"/></xsl:function>
  <xsl:function name="my:orders"><xsl:param name="n"/>
    <xsl:sequence select="if ($n = 0) then 1 else sum((1 to $n) ! my:orders($n - 1))"/></xsl:function>
  <xsl:param name="n" select="0"/>
  <xsl:param name="mark" select="'-'"/>
  <xsl:template name="my:marks"><xsl:for-each select="1 to $n"><xsl:value-of select="$mark"/></xsl:for-each></xsl:template>
  <xsl:template name="echo"><xsl:param name="input"/><xsl:value-of select="$input"/></xsl:template>"#;
const WORDS: &str =
    r#"<words><w a="&lt;/script>&lt;b>">x&#10;forged&#x202e;</w><w a="chat">act</w><w>alone</w></words>"#;

fn folder() -> Folder {
    Folder::with(&[("my.xsl", &stylesheet(FUNCTIONS)), ("words.xml", WORDS), ("words.csv", "a,b\nx,y\n")])
}

fn run(folder: &Folder, line: &str) -> Finished {
    let budget = if line.contains("--budget") { "" } else { "--budget 600" };
    folder.tailfold(&line.split(' ').chain(budget.split_whitespace()).collect::<Vec<_>>())
}

fn findings(line: &str) -> Value {
    serde_json::from_str(&run(&folder(), &format!("{line} --json -")).output()).unwrap()
}

fn each(objects: &Value, key: &str) -> Value {
    objects.as_array().unwrap().iter().map(|object| object[key].clone()).collect()
}
