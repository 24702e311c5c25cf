//! Functions on qualified names and on the namespaces in scope.

use super::binding::builtins;
use crate::model::{Atomic, AtomicType, Error, Namespaces, Node, QName, Result, Sequence, Text, lexical};
use crate::runtime::Builtin;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:QName($paramURI as xs:string?, $paramQName as xs:string) as xs:QName" => qname,
    "fn:resolve-QName($qname as xs:string?, $element as element()) as xs:QName?" [nodes(Inspection)] =>
        |name: Option<Text>, element: Node| name.map(|name| resolve(&name, element.namespaces())).transpose(),
    "fn:prefix-from-QName($arg as xs:QName?) as xs:NCName?" => |name: Option<QName>| ncname(name?.prefix()),
    "fn:local-name-from-QName($arg as xs:QName?) as xs:NCName?" => |name: Option<QName>| ncname(name?.local()),
    "fn:namespace-uri-from-QName($arg as xs:QName?) as xs:anyURI?" =>
        |name: Option<QName>| name.map(|name| Atomic::AnyUri(name.uri().into())),
    "fn:namespace-uri-for-prefix($prefix as xs:string?, $element as element()) as xs:anyURI?" [nodes(Inspection)] =>
        |prefix: Text, element: Node| element.namespaces().uri(&prefix).map(|uri| Atomic::AnyUri(uri.into())),
    "fn:in-scope-prefixes($element as element()) as xs:string*" [nodes(Inspection)] =>
        |element: Node| element.namespaces().iter().map(|(prefix, _)| prefix).chain(["xml"]).collect::<Sequence>(),
};

fn split(name: &str) -> Result<(&str, &str)> {
    lexical::split_qname(name).ok_or_else(|| Error::dynamic("FOCA0002", format!("'{name}' is not a valid QName")))
}

fn qname(uri: Text, name: Text) -> Result<QName> {
    let (prefix, local) = split(&name)?;
    if uri.is_empty() && !prefix.is_empty() {
        return Err(Error::dynamic("FOCA0002", format!("'{name}' has a prefix, so it needs a namespace")));
    }
    Ok(QName::new(prefix, &uri, local))
}

fn resolve(name: &str, namespaces: &Namespaces) -> Result<QName> {
    let (prefix, local) = split(lexical::trim(name))?;
    let unbound = || Error::dynamic("FONS0004", format!("the prefix of '{name}' is not declared on the element"));
    let uri = namespaces.uri(prefix).or(prefix.is_empty().then_some("")).ok_or_else(unbound)?;
    Ok(QName::new(prefix, uri, local))
}

/// `None` for the empty prefix, which is no NCName.
fn ncname(part: &str) -> Option<Atomic> {
    Atomic::from(part).cast(AtomicType::NcName, &Namespaces::default()).ok()
}
