//! The environment variables of the process.

use super::binding::builtins;
use crate::model::{Map, Sequence, Text, lexical};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:environment-variable($name as xs:string) as xs:string?" =>
        |context: &mut Context, name: Text| variables(context).get(&name.into()).cloned().unwrap_or(Sequence::EMPTY),
    "fn:available-environment-variables() as xs:string*" =>
        |context: &mut Context| variables(context).iter().map(|(name, _)| name.clone()).collect::<Sequence>(),
};

/// The variables as the run first saw them.
#[derive(Default)]
struct Snapshot(Option<Map>);

fn variables<'a>(context: &'a mut Context) -> &'a Map {
    let resolver = &context.environment().files.resolver;
    let text = |text: String| text.replace(|character| !lexical::is_xml_char(character), "\u{FFFD}");
    context.state::<Snapshot>().0.get_or_insert_with(|| {
        resolver.environment_variables().map(|(name, value)| (text(name).into(), text(value).into())).collect()
    })
}
