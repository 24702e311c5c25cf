//! Checks a feed as a linter would: walks the tree, asks XPath where that is shorter, and reports lines.

use std::error::Error;

use tailfold::{Document, Node, XPath};

const FEED: &str = r#"<feed xmlns="http://www.w3.org/2005/Atom">
  <entry xml:lang="en">
    <id>urn:news:1</id>
    <title>Tea &amp; <![CDATA[<biscuits>]]></title>
    <link href="https://example.org/1"/>
  </entry>
  <entry>
    <id>urn:news:1</id>
    <title>Coffee</title>
    <link rel="alternate"/>
  </entry>
</feed>"#;

fn complaint(node: &Node, problem: &str) -> String {
    format!("line {}: {}: {problem}", node.line().unwrap_or_default(), node.path())
}

fn main() -> Result<(), Box<dyn Error>> {
    // Any reader will do: a file, standard input, the body of a response.
    let document = Document::from_reader(FEED.as_bytes())?;
    let feed = document.root_element().ok_or("the feed is empty")?;
    assert!(feed.has_name("Q{http://www.w3.org/2005/Atom}feed"));

    let mut titles = Vec::new();
    for entry in feed.child_elements() {
        let title = entry.child("title").ok_or("an entry has no title")?;
        titles.push(format!("{} ({})", title.string_value(), entry.attribute("xml:lang").unwrap_or("any language")));
    }
    assert_eq!(titles, ["Tea & <biscuits> (en)", "Coffee (any language)"]);

    let blind_links = feed.descendants().filter(|node| node.has_name("link") && node.attribute("href").is_none());
    let mut complaints = Vec::from_iter(blind_links.map(|link| complaint(&link, "no href")));

    let atom = XPath::builder().namespace("", "http://www.w3.org/2005/Atom");
    let repeated_ids = atom.compile("entry/id[. = ../preceding-sibling::entry/id]")?;
    complaints.extend(repeated_ids.run().context(&feed).evaluate()?.nodes().map(|id| complaint(&id, "used before")));

    println!("{}", complaints.join("\n"));
    assert_eq!(complaints, ["line 10: /feed/entry[2]/link: no href", "line 8: /feed/entry[2]/id: used before"]);
    Ok(())
}
