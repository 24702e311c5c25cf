//! The built-ins of the XSLT 1.0 dialect. Each is marked `xslt1`, and there takes the place of any of the same name.

pub mod namespaces;
pub mod nodes;

use super::binding::{Rest, builtins};
use super::strings::concat;
use crate::model::atomic::read_xpath1;
use crate::model::{Node, Result, Sequence, Text};
use crate::runtime::{Builtin, Context};

// The first four differ only in their types, which leave the work to the conversion of the arguments.
pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:string($arg as xs:string := .) as xs:string" [xslt1, pure, nodes(Absorption), is(String)] => |text: Text| text,
    "fn:number($arg as xs:double := .) as xs:double" [xslt1, pure, jit(JitResult::Double), is(Number)] =>
        |number: f64| number,
    "fn:concat($arg1 as xs:string, $arg2 as xs:string, $more as xs:string ...) as xs:string"
        [xslt1, pure, grows(usize::MAX), is(Concat)] =>
        |context: &mut Context, Rest(mut parts): Rest<Text>| concat(context, &mut parts),
    "fn:count($arg as node()*) as xs:integer" [xslt1, nodes(Inspection), is(Count)] => |nodes: Sequence| nodes.len(),
    "fn:sum($arg as node()*) as xs:double" [xslt1, pure] => sum,
};

fn sum(context: &mut Context, nodes: Vec<Node>) -> Result<f64> {
    nodes.iter().try_fold(0.0, |sum, node| context.tick().map(|()| sum + read_xpath1(node.as_str().as_bytes())))
}
