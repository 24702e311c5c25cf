//! Tunnel parameters: a map from their names to their values, in `DynamicVariable::Tunnel`.

use super::variables::Argument;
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

pub fn argument(compiler: &mut Compiler, parameter: &Element) -> Result<Argument> {
    let (name, span) = (parameter.declared_name()?, parameter.span);
    let mut ask =
        |function| compiler.call(parameter, function, vec![received(span), Expr::constant(name.clone(), span)]);
    Ok(Argument { is_supplied: ask("map:contains")?, value: ask("map:get")? })
}

/// Makes a call with further tunnel parameters.
pub fn pass(compiler: &mut Compiler, element: &Element, parameters: Vec<(QName, Expr)>, call: Expr) -> Result<Expr> {
    if parameters.is_empty() {
        return Ok(call);
    }
    let map = parameters.into_iter().try_fold(received(element.span), |map, (name, value)| {
        compiler.call(element, "map:put", vec![map, Expr::constant(name, element.span), value])
    })?;
    Ok(Expr::bind(DynamicVariable::Tunnel, map, call))
}
