//! The names that `exsl:node-set` had in each engine before EXSLT.

use super::common::node_set;
use crate::library::binding::builtins;
use crate::runtime::Builtin;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "libxslt:node-set($object as item()*) as node()*" => node_set,
    "msxsl:node-set($object as item()*) as node()*" => node_set,
    "saxon6:node-set($object as item()*) as node()*" => node_set,
    "saxon6:nodeSet($object as item()*) as node()*" => node_set,
    "saxon6:nodeset($object as item()*) as node()*" => node_set,
    "xalan:nodeset($object as item()*) as node()*" => node_set,
    "xalan1:nodeset($object as item()*) as node()*" => node_set,
    "xt:node-set($object as item()*) as node()*" => node_set,
};
