<manual>
  <p><term>Templates</term> belong to a <term>mode</term>, and each matches a <term>nod</term>.</p>
  <p>A <term>Sequence</term> may be the value of a <term>varaible</term> or of an <term>accumulator</term>.</p>
  <glossary>
    <entry term="mode">A named set of rules.</entry>
    <entry term="node">A part of a tree.</entry>
    <entry term="sequence">Items in order.</entry>
    <entry term="template">Instructions that make a result.</entry>
    <entry term="variable">A name for a value.</entry>
  </glossary>
</manual>
