//! Keeps business rules in a stylesheet, and calls them with maps, arrays, dates and exact decimals.

use std::error::Error;

use tailfold::{Item, Stylesheet};

const RULES: &str = r#"
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:shop="urn:shop">
  <xsl:param name="vat" as="xs:decimal" select="0.20"/>
  <xsl:function name="shop:invoice" as="map(*)">
    <xsl:param name="date" as="xs:date"/>
    <xsl:param name="lines" as="array(map(*))"/>
    <xsl:variable name="net" select="sum($lines?* ! (?price * ?count))"/>
    <xsl:sequence select="map { 'total': round($net * (1 + $vat), 2), 'due': $date + xs:dayTimeDuration('P30D') }"/>
  </xsl:function>
</xsl:stylesheet>"#;

fn line(price: &str, count: i64) -> Result<Item, tailfold::Error> {
    Item::map([("price", Item::decimal(price)?), ("count", count.into())])
}

fn main() -> Result<(), Box<dyn Error>> {
    let rules = Stylesheet::parse(RULES)?;
    assert_eq!(rules.signatures("shop:invoice")?[0].len(), 2);

    let (date, lines) = (Item::atomic("xs:date", "2024-02-10")?, Item::array([line("0.10", 3)?, line("19.99", 2)?]));
    let run = rules.run().parameter("vat", Item::decimal("0.07")?).call("shop:invoice", [date.into(), lines.into()]);
    let invoice = run.to_value()?.get(0).ok_or("there is no invoice")?;

    let field = |key: &str| invoice.entry(key).unwrap_or_default().strings().map(|strings| strings.concat());
    let summary = format!("{} by {}", field("total")?, field("due")?);
    println!("{summary}");
    assert_eq!(summary, "43.1 by 2024-03-11");
    Ok(())
}
