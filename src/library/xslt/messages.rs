//! What `xsl:message` does with its content.

use crate::library::binding::builtins;
use crate::limits;
use crate::model::Content;
use crate::model::tree::TemporaryDocument;
use crate::model::{Error, ErrorKind, Item, Node, NodeKind, QName, Result, Sequence, Text, lexical, stack};
use crate::runtime::{Builtin, Context};
use crate::xml::adaptive;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:message($content as item()*, $terminate as xs:string, $default-code as xs:QName,
        $code as xs:string := absent) as item()*" [is(Message)] => message,
};

fn message(
    context: &mut Context,
    content: Sequence,
    terminate: Text,
    default_code: QName,
    code: Option<Text>,
) -> Result<Sequence> {
    let terminates = super::boolean(&terminate)
        .ok_or_else(|| Error::dynamic("XTDE0030", format!("terminate must be yes or no, not '{terminate}'")))?;
    // libxslt leaves the markup out.
    let text = match context.static_context().xslt1 {
        true => document(&content, None)?.string_value().to_string(),
        false => show(&content)?,
    };
    if let Some(report) = &context.environment().messages {
        report(&text);
        // The handler may have cancelled the run, which must then not go on to write its files.
        limits::check()?;
    }
    if !terminates {
        return Ok(Sequence::EMPTY);
    }
    let cause = if default_code.local() == "XTMM9000" { "xsl:message ended the run" } else { "an assertion failed" };
    let error = Error::new(ErrorKind::Dynamic, if text.is_empty() { cause.into() } else { format!("{cause}: {text}") });
    // If the code is no valid name, the default stands.
    let code = code.and_then(|code| context.static_context().namespaces.resolve(lexical::trim(&code)));
    Err(error
        .with_name(code.unwrap_or(default_code))
        .with_value(document(&content, context.static_context().base_uri.clone())?.into()))
}

/// The message as `$err:value` has it. What no document can hold, such as a map, goes in as it is shown.
fn document(content: &Sequence, base_uri: Option<Text>) -> Result<Node> {
    let mut document = TemporaryDocument::new(base_uri);
    add_children(content, &mut Content::new(&mut document))?;
    document.finish()
}

fn add_children(items: &Sequence, parent: &mut Content) -> Result<()> {
    items.check_copyable()?;
    items.iter().try_for_each(|item| match &item {
        Item::Array(members) => stack::guarded(|| members.iter().try_for_each(|member| add_children(member, parent))),
        Item::Node(node) if !matches!(node.kind(), NodeKind::Attribute | NodeKind::Namespace) => {
            parent.node(node, true)
        }
        Item::Atomic(_) => parent.item(&item, true),
        _ => parent.leaf(NodeKind::Text, None, &show(&item.clone().into())?.into()),
    })
}

/// Text as it is, atomic values with spaces between them, and anything else in the adaptive form.
fn show(content: &Sequence) -> Result<String> {
    content.check_copyable()?;
    let (mut text, mut follows_atomic) = (String::new(), false);
    for item in content.iter() {
        let is_atomic = matches!(item, Item::Atomic(_));
        Text::extend(&mut text, if is_atomic && follows_atomic { " " } else { "" })?;
        follows_atomic = is_atomic;
        match &item {
            Item::Atomic(value) => value.to_text().append_to(&mut text)?,
            Item::Node(node) if is_plain_text(node) => Text::extend(&mut text, node.as_str())?,
            _ => Text::extend(&mut text, &adaptive(&item)?)?,
        }
    }
    Ok(text)
}

fn is_plain_text(node: &Node) -> bool {
    match node.kind() {
        NodeKind::Document => node.children().all(|child| child.kind() == NodeKind::Text),
        kind => matches!(kind, NodeKind::Text | NodeKind::Attribute),
    }
}
