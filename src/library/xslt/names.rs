//! The computed names of constructed nodes.

use rustc_hash::FxHashMap;

use crate::ir::StaticContext;
use crate::library::binding::builtins;
use crate::model::{Error, Namespaces, NodeKind, QName, Result, Text, lexical, ns};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:element-name($name as xs:string, $namespace as xs:string := absent) as xs:QName" =>
        |context: &mut Context, name: Text, uri: Option<Text>| recent_name(context, NodeKind::Element, name, uri),
    "op:attribute-name($name as xs:string, $namespace as xs:string := absent) as xs:QName" =>
        |context: &mut Context, name: Text, uri: Option<Text>| recent_name(context, NodeKind::Attribute, name, uri),
    "op:instruction-name($name as xs:string) as xs:QName" =>
        |context: &mut Context, name: Text| target(lexical::trim(&name), context.static_context()),
    "op:namespace-name($prefix as xs:string) as xs:QName?" => namespace_name,
};

/// What a name is made from: the address of the namespaces in scope, the kind of node, the lexical name and the URI.
type Ingredients = (usize, NodeKind, Text, Option<Text>);

/// The names that have been made lately.
#[derive(Default)]
struct Recent(FxHashMap<Ingredients, (QName, Namespaces)>);

const MOST_RECENT: usize = 1024;

fn recent_name(context: &mut Context, kind: NodeKind, name: Text, uri: Option<Text>) -> Result<QName> {
    let static_context @ StaticContext { namespaces, .. } = &**context.static_context();
    let (key, Recent(recent)) = ((namespaces.identity(), kind, name, uri), context.state());
    if let Some((known, _)) = recent.get(&key) {
        return Ok(known.clone());
    }
    let (address, _, name, uri) = key;
    let made = constructed_name(kind, &name, uri.as_deref(), static_context)?;
    if recent.len() == MOST_RECENT {
        recent.clear();
    }
    // A slice would keep a whole document alive. The namespaces are kept so that their address stays theirs.
    let copy = |text: Text| Text::from(text.as_str());
    recent.insert((address, kind, copy(name), uri.map(copy)), (made.clone(), namespaces.clone()));
    Ok(made)
}

/// The name of an element, attribute or processing instruction. Without a `uri` its prefix is looked up.
pub fn constructed_name(kind: NodeKind, name: &str, uri: Option<&str>, context: &StaticContext) -> Result<QName> {
    let (name, is_element, namespaces) = (lexical::trim(name), kind == NodeKind::Element, &context.namespaces);
    if kind == NodeKind::ProcessingInstruction {
        return target(name, context);
    }
    let [malformed, unbound, reserved] =
        if is_element { ["XTDE0820", "XTDE0830", "XTDE0835"] } else { ["XTDE0850", "XTDE0860", "XTDE0865"] };
    let (prefix, local) = lexical::split_qname(name)
        .ok_or_else(|| Error::dynamic(malformed, format!("'{name}' is not a valid name for an {}", kind.keyword())))?;
    let uri = match uri {
        Some(uri) => uri,
        None if prefix.is_empty() => namespaces.uri("").filter(|_| is_element).unwrap_or(""),
        None => namespaces
            .uri(prefix)
            .ok_or_else(|| Error::dynamic(unbound, format!("the prefix of '{name}' is not declared")))?,
    };
    let prefix = match (uri, prefix) {
        ("", _) if local == "xmlns" && !is_element => {
            return Err(Error::dynamic("XTDE0855", "no attribute can be called xmlns").with_help("use xsl:namespace"));
        }
        (ns::XMLNS, _) => return Err(Error::dynamic(reserved, format!("no name can be in the namespace {uri}"))),
        (ns::XML, _) => "xml",
        ("", _) => "",
        (_, "" | "xml" | "xmlns") if !is_element && context.xslt1 => "ns_1",
        (_, "" | "xml" | "xmlns") if !is_element => {
            let bound = namespaces.iter().find(|(prefix, bound)| *bound == uri && !prefix.is_empty());
            bound.map_or("ns0", |(prefix, _)| prefix)
        }
        (_, "xml" | "xmlns") => "",
        _ => prefix,
    };
    Ok(QName::new(prefix, uri, local))
}

/// With libxslt, a stylesheet can write an XML declaration of its own.
fn target(name: &str, context: &StaticContext) -> Result<QName> {
    if !lexical::is_ncname(name) || (name.eq_ignore_ascii_case("xml") && !context.xslt1) {
        return Err(Error::dynamic("XTDE0890", format!("'{name}' cannot name a processing instruction")));
    }
    Ok(QName::unqualified(name))
}

fn namespace_name(prefix: Text) -> Result<Option<QName>> {
    match lexical::trim(&prefix) {
        "" => Ok(None),
        prefix if lexical::is_ncname(prefix) && prefix != "xmlns" => Ok(Some(QName::unqualified(prefix))),
        prefix => Err(Error::dynamic("XTDE0920", format!("'{prefix}' cannot be a namespace prefix"))),
    }
}
