//! The adaptive form, in which every item can be shown.

use super::options::Method;
use super::output::Output;
use super::{OutputOptions, Serializer, markup};
use crate::model::{Atomic, Function, Item, Node, NodeKind, QName, Result, Sequence, ns, stack};

/// A node as XML with no declaration, and any other item much as XPath would write it.
pub fn adaptive(item: &Item) -> Result<String> {
    let mut form = String::new();
    write_item(&mut form, item)?;
    Ok(form)
}

fn write_item(form: &mut String, item: &Item) -> Result<()> {
    match item {
        Item::Atomic(value) => form.push_str(&atomic(value)),
        Item::Node(node) => form.push_str(&String::from_utf8_lossy(&xml(node)?)),
        Item::Function(named) => form.push_str(&function(named)),
        Item::Array(members) => write_list(form, ["[", "]"], members.iter(), write_sequence)?,
        Item::Map(map) => write_list(form, ["map{", "}"], map.iter(), |form, (key, value)| {
            form.extend([&atomic(key), ":"]);
            write_sequence(form, value)
        })?,
    }
    Ok(())
}

fn write_sequence(form: &mut String, sequence: &Sequence) -> Result<()> {
    let brackets = if sequence.len() == 1 { ["", ""] } else { ["(", ")"] };
    write_list(form, brackets, sequence.iter(), |form, item| write_item(form, &item))
}

fn write_list<T>(
    form: &mut String,
    [opener, closer]: [&str; 2],
    entries: impl Iterator<Item = T>,
    write: impl Fn(&mut String, T) -> Result<()>,
) -> Result<()> {
    form.push_str(opener);
    for (index, entry) in entries.enumerate() {
        form.push_str(if index > 0 { "," } else { "" });
        stack::guarded(|| write(form, entry))?;
        crate::model::Text::check_length(form.len())?;
    }
    form.push_str(closer);
    Ok(())
}

fn atomic(value: &Atomic) -> String {
    let text = value.to_text();
    match value {
        Atomic::Boolean(_) => format!("{text}()"),
        Atomic::QName(name) => format!("Q{{{}}}{}", name.uri(), name.local()),
        Atomic::Double(number) if number.is_finite() => {
            let digits = format!("{number:e}");
            if digits.contains('.') { digits } else { digits.replace('e', ".0e") }
        }
        Atomic::Integer(_) | Atomic::BigInteger(_) | Atomic::DerivedInteger(..) => text.to_string(),
        Atomic::Decimal(_) | Atomic::Double(_) => text.to_string(),
        _ if value.as_text().is_some() => format!("\"{}\"", text.replace('"', "\"\"")),
        _ => format!("xs:{}(\"{text}\")", value.atomic_type().primitive().name()),
    }
}

fn function(function: &Function) -> String {
    let name = function.name().map_or("(anonymous-function)".to_owned(), |name| {
        match ns::STANDARD.iter().find(|(_, uri)| *uri == name.uri() && *uri != ns::FUZZY) {
            Some((prefix, _)) => format!("{prefix}:{}", name.local()),
            None => format!("Q{{{}}}{}", name.uri(), name.local()),
        }
    });
    format!("{name}#{}", function.arity())
}

fn xml(node: &Node) -> Result<Vec<u8>> {
    let mut options = OutputOptions::default();
    (options.method, options.omit_declaration) = (Some(Method::Xml), true);
    let mut bytes = Vec::new();
    let write = match node.kind() {
        NodeKind::Attribute => markup::attribute,
        NodeKind::Namespace => markup::declaration,
        _ => {
            let mut serializer = Serializer::new(&mut bytes, &options)?;
            node.send(&mut serializer, true)?;
            return serializer.finish().map(|()| bytes);
        }
    };
    let mut output = Output::new(&mut bytes, &options);
    write(&mut output, node.name().map_or("", QName::lexical), node.as_str())?;
    output.finish().map(|()| bytes)
}
