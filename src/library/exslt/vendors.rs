//! What the engines had before EXSLT: `exsl:node-set` under other names, and stored expressions.

use super::common::node_set;
use crate::library::binding::builtins;
use crate::model::Text;
use crate::runtime::Builtin;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "libxslt:node-set($object as item()*) as node()*" => node_set,
    "msxsl:node-set($object as item()*) as node()*" => node_set,
    // For `saxon:eval`. The text will do, as a run compiles each text only once.
    "saxon6:expression($xpath as xs:string) as xs:string" => |text: Text| text,
    "saxon6:node-set($object as item()*) as node()*" => node_set,
    "saxon6:nodeSet($object as item()*) as node()*" => node_set,
    "saxon6:nodeset($object as item()*) as node()*" => node_set,
    "xalan:nodeset($object as item()*) as node()*" => node_set,
    "xalan1:nodeset($object as item()*) as node()*" => node_set,
    "xt:node-set($object as item()*) as node()*" => node_set,
};
