//! The adaptive output method, by which every item can be shown.

use super::escape::Context;
use super::options::Method;
use super::output::Output;
use super::{OutputOptions, Serializer, tag};
use crate::model::{Atomic, Function, Item, Items, Node, NodeKind, QName, Result, Sequence, ns};

/// A node as XML with no declaration, and any other item much as XPath would write it.
pub fn adaptive(item: &Item) -> Result<String> {
    Serializer::to_text(&OutputOptions::bare(Method::Adaptive), |serializer| serializer.item(item))
}

/// At least the first so many characters of that, if it has them. The rest is never written.
pub fn adaptive_start(item: &Item, characters: usize) -> Result<String> {
    let (mut bytes, options) = (vec![0; characters * char::MAX.len_utf8()], OutputOptions::bare(Method::Adaptive));
    let mut room = &mut bytes[..];
    let written = Serializer::new(&mut room, &options).and_then(|mut out| out.item(item).and_then(|()| out.finish()));
    let unused = room.len();
    // Running out of room is what stops the serializer.
    written.or_else(|error| if unused == 0 { Ok(()) } else { Err(error) })?;
    Ok(String::from_utf8_lossy(&bytes[..bytes.len() - unused]).into_owned())
}

/// What is left to write.
enum Step {
    Item(Item),
    Value(Sequence),
    /// The items of a sequence after its first.
    Rest(Items),
    Mark(&'static str),
}

pub fn write(output: &mut Output, item: &Item, options: &OutputOptions) -> Result<()> {
    let mut steps = vec![Step::Item(item.clone())];
    while let Some(step) = steps.pop() {
        match step {
            Step::Mark(mark) => output.push(mark),
            Step::Value(value) => {
                let mut items = value.into_iter();
                let (is_single, first) = (items.len() == 1, items.next());
                if !is_single {
                    output.push("(");
                    steps.push(Step::Rest(items));
                }
                steps.extend(first.map(Step::Item));
            }
            Step::Rest(mut items) => match items.next() {
                Some(item) => steps.extend([Step::Rest(items), Step::Item(item), Step::Mark(",")]),
                None => output.push(")"),
            },
            Step::Item(Item::Atomic(value)) if value.as_text().is_some() => {
                output.push("\"");
                output.expanded(&value.to_text().replace('"', "\"\""), Context::Plain)?;
                output.push("\"");
            }
            Step::Item(Item::Atomic(value)) => output.verbatim(&atomic(&value))?,
            Step::Item(Item::Function(named)) => output.verbatim(&function(&named))?,
            Step::Item(Item::Node(given)) => node(output, &given, options)?,
            Step::Item(Item::Array(members)) => {
                output.push("[");
                list(&mut steps, members.iter().map(|member| [Step::Value(member.clone())]), "]");
            }
            Step::Item(Item::Map(map)) => {
                output.push("map{");
                let entries = map
                    .iter()
                    .map(|(key, value)| [Step::Item(key.clone().into()), Step::Mark(":"), Step::Value(value.clone())]);
                list(&mut steps, entries, "}");
            }
        }
        output.spill()?;
    }
    Ok(())
}

/// Plans entries with commas between them. The last step is taken first.
fn list<const N: usize>(
    steps: &mut Vec<Step>,
    entries: impl DoubleEndedIterator<Item = [Step; N]>,
    closer: &'static str,
) {
    steps.push(Step::Mark(closer));
    for (index, entry) in entries.rev().enumerate() {
        steps.extend((index > 0).then_some(Step::Mark(",")));
        steps.extend(entry.into_iter().rev());
    }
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
        _ => format!("xs:{}(\"{text}\")", value.atomic_type().primitive().name()),
    }
}

fn function(function: &Function) -> String {
    let name = function.name().map_or("(anonymous-function)".to_owned(), |name| {
        match ns::STANDARD.iter().find(|(_, uri)| *uri == name.uri() && ![ns::FUZZY, ns::ERR].contains(uri)) {
            Some((prefix, _)) => format!("{prefix}:{}", name.local()),
            None => format!("Q{{{}}}{}", name.uri(), name.local()),
        }
    });
    format!("{name}#{}", function.arity())
}

fn node(output: &mut Output, node: &Node, options: &OutputOptions) -> Result<()> {
    let name = node.name().map_or("", QName::lexical);
    match node.kind() {
        NodeKind::Attribute => output.verbatim(name).and_then(|()| output.attribute_value(node.as_str())),
        NodeKind::Namespace => tag::declaration(output, name, node.as_str()),
        _ => {
            let mut options = options.clone();
            options.method = Some(Method::Xml);
            let xml = |options: &_| Serializer::to_text(options, |serializer| node.send(serializer, true));
            if let Ok(xml) = xml(&options) {
                return output.verbatim(&xml);
            }
            // Where XML allows no character reference, one still shows the node better than an error does.
            xml(&options.in_utf8())?.chars().try_for_each(|character| {
                let written = output.verbatim(character.encode_utf8(&mut [0; 4]));
                written.or_else(|_| output.verbatim(&format!("&#x{:x};", u32::from(character))))
            })
        }
    }
}
