//! XPointer: an ID, or a series of parts such as `xmlns(d=urn:d) xpointer(//d:para) element(/1/2)`.

use super::{Attempt, fault};
use crate::limits::Failure;
use crate::model::tree::Builder;
use crate::model::{Item, Namespaces, Node, NodeKind, Receiver, Result, Sequence, lexical};
use crate::xml::ReadOptions;

/// Evaluates an expression on a document, with these prefixes. It is the document's, so it may reach nothing else.
pub type XPathEvaluator = fn(expression: &str, namespaces: &Namespaces, document: &Node) -> Result<Sequence>;

/// The nodes of the first part that selects any. A part that cannot be evaluated is passed over with a warning.
pub fn follow(pointer: &str, document: &Node, options: &ReadOptions) -> Attempt<Vec<Node>> {
    let pointer = lexical::trim(pointer);
    let warn = |problem: &str| options.warn_of(&format!("in the xpointer '{pointer}': {problem}"));
    // libxml2 takes the path of element() on its own too.
    let parts = if pointer.contains('(') { parts(pointer) } else { Some(vec![("element", pointer.to_owned())]) };
    let parts = parts.unwrap_or_else(|| {
        warn("it is neither an ID nor a series of parts like scheme(data)");
        Vec::new()
    });
    let mut namespaces = Namespaces::default();
    for (scheme, data) in parts {
        let found = match (scheme, options.xpath) {
            ("xmlns", _) => bind(&data, &mut namespaces).map(|()| Vec::new()),
            ("element", _) => Ok(element(&data, document).into_iter().collect()),
            ("xpointer" | "xpath1", Some(evaluate)) => {
                evaluate(&data, &namespaces, document).and_then(|items| items.try_map(|item| own(item, document)))
            }
            ("xpath", Some(evaluate)) => evaluate(&data, &namespaces, document)
                .and_then(|items| items.try_map(|item| own(item, document).and_then(as_content))),
            _ => Err(fault(format!("the scheme {scheme}() is not supported"))),
        };
        match found {
            Ok(nodes) if nodes.is_empty() => {}
            Ok(nodes) => return Ok(Ok(nodes)),
            Err(error) if error.is_breach() => return Err(error),
            Err(error) => warn(error.message()),
        }
    }
    Ok(Err(fault(format!("the xpointer '{pointer}' selects nothing"))))
}

/// The scheme and the data of each part. In the data, parentheses are balanced or follow a `^`.
fn parts(mut rest: &str) -> Option<Vec<(&str, String)>> {
    let mut parts = Vec::new();
    while !rest.is_empty() {
        let (scheme, after) = rest.split_once('(').filter(|(scheme, _)| lexical::split_qname(scheme).is_some())?;
        let (mut characters, mut data, mut depth) = (after.chars(), String::new(), 0_usize);
        loop {
            match characters.next()? {
                ')' if depth == 0 => break,
                '^' => data.push(characters.next().filter(|escaped| "()^".contains(*escaped))?),
                other => {
                    depth = depth + usize::from(other == '(') - usize::from(other == ')');
                    data.push(other);
                }
            }
        }
        parts.push((scheme, data));
        rest = lexical::trim(characters.as_str());
    }
    Some(parts)
}

fn bind(data: &str, namespaces: &mut Namespaces) -> Result<()> {
    let binding = data.split_once('=').map(|(prefix, uri)| (lexical::trim(prefix), lexical::trim(uri)));
    let binding = binding.filter(|(prefix, _)| lexical::is_ncname(prefix));
    binding.map(|(prefix, uri)| namespaces.bind(prefix, uri)).ok_or_else(|| fault("write xmlns(prefix=URI)"))
}

/// Follows a path such as `intro/2` or `/1/3`.
fn element(path: &str, document: &Node) -> Option<Node> {
    let mut steps = path.split('/');
    let start = match steps.next()? {
        "" if !path.is_empty() => document.clone(),
        id => document.element_with_id(id)?,
    };
    steps.try_fold(start, |parent, step| {
        let place = step.parse::<usize>().ok()?.checked_sub(1)?;
        parent.children().filter(|child| child.kind() == NodeKind::Element).nth(place)
    })
}

fn own(item: Item, document: &Node) -> Result<Node> {
    item.into_node()
        .filter(|node| node.root() == *document)
        .ok_or_else(|| fault("it must select nodes of the document"))
}

/// In the `xpath()` scheme of DocBook's tools, an attribute stands for its value.
fn as_content(node: Node) -> Result<Node> {
    if node.kind() != NodeKind::Attribute {
        return Ok(node);
    }
    let mut builder = Builder::document(None);
    builder.text(node.as_str())?;
    builder.finish()
}
