//! The HTML method, which knows the elements of HTML 4.

use std::iter;

use super::doctype::Doctype;
use super::outline::{Characters, Element, Kind, Node, Outline, Visitor};
use super::spelling::{end_tag, escape, literal, literals, markup_escape, open_tag, quoted};
use crate::model::{Attribute, QName, Result, lexical, uri};
use crate::xml::write::OutputOptions;
use crate::xml::write::options::Method;
use crate::xml::write::output::Output;

pub fn write(output: &mut Output, outline: &mut Outline, options: &OutputOptions) -> Result<()> {
    name_encoding(outline, options.encoding().1);
    let document = outline.document();
    if let Some(doctype) = Doctype::of_html(options) {
        let root = document.elements().next().filter(|_| options.method.is_none());
        doctype.write(output, root.map_or("html", |(_, root)| root.name.lexical()), Method::Html)?;
        output.push("\n");
    }
    document.walk(&mut Html { output, indents: options.indent != Some(false) })
}

/// Takes a name in lower case.
pub fn is_void_name(name: &str) -> bool {
    matches!(name, "area" | "base" | "basefont" | "br" | "col" | "frame" | "hr" | "img" | "input")
        || matches!(name, "isindex" | "link" | "meta" | "param")
}

/// Whether lines may be broken round an element of this name, in lower case, and inside its tags.
fn is_block_name(name: &str) -> bool {
    #[rustfmt::skip]
    const BLOCKS: &[&str] = &[
        "address", "area", "base", "blockquote", "body", "caption", "center", "col", "colgroup", "dd", "dir", "div",
        "dl", "dt", "fieldset", "form", "frame", "frameset", "h1", "h2", "h3", "h4", "h5", "h6", "head", "hr", "html",
        "isindex", "legend", "li", "link", "menu", "meta", "noframes", "noscript", "ol", "optgroup", "option", "p",
        "param", "pre", "style", "table", "tbody", "td", "tfoot", "th", "thead", "title", "tr", "ul",
    ];
    BLOCKS.binary_search(&name).is_ok()
}

pub fn is_boolean(attribute: &str) -> bool {
    #[rustfmt::skip]
    const BOOLEAN: &[&str] = &[
        "checked", "compact", "declare", "defer", "disabled", "ismap", "multiple", "nohref", "noresize", "noshade",
        "nowrap", "readonly", "selected",
    ];
    BOOLEAN.iter().any(|known| known.eq_ignore_ascii_case(attribute))
}

/// Applies a test of names in lower case to an element, which must be in no namespace.
fn is_known(Element { name, .. }: &Element, test: fn(&str) -> bool) -> bool {
    let (local, is_lowered) = (name.local(), !name.local().bytes().any(|byte| byte.is_ascii_uppercase()));
    name.uri().is_empty() && if is_lowered { test(local) } else { test(&local.to_ascii_lowercase()) }
}

/// Corrects the `meta` element that gives the content type, or else adds one to the head.
fn name_encoding(outline: &mut Outline, encoding: &str) {
    let Some((head, first)) = metadata(outline.document()) else { return };
    let content = format!("text/html; charset={encoding}");
    let given = iter::successors(first, |node| node.next()).find_map(|node| {
        let attributes = &node.element().filter(|element| element.is("meta"))?.attributes;
        let place = |name| attributes.iter().position(|it| it.name.local().eq_ignore_ascii_case(name));
        let is_type = attributes[place("http-equiv")?].value.eq_ignore_ascii_case("Content-Type");
        is_type.then_some((node.place, place("content")?))
    });
    if let Some((meta, attribute)) = given {
        let value = &mut outline.attributes_mut(meta)[attribute].value;
        if !value.to_ascii_lowercase().contains(&encoding.to_ascii_lowercase()) {
            *value = content.into();
        }
    } else if let Some(parent) = head.element() {
        let attributes = [("http-equiv", "Content-Type"), ("content", &content)]
            .map(|(name, value)| Attribute { name: QName::unqualified(name), value: value.into() });
        let (name, namespaces) = (QName::unqualified("meta"), parent.namespaces.clone());
        outline.prepend(head.place, Element { name, namespaces, attributes: attributes.into() });
    }
}

/// The head of a page, and its first child. A `meta` that stands outside any head makes one of its parent.
fn metadata(document: Node) -> Option<(Node, Option<Node>)> {
    let is_metadata = |element: &Element| element.is("head") || element.is("meta");
    let outer = document.elements().find(|(_, element)| element.is("html") || is_metadata(element))?;
    let (node, element) =
        if outer.1.is("html") { outer.0.elements().find(|(_, element)| is_metadata(element))? } else { outer };
    Some(if element.is("head") { (node, node.first_child()) } else { (node.parent(), Some(node)) })
}

struct Html<'w, 'a> {
    output: &'w mut Output<'a>,
    indents: bool,
}

impl Html<'_, '_> {
    fn is_block(&self, node: Node) -> bool {
        self.indents && node.element().is_some_and(|element| is_known(element, is_block_name))
    }

    /// Ends the line between a tag of `parent` and its first or last child.
    fn break_within(&mut self, parent: Node, child: Option<Node>) {
        if self.is_block(parent) && parent.children().nth(1).is_some() {
            self.break_beside(parent, child);
        }
    }

    fn break_after(&mut self, node: Node) {
        if self.is_block(node) {
            self.break_beside(node.parent(), node.next());
        }
    }

    /// No line ends beside text. To spare `p` and `pre`, none ends in any element whose name starts as theirs do.
    fn break_beside(&mut self, parent: Node, child: Option<Node>) {
        let is_spared = parent.element().is_none_or(|parent| parent.name.local().starts_with('p'));
        if !is_spared && child.is_some_and(|child| !child.is_text()) {
            self.output.push("\n");
        }
    }

    fn attribute(&mut self, owner: &Element, Attribute { name, value }: &Attribute) -> Result<()> {
        literals(self.output, &[" ", name.lexical()])?;
        if is_boolean(name.local()) {
            return Ok(());
        }
        self.output.push("=");
        let is = |known: &str| name.lexical().eq_ignore_ascii_case(known);
        let value = attribute_value(value);
        if owner.name.uri().is_empty() && (is("href") || is("src") || is("action") || (is("name") && owner.is("a"))) {
            let is_kept = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.!~*'()@/:=?;#%&,+<>".contains(&byte);
            return quoted(self.output, &uri::escape(value.trim_start_matches(lexical::is_space).as_bytes(), is_kept));
        }
        quoted(self.output, &value)
    }

    /// Writes all of an element whose content is not written, and otherwise its start tag.
    fn start(&mut self, node: Node, element: &Element) -> Result<bool> {
        open_tag(self.output, node, element)?;
        element.attributes.iter().try_for_each(|attribute| self.attribute(element, attribute))?;
        self.output.push(">");
        if is_known(element, is_void_name) || (node.first_child().is_none() && is_known(element, |name| name == "li")) {
            self.break_after(node);
            return Ok(false);
        }
        self.break_within(node, node.first_child());
        if node.first_child().is_some() { Ok(true) } else { self.leave(node).map(|()| false) }
    }
}

/// Escapes markup, apart from server-side includes, `<!--so-->`, and script macros, `&{so}`.
fn attribute_value(mut rest: &str) -> String {
    let mut escaped = String::with_capacity(rest.len());
    // An end that is not found is not sought again, or the time would be quadratic.
    let mut verbatim = [Some(("<!--", "-->")), Some(("&{", "}"))];
    while let Some(offset) = rest.find(['<', '>', '&']) {
        escaped.push_str(&rest[..offset]);
        rest = &rest[offset..];
        let length = verbatim.iter_mut().find_map(|delimiters| {
            let (_, end) = delimiters.filter(|(start, _)| rest.starts_with(start))?;
            let length = rest.find(end).map(|offset| offset + end.len());
            *delimiters = length.and(*delimiters);
            length
        });
        escaped.extend(length.map_or(markup_escape(rest.as_bytes()[0]), |length| Some(&rest[..length])));
        rest = &rest[length.unwrap_or(1)..];
    }
    escaped + rest
}

impl Visitor for Html<'_, '_> {
    fn enter(&mut self, node: Node) -> Result<bool> {
        let output = &mut *self.output;
        let is_in_script = || node.parent().element().is_some_and(|parent| parent.is("script") || parent.is("style"));
        match node.kind() {
            Kind::Document => return Ok(true),
            Kind::Element(element) => return self.start(node, element),
            Kind::Text(Characters::Escaped, text) if !is_in_script() => {
                escape(text, markup_escape, |piece| literal(output, piece))?;
            }
            Kind::Text(_, text) => literal(output, text)?,
            Kind::Comment(text) => literals(output, &["<!--", text, "-->"])?,
            Kind::Instruction(text) => literals(output, &["<?", text, ">"])?,
        }
        Ok(false)
    }

    fn leave(&mut self, node: Node) -> Result<()> {
        let Some(element) = node.element() else { return literal(self.output, "\n") };
        self.break_within(node, node.last_child());
        end_tag(self.output, element)?;
        self.break_after(node);
        Ok(())
    }
}
