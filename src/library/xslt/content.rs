//! The string values of constructed attributes, text, comments, processing instructions and namespaces.

use crate::library::binding::builtins;
use crate::library::strings::{USUAL_LENGTH, extend};
use crate::model::{Error, Item, NodeKind, QName, Result, Sequence, Text, lexical, ns};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:simple-content($content as item()*, $separator as xs:string) as xs:string"
        [pure, cost(Low), is(SimpleContent)] => simple_content,
    "op:comment-value($text as xs:string) as xs:string" => comment_value,
    "op:instruction-value($text as xs:string) as xs:string" =>
        |text: Text| Text::from(text.trim_start_matches(lexical::is_space).replace("?>", "? >")),
    "op:namespace-value($prefix as xs:QName?, $uri as xs:string) as xs:string" => namespace_value,
};

/// Joins the items' strings. Adjacent text nodes count as one item, and empty ones as none.
fn simple_content(context: &mut Context, content: Sequence, separator: Text) -> Result<Text> {
    match content.single() {
        Some(Item::Atomic(value)) => return Ok(value.to_text()),
        Some(Item::Node(node)) => return Ok(node.string_value()),
        _ => {}
    }
    let (mut joined, mut is_started, mut follows_text) = (String::with_capacity(USUAL_LENGTH), false, false);
    let mut add = |context: &mut Context, text: &str, is_text: bool| {
        if is_started && !(is_text && follows_text) {
            extend(context, &mut joined, &separator)?;
        }
        (is_started, follows_text) = (true, is_text);
        extend(context, &mut joined, text)
    };
    for item in content {
        context.tick()?;
        match item {
            Item::Node(node) if node.kind() == NodeKind::Text && node.as_str().is_empty() => {}
            Item::Node(node) => add(context, node.as_str(), node.kind() == NodeKind::Text)?,
            Item::Atomic(value) => add(context, &value.into_text(), false)?,
            other => other.atomize()?.into_iter().try_for_each(|value| add(context, &value.string_value()?, false))?,
        }
    }
    Ok(joined.into())
}

/// Puts a space after each hyphen that another follows, or that ends the text.
fn comment_value(text: Text) -> Text {
    let mut value = String::with_capacity(text.len());
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        value.push(character);
        if character == '-' && matches!(characters.peek(), None | Some('-')) {
            value.push(' ');
        }
    }
    value.into()
}

fn namespace_value(prefix: Option<QName>, value: Text) -> Result<Text> {
    let is_xml = prefix.is_some_and(|prefix| prefix.local() == "xml");
    match value.as_str() {
        "" => Err(Error::dynamic("XTDE0930", "a namespace node cannot be empty")),
        uri if is_xml != (uri == ns::XML) => {
            Err(Error::dynamic("XTDE0925", format!("the prefix xml and the namespace {} go only together", ns::XML)))
        }
        uri @ ns::XMLNS => Err(Error::dynamic("XTDE0905", format!("'{uri}' cannot be a namespace"))),
        _ => Ok(value),
    }
}
