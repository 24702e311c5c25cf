//! The expressions that find the pairs of a document, and the two strings of each.

use super::{Document, Settings, Value, XPath, XPathBuilder};
use crate::model::{Error, ErrorKind, Function, Node, NodeKind, Result, Sequence};

/// How many of a document's element names an error lists.
const LISTED_NAMES: usize = 10;

#[derive(Clone, Debug, Default)]
pub struct Selectors {
    pub select: Option<String>,
    pub left: Option<String>,
    pub right: Option<String>,
}

impl Selectors {
    /// The expressions for a pair's two strings, as functions of the pair.
    pub fn sides(&self, document: &Node) -> Result<[Function; 2]> {
        let side = |name, expression| compiler(document).name(name).compile_string_function(expression);
        Ok([
            side("--left", self.left.as_deref().unwrap_or("*[1]"))?,
            side("--right", self.right.as_deref().unwrap_or("*[2]"))?,
        ])
    }

    /// The strings of each pair that has both.
    pub fn strings(&self, document: &Document, settings: &Settings) -> Result<Vec<[String; 2]>> {
        let [left, right] = self.sides(&document.0)?.map(|side| Value(side.into()));
        let strings = XPath::builder().variable("pairs").variable("left").variable("right");
        let strings =
            strings.compile("for $pair in $pairs, $from in $left($pair), $to in $right($pair) return ($from, $to)")?;
        let run = strings.run().settings(settings).variable("pairs", Value(self.pairs(&document.0, settings)?));
        let strings = run.variable("left", left).variable("right", right).evaluate()?.strings()?;
        if strings.is_empty() {
            return Err(Error::new(ErrorKind::Dynamic, "no pair has both a left and a right string")
                .with_help("reach the strings from each pair with --left and --right"));
        }
        Ok(strings.as_chunks().0.to_vec())
    }

    pub fn pairs(&self, document: &Node, settings: &Settings) -> Result<Sequence> {
        let expression = self.select.as_deref().unwrap_or("//*:pair");
        let select = compiler(document).name("--select").compile(expression)?;
        let pairs = select.run().context(Document(document.clone())).settings(settings).evaluate()?.0;
        let is_pair =
            |node: &Node| node.kind() == NodeKind::Element && node.tree().serial() == document.tree().serial();
        if let Some(other) = pairs.iter().find(|item| !item.as_node().is_some_and(is_pair)) {
            let message = format!("{expression} selects {}, which is not an element of the document", other.describe());
            return Err(Error::dynamic("XPTY0004", message)
                .with_help("select the elements to annotate, and reach their strings with --left and --right"));
        }
        if pairs.is_empty() {
            let message = format!("{expression} selects no pair; the document's elements are {}", census(document)?);
            return Err(Error::new(ErrorKind::Dynamic, message)
                .with_help("choose the pairs with --select; //*:name matches a name in any namespace"));
        }
        Ok(pairs)
    }
}

/// Knows the prefixes that the document declares on its root element.
fn compiler(document: &Node) -> XPathBuilder {
    let namespaces = document.document_element().map(|root| root.namespaces().clone()).unwrap_or_default();
    let prefixed = namespaces.iter().filter(|(prefix, _)| !prefix.is_empty());
    prefixed.fold(XPath::builder(), |compiler, (prefix, uri)| compiler.namespace(prefix, uri)).base_path(".")
}

/// The first few element names of a document, with how often each occurs.
fn census(document: &Node) -> Result<String> {
    let names = XPath::compile("//* ! (name() || (namespace-uri()[.] ! (' in ' || .)))")?;
    let mut counts: Vec<(String, usize)> = Vec::new();
    let mut rest = "";
    for name in names.run().context(Document(document.clone())).evaluate()?.strings()? {
        match counts.iter().position(|(known, _)| *known == name) {
            Some(index) => counts[index].1 += 1,
            None if counts.len() < LISTED_NAMES => counts.push((name, 1)),
            None => rest = " and others",
        }
    }
    Ok(counts.iter().map(|(name, count)| format!("{name} ({count})")).collect::<Vec<_>>().join(", ") + rest)
}
