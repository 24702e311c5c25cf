//! A node as a message names it: by its path, its file and its line.

use std::fmt;
use std::iter::successors;
use std::path::Path;

use super::{Location, Node, NodeKind, QName};

/// Of a path with more than twice as many steps, only so many are shown at each end.
const STEPS_AT_EACH_END: usize = 16;

/// The node that a dynamic error is about, from [`Error::input_node`](crate::Error::input_node).
///
/// It is displayed as in `/orders/order[3]/@total, orders.xml:12`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputNode {
    path: String,
    file: Option<String>,
    line: Option<usize>,
}

impl InputNode {
    /// `find` tells where the node was written, if its tree keeps no lines.
    pub(crate) fn new(node: &Node, find: impl FnOnce() -> Option<Location>) -> Self {
        let kept = node.file_and_line().filter(|_| node.kind() != NodeKind::Document);
        let written = kept.is_none().then(find).flatten();
        let found = written.as_ref().map(|place| (place.source.name.as_str(), place.line()));
        let (file, line) = kept.map(|(file, line)| (file, line as usize)).or(found).unzip();
        let file = file.or(node.tree().document_name());
        Self { path: path(node, STEPS_AT_EACH_END), file: file.map(shortened), line }
    }

    /// The path from the root of its tree, with the document's own prefixes. A step has a position only where it needs one.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The document, or the entity or included file within it. `None` for a node that was constructed.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line on which it starts, counted from 1. `None` unless the node [has one](crate::Node::line), or came from
    /// a file that is still the same.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for InputNode {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}, {}", self.path, self.file().unwrap_or("in a temporary tree"))?;
        self.line.map_or(Ok(()), |line| write!(out, ":{line}"))
    }
}

/// A file within the working folder goes by its path from there.
fn shortened(file: &str) -> String {
    let within = std::env::current_dir().ok().and_then(|here| Path::new(file).strip_prefix(here).ok()?.to_str());
    within.unwrap_or(file).to_owned()
}

impl Node {
    /// The path to it, with all of its steps.
    pub fn path(&self) -> String {
        path(self, usize::MAX)
    }
}

fn path(node: &Node, steps_at_each_end: usize) -> String {
    let mut nodes = Vec::from_iter(successors(Some(node.clone()), Node::parent));
    nodes.reverse();
    let hidden = steps_at_each_end..nodes.len().saturating_sub(steps_at_each_end);
    let steps = nodes.iter().enumerate().filter_map(|(depth, node)| match hidden.contains(&depth) {
        // An empty step makes a `//`.
        true => (depth == hidden.start).then(String::new),
        false => Some(step(node)),
    });
    Some(Vec::from_iter(steps).join("/")).filter(|path| !path.is_empty()).unwrap_or_else(|| "/".to_owned())
}

fn step(node: &Node) -> String {
    let name = node.name().map_or("", QName::lexical);
    let test = match node.kind() {
        NodeKind::Document => return String::new(),
        NodeKind::Attribute => return format!("@{name}"),
        NodeKind::Namespace => return format!("namespace::{}", if name.is_empty() { "*[not(name())]" } else { name }),
        NodeKind::Element => name.to_owned(),
        kind => format!("{}({name})", kind.keyword()),
    };
    let Some(parent) = node.parent() else { return test };
    let alike = || parent.children().filter(|other| other.kind() == node.kind() && other.name() == node.name());
    match alike().position(|other| other == *node) {
        Some(index) if alike().nth(1).is_some() => format!("{test}[{}]", index + 1),
        _ => test,
    }
}
