//! What `xsl:message` does with its content.

use crate::eval::{Builtin, Context};
use crate::library::binding::builtins;
use crate::model::{Error, Item, Node, NodeKind, Result, Sequence, Text, lexical};
use crate::xml::adaptive;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:message($content as item()*, $terminate as xs:string, $code as xs:string := absent) as item()*" => message,
};

fn message(context: &mut Context, content: Sequence, terminate: Text, code: Option<Text>) -> Result<Sequence> {
    let terminates = super::boolean(&terminate)
        .ok_or_else(|| Error::dynamic("XTDE0030", format!("terminate must be yes or no, not '{terminate}'")))?;
    let text = show(&content)?;
    if let Some(report) = &context.environment().messages {
        report(&text);
    }
    if !terminates {
        return Ok(Sequence::EMPTY);
    }
    let error = Error::dynamic("XTMM9000", format!("xsl:message ended the run: {text}")).with_value(content);
    // If the code is no valid name, the default stands.
    Err(match code.and_then(|code| context.site().namespaces.resolve(lexical::trim(&code))) {
        Some(name) => error.with_name(name),
        None => error,
    })
}

/// Text as it is, atomic values with spaces between them, and anything else in the adaptive form.
fn show(content: &Sequence) -> Result<String> {
    content.check_copyable()?;
    let (mut text, mut follows_atomic) = (String::new(), false);
    for item in content.iter() {
        let is_atomic = matches!(item, Item::Atomic(_));
        text.push_str(if is_atomic && follows_atomic { " " } else { "" });
        follows_atomic = is_atomic;
        match &item {
            Item::Atomic(value) => text.push_str(&value.to_text()),
            Item::Node(node) if is_plain_text(node) => text.push_str(node.as_str()),
            _ => text.push_str(&adaptive(&item)?),
        }
        Text::check_length(text.len())?;
    }
    Ok(text)
}

fn is_plain_text(node: &Node) -> bool {
    match node.kind() {
        NodeKind::Document => node.children().all(|child| child.kind() == NodeKind::Text),
        kind => matches!(kind, NodeKind::Text | NodeKind::Attribute),
    }
}
