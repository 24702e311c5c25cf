//! Finds what looks like a reference in the text of a stylesheet, which need not compile.

use crate::model::{Location, Node, NodeKind, QName, lexical, ns};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Category {
    Variable,
    /// A function or a named template.
    Routine,
    /// With an empty name, `xsl:next-match` or `xsl:apply-imports`.
    Mode,
}

/// The local name of an XSLT element.
pub fn instruction(node: &Node) -> Option<&str> {
    node.name().filter(|name| node.kind() == NodeKind::Element && name.uri() == ns::XSL).map(QName::local)
}

type Visitor<'a> = dyn FnMut(Category, &str, Option<Location>) + 'a;

/// Shows `visit` the names in a text node or a start tag, each with the place that a reference would have.
pub fn names_on(node: &Node, visit: &mut Visitor) {
    let is_template = |holder: &Node| holder.as_str().contains('{');
    if node.kind() == NodeKind::Text && is_template(node) {
        names_in(node, false, visit);
    }
    let instruction = instruction(node);
    if matches!(instruction, Some("next-match" | "apply-imports")) {
        visit(Category::Mode, "", node.location());
    }
    for attribute in node.attributes() {
        let name = attribute.name().map_or("", QName::local);
        let category = match (instruction, name.trim_start_matches('_')) {
            (Some("call-template"), "name") => Some(Category::Routine),
            (Some("apply-templates"), "mode") => Some(Category::Mode),
            _ => None,
        };
        let words = || {
            let words = attribute.as_str().split(|character| character == ':' || !lexical::is_name_char(character));
            words.filter(|word| !word.is_empty())
        };
        if let Some(category) = category {
            // With other static parameters, a shadow attribute may give any of its words.
            let location = node.location().filter(|_| !name.starts_with('_'));
            words().for_each(|word| visit(category, word, location.clone()));
        }
        if selects_declaration(attribute.as_str()) {
            words().for_each(|word| {
                [Category::Variable, Category::Routine].into_iter().for_each(|it| visit(it, word, None))
            });
        }
        // Only an element with a prefix is likely to be an instruction.
        if node.name().is_some_and(|name| !name.prefix().is_empty())
            || instruction.is_some()
            || name == "use-when"
            || is_template(&attribute)
        {
            names_in(&attribute, instruction.is_some() && matches!(name, "select" | "test" | "match"), visit);
        }
    }
}

/// A stylesheet can read itself as data: `document('')/*/xsl:variable[@name = 'months']`.
fn selects_declaration(expression: &str) -> bool {
    expression.contains("@name") && [":variable", ":param", ":template"].iter().any(|test| expression.contains(test))
}

/// Shows `visit` the variables and functions in a text. Only in what `is_expression` are strings
/// and comments known for what they are.
fn names_in(holder: &Node, is_expression: bool, visit: &mut Visitor) {
    let (text, mut start) = (holder.as_str(), 0);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let after_sign = rest.strip_prefix('$').map(str::trim_start);
        let Some((name, after)) = leading_name(after_sign.unwrap_or(rest)) else {
            start += is_expression.then(|| inert_length(rest)).flatten().unwrap_or(first.len_utf8());
            continue;
        };
        let next = after.trim_start();
        let is_binding = next.starts_with(":=") || leading_name(next).is_some_and(|(word, _)| word == "in");
        match after_sign {
            Some(_) if !is_binding => visit(Category::Variable, name, holder.location_within(start)),
            None if next.starts_with(['(', '#']) => visit(Category::Routine, name, holder.location_within(start)),
            _ => {}
        }
        start = text.len() - after.len();
    }
}

/// The local part of the name that a text starts with, and what follows it.
fn leading_name(text: &str) -> Option<(&str, &str)> {
    fn ncname(text: &str) -> Option<(&str, &str)> {
        let end = text.find(|character| character == ':' || !lexical::is_name_char(character)).unwrap_or(text.len());
        Some(text.split_at(end)).filter(|(name, _)| name.starts_with(lexical::is_name_start))
    }
    let braced = text.strip_prefix("Q{").and_then(|rest| rest.split_once('}'));
    let (first, rest) = ncname(braced.map_or(text, |(_, local)| local))?;
    Some(rest.strip_prefix(':').and_then(ncname).unwrap_or((first, rest)))
}

/// The length of the string or comment that a text starts with.
fn inert_length(text: &str) -> Option<usize> {
    let (open, close) = [("'", "'"), ("\"", "\""), ("(:", ":)")].into_iter().find(|it| text.starts_with(it.0))?;
    Some(open.len() + text[open.len()..].find(close)? + close.len())
}
