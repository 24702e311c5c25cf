//! Tunnel parameters: a map from their names to their values, in `DynamicVariable::Tunnel`.

use crate::ir::{DynamicVariable, Expr, Kind, Span};
use crate::model::{Item, Map, QName, Result};
use crate::xslt::compiler::Compiler;
use crate::xslt::element::Element;

pub fn is_tunnel(parameter: &Element) -> bool {
    parameter.flag("tunnel") == Some(true)
}

/// The tunnel parameters that the current template was given.
fn received(span: Span) -> Expr {
    let dynamic = || Expr::new(Kind::Dynamic(DynamicVariable::Tunnel), span);
    let is_set = Expr::new(Kind::Supplied(Box::new(dynamic())), span);
    Expr::conditional(is_set, dynamic(), Expr::constant(Item::Map(Map::new()), span), span)
}

/// The value that has come through the tunnel for a parameter, or `Sequence::UNSET`.
pub fn value(compiler: &mut Compiler, parameter: &Element) -> Result<Expr> {
    let (name, span) = (parameter.declared_name()?, parameter.span);
    let all = Expr::new(Kind::Dynamic(DynamicVariable::Tunnel), span);
    compiler.call(parameter, "op:tunnelled", vec![all, Expr::constant(name, span)])
}

/// Makes a call with further tunnel parameters. An error in one waits for a template that reads it.
pub fn pass(compiler: &mut Compiler, element: &Element, parameters: Vec<(QName, Expr)>, call: Expr) -> Result<Expr> {
    if parameters.is_empty() {
        return Ok(call);
    }
    let map = parameters.into_iter().try_fold(received(element.span), |map, (name, value)| {
        let value = Expr::new(Kind::Defer(Box::new(value)), element.span);
        compiler.call(element, "map:put", vec![map, Expr::constant(name, element.span), value])
    })?;
    Ok(Expr::bind(DynamicVariable::Tunnel, map, call))
}
