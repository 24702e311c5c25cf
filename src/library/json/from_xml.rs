//! JSON from its XML representation, which is checked on the way.

use rustc_hash::FxHashSet;

use super::strings::{code_points, push_escaped};
use crate::model::{Atomic, AtomicType, Error, Namespaces, Node, NodeKind, Result, Text, lexical, ns};
use crate::runtime::Context;

/// Deeper levels are indented no further, or the text would grow with the square of the depth.
const DEEPEST_INDENT: usize = 100;

/// A map or an array that is being written.
struct Open {
    members: std::vec::IntoIter<Node>,
    /// The keys so far, unescaped and in UTF-16, which can hold a lone surrogate. `None` in an array.
    keys: Option<FxHashSet<Vec<u16>>>,
    is_empty: bool,
}

struct Writer {
    out: String,
    indent: bool,
    open: Vec<Open>,
}

pub fn write(context: &mut Context, input: Node, indent: bool) -> Result<Text> {
    let top = if input.kind() == NodeKind::Document { members(&input)? } else { vec![input] };
    let [root] = top.as_slice() else { return Err(invalid("the document must have exactly one element")) };
    let mut writer = Writer { out: String::new(), indent, open: Vec::new() };
    writer.value(root)?;
    while let Some(open) = writer.open.last_mut() {
        context.tick()?;
        match open.members.next() {
            Some(member) => writer.member(&member)?,
            None => writer.close(),
        }
    }
    Text::check_length(writer.out.len())?;
    Ok(writer.out.into())
}

impl Writer {
    fn member(&mut self, element: &Node) -> Result<()> {
        let Some(parent) = self.open.last_mut() else { return Ok(()) };
        if !std::mem::replace(&mut parent.is_empty, false) {
            self.out.push(',');
        }
        let Some(keys) = &mut parent.keys else {
            if ["key", "escaped-key"].iter().any(|name| element.attribute("", name).is_some()) {
                return Err(invalid("a member of an array cannot have a key"));
            }
            self.new_line();
            return self.value(element);
        };
        let key = element.attribute("", "key").ok_or_else(|| invalid("each member of a map needs a key attribute"))?;
        let is_escaped = flag(element, "escaped-key")?;
        if !keys.insert(normalized(key.as_str(), is_escaped)) {
            return Err(invalid(format!("a map has the key '{}' twice", key.as_str())));
        }
        self.new_line();
        self.string(key.as_str(), is_escaped)?;
        self.out.push_str(if self.indent { ": " } else { ":" });
        self.value(element)
    }

    fn value(&mut self, element: &Node) -> Result<()> {
        let name = element.name().filter(|name| element.kind() == NodeKind::Element && name.uri() == ns::FN);
        let name = name.ok_or_else(|| invalid(format!("expected an element in the namespace {}", ns::FN)))?.local();
        check_attributes(element)?;
        match name {
            "map" | "array" => {
                let keys = (name == "map").then(FxHashSet::default);
                self.out.push(if keys.is_some() { '{' } else { '[' });
                self.open.push(Open { members: members(element)?.into_iter(), keys, is_empty: true });
            }
            "string" => self.string(simple_content(element)?, flag(element, "escaped")?)?,
            "boolean" => self.out.push_str(&cast(simple_content(element)?, AtomicType::Boolean)?.into_text()),
            "number" => match cast(simple_content(element)?, AtomicType::Double)? {
                Atomic::Double(number) if !number.is_finite() => return Err(invalid("a number must be finite")),
                number => self.out.push_str(&number.into_text()),
            },
            "null" if lexical::trim(simple_content(element)?).is_empty() => self.out.push_str("null"),
            "null" => return Err(invalid("<null> must be empty")),
            _ => return Err(invalid(format!("<{name}> is none of map, array, string, number, boolean and null"))),
        }
        Ok(())
    }

    fn close(&mut self) {
        let Some(closed) = self.open.pop() else { return };
        if !closed.is_empty {
            self.new_line();
        }
        self.out.push(if closed.keys.is_some() { '}' } else { ']' });
    }

    fn new_line(&mut self) {
        if self.indent {
            self.out.push('\n');
            self.out.extend(std::iter::repeat_n("  ", self.open.len().min(DEEPEST_INDENT)));
        }
    }

    /// Escape sequences are kept as they are if the text `is_escaped`.
    fn string(&mut self, text: &str, is_escaped: bool) -> Result<()> {
        self.out.push('"');
        if is_escaped {
            for (_, written) in code_points(text) {
                match written.as_bytes() {
                    b"\\" => {
                        return Err(Error::dynamic("FOJS0007", format!("'{text}' has an invalid escape sequence")));
                    }
                    [b'\\', ..] => self.out.push_str(written),
                    _ => self.characters(written),
                }
            }
        } else {
            self.characters(text);
        }
        self.out.push('"');
        Ok(())
    }

    fn characters(&mut self, text: &str) {
        for character in text.chars() {
            if character.is_control() || matches!(character, '"' | '\\' | '/') {
                push_escaped(&mut self.out, Ok(character));
            } else {
                self.out.push(character);
            }
        }
    }
}

fn normalized(key: &str, is_escaped: bool) -> Vec<u16> {
    if !is_escaped {
        return key.encode_utf16().collect();
    }
    let mut units = Vec::new();
    for (point, _) in code_points(key) {
        match point {
            Ok(character) => units.extend_from_slice(character.encode_utf16(&mut [0; 2])),
            Err(surrogate) => units.push(surrogate),
        }
    }
    units
}

/// The element children of a node that may have no other content.
fn members(parent: &Node) -> Result<Vec<Node>> {
    match parent.children().find(|child| child.kind() == NodeKind::Text && !lexical::trim(child.as_str()).is_empty()) {
        Some(text) => Err(invalid(format!("the text '{}' must be in a <string>", lexical::trim(text.as_str())))),
        None => Ok(parent.children().filter(|child| child.kind() == NodeKind::Element).collect()),
    }
}

fn simple_content(element: &Node) -> Result<&str> {
    if element.children().any(|child| child.kind() == NodeKind::Element) {
        return Err(invalid("only <map> and <array> can hold elements"));
    }
    Ok(element.as_str())
}

fn check_attributes(element: &Node) -> Result<()> {
    for attribute in element.attributes() {
        match attribute.name().map(|name| (name.uri(), name.local())) {
            Some(("", "key")) => {}
            Some(("", "escaped" | "escaped-key")) => cast(attribute.as_str(), AtomicType::Boolean).map(drop)?,
            Some(("" | ns::FN, local)) => return Err(invalid(format!("the attribute {local} is not allowed"))),
            _ => {}
        }
    }
    Ok(())
}

fn flag(element: &Node, name: &str) -> Result<bool> {
    let Some(attribute) = element.attribute("", name) else { return Ok(false) };
    Ok(matches!(cast(attribute.as_str(), AtomicType::Boolean)?, Atomic::Boolean(true)))
}

fn cast(text: &str, target: AtomicType) -> Result<Atomic> {
    Atomic::from(text).cast(target, &Namespaces::default()).map_err(|error| invalid(error.message()))
}

#[cold]
fn invalid(reason: impl std::fmt::Display) -> Error {
    Error::dynamic("FOJS0006", format!("this XML does not represent JSON: {reason}"))
}
