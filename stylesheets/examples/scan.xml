<page>
  <line><truth>The modern clock struck nine,</truth><ocr>The rnodern dock struck nine,</ocr></line>
  <line><truth>and the mill fell silent.</truth><ocr>and the  mi1l fell silent.</ocr></line>
</page>
