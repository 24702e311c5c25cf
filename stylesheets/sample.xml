<?xml version="1.0" encoding="UTF-8"?>
<pairs>
  <pair><a>XSLT 1.0</a><b>XSLT 2.0</b></pair>
  <pair><a>cowbell</a><b>crowbar</b></pair>
  <pair><a>café</a><b>coffee</b></pair>
  <pair><a/><b>foo</b></pair>
</pairs>
