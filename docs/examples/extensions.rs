//! Gives a stylesheet two functions of the host: one that looks something up, and one that reports on the context node.

use std::collections::HashMap;
use std::error::Error;
use std::num::ParseIntError;
use std::sync::mpsc;

use tailfold::{Document, Function, Input, Settings, Stylesheet, Value};

const PICKING_LIST: &str = r#"
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:app="urn:app" expand-text="yes">
  <xsl:output method="text"/>
  <xsl:template match="order">
    <xsl:for-each select="item">
      <xsl:variable name="shelf" select="app:shelf(@number)"/>
      <xsl:sequence select="if ($shelf) then . || ': ' || $shelf || '&#10;' else app:report('not in stock')"/>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>"#;

const ORDER: &str = r#"<order>
  <item number="17">Tea</item>
  <item number="99">Cocoa</item>
</order>"#;

fn main() -> Result<(), Box<dyn Error>> {
    let shelves = HashMap::from([(17_u32, "B4")]);
    let shelf = Function::new("Q{urn:app}shelf", "function(xs:string) as xs:string?", move |arguments| {
        let number = arguments[0].strings()?.concat().parse()?;
        Ok(Value::from_iter(shelves.get(&number).copied()))
    })?;

    let (sender, reports) = mpsc::channel();
    let report =
        Function::with_context("Q{urn:app}report", "function(xs:string) as item()?", move |item, arguments| {
            let node = item.and_then(|item| item.as_node()).ok_or("there is no node to report on")?;
            sender.send((node.line(), arguments[0].strings()?.concat()))?;
            Ok(Value::default())
        })?;

    let settings = Settings::new().function(&shelf).function(&report.with_effects());
    let stylesheet = Stylesheet::compile(Input::text(PICKING_LIST), &settings)?;
    let list = stylesheet.run().document(&Document::parse(ORDER)?).to_text()?;
    print!("{list}");
    assert_eq!(list, "Tea: B4\n");
    assert_eq!(Vec::from_iter(reports.try_iter()), [(Some(3), "not in stock".to_owned())]);

    // The error has the place of the call, and the function's own failure is its source.
    let error = stylesheet.run().input(Input::text("<order><item number='x'/></order>")).to_text().unwrap_err();
    assert_eq!(error.line(), Some(6));
    assert!(error.source().is_some_and(|cause| cause.is::<ParseIntError>()));
    Ok(())
}
