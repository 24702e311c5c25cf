//! Resolving and escaping URIs.

use super::binding::builtins;
use crate::model::{Atomic, Error, Result, Text, lexical, uri};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:static-base-uri() as xs:anyURI?" => |context: &mut Context| context.static_context().base_uri.clone().map(Atomic::AnyUri),
    "fn:resolve-uri($relative as xs:string?, $base as xs:string := absent) as xs:anyURI?" =>
        |context: &mut Context, relative: Option<Text>, base: Option<Text>| {
            let base = base.or_else(|| context.static_context().base_uri.clone());
            relative.map(|relative| resolve(relative, base.as_deref()).map(Atomic::AnyUri)).transpose()
        },
    "fn:encode-for-uri($uri-part as xs:string?) as xs:string" =>
        |text: Text| uri::escape(text.as_bytes(), |byte| byte.is_ascii_alphanumeric() || b"-_.~".contains(&byte)),
    "fn:iri-to-uri($iri as xs:string?) as xs:string" => |text: Text| uri::from_iri(&text),
    "fn:escape-html-uri($uri as xs:string?) as xs:string" =>
        |text: Text| uri::escape(text.as_bytes(), |byte| !byte.is_ascii_control()),
};

fn resolve(relative: Text, base: Option<&str>) -> Result<Text> {
    let invalid = || Error::dynamic("FORG0002", format!("'{relative}' is not a valid URI"));
    if uri::is_absolute(&relative) {
        return if uri::is_valid(&relative) { Ok(relative) } else { Err(invalid()) };
    }
    let base = base.ok_or_else(|| {
        Error::dynamic("FONS0005", format!("there is no base URI to resolve '{relative}' against"))
            .with_help("give one as the second argument")
    })?;
    if !uri::is_base(base) {
        return Err(Error::dynamic("FORG0002", format!("'{base}' cannot be a base URI"))
            .with_help("it must be valid, absolute and hierarchical, and have no fragment"));
    }
    uri::resolve(base, &relative).map(Text::from).ok_or_else(invalid)
}

/// The absolute URI of a resource. The codes are those for an `invalid` reference, and for one that is `baseless`.
pub fn absolute(base: Option<&str>, reference: &str, invalid: &str, baseless: &str) -> Result<String> {
    let reference = lexical::trim(reference);
    uri::resolve(base.unwrap_or(""), reference).ok_or_else(|| match uri::is_valid(reference) {
        true => Error::dynamic(baseless, format!("there is no base URI to resolve '{reference}' against")),
        false => Error::dynamic(invalid, format!("'{reference}' is not a valid URI")),
    })
}
