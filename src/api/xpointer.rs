//! Evaluates the XPath in a document's `xpointer()`.

use super::{Document, Settings, XPath};
use crate::model::{Namespaces, Node, Result, Sequence};

/// The limits of the run that reads the document hold for this one too.
pub fn evaluate(expression: &str, namespaces: &Namespaces, document: &Node) -> Result<Sequence> {
    let builder = XPath::builder().name("<xpointer>").xpath_1_compatible(true);
    let builder = namespaces.iter().fold(builder, |builder, (prefix, uri)| builder.namespace(prefix, uri));
    let mut settings = Settings::new();
    settings.0.files.resolver.seal();
    Ok(builder.compile(expression)?.run().settings(&settings).context(Document(document.clone())).evaluate()?.0)
}
