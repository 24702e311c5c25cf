//! What output definitions and attribute sets leave until the run.

use crate::library::binding::builtins;
use crate::library::uris::absolute;
use crate::model::{Error, Map, Node, Result, Sequence, Text, lexical};
use crate::runtime::{Builtin, Context};
use crate::xml;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:output-definition($definitions as map(*), $format as xs:string) as item()*" => output_definition,
    "op:parameter-document($href as xs:string) as element()?" => parameter_document,
    "op:open-attribute-set($open as item()*, $set as xs:integer) as item()*" => open_attribute_set,
};

fn open_attribute_set(open: Sequence, set: i64) -> Result<Sequence> {
    if open.iter().any(|other| other.as_integer() == Some(set)) {
        return Err(Error::dynamic("XTDE0640", "the attribute set needs itself for its attributes"));
    }
    Ok(open.iter().chain([set.into()]).collect())
}

fn output_definition(context: &mut Context, definitions: Map, format: Text) -> Result<Sequence> {
    let name = context.static_context().namespaces.resolve(lexical::trim(&format));
    let found = name.and_then(|name| definitions.get(&name.into()).cloned());
    found.ok_or_else(|| Error::dynamic("XTDE1460", format!("there is no xsl:output named '{format}'")))
}

fn parameter_document(context: &mut Context, href: Text) -> Result<Option<Node>> {
    let uri = absolute(context.static_context().base_uri.as_deref(), &href, "XTDE0030", "XTDE0030")?;
    xml::parameter_document(&uri, &context.environment().files.resolver)
}
