//! Takes the rows of a table out of a page of untidy HTML, and finds the one that a misspelt name means.

use std::error::Error;

use tailfold::fuzzy::Options;
use tailfold::{Document, Input, InputFormat, Settings, XPath};

const PAGE: &str = "<title>Stock</title>
<table id=stock>
  <tr><th>Tea<th>Tins
  <tr><td><a href=/assam>Assam</a><td>12
  <tr><td>Lapsang&nbsp;Souchong<td>3
</table>";

fn main() -> Result<(), Box<dyn Error>> {
    let page = Document::read(Input::text(PAGE).format(InputFormat::Html), &Settings::new())?;
    let rows = XPath::compile("//table[@id = 'stock']//tr[td]")?.run().context(&page).evaluate()?;

    let mut stock = Vec::new();
    for row in rows.nodes() {
        let cells = Vec::from_iter(row.child_elements());
        let [name, tins] = cells.as_slice() else { return Err(format!("{} needs two cells", row.path()).into()) };
        stock.push((name.string_value().to_owned(), tins.string_value().trim().parse::<u32>()?));
    }

    let options = Options::new().ignore_case(true);
    let nearest = stock.iter().min_by_key(|(name, _)| options.distance(name, "lapsang suchong"));
    println!("{nearest:?}");
    assert_eq!(nearest, Some(&("Lapsang\u{A0}Souchong".to_owned(), 3)));
    Ok(())
}
