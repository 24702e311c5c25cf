//! Which forms give the same value, the same nodes included, whenever their operands do, and do nothing else.

use crate::ir::properties::{Cost, ResultType};
use crate::ir::{BuiltinCall, Expr, Kind};

/// Looks at the form alone, not at its operands.
pub fn is_pure(expr: &Expr) -> bool {
    use Kind::*;
    match &expr.kind {
        Constant(_) | Local(_) | Global(_) | Present(_) | Sequence(_) | If(_) | Let(_) | For(_) | Filter(_) => true,
        And(_) | Or(_) | Not(_) | Arithmetic(_) | Compare(_) | Range(_) => true,
        Convert(_) | InstanceOf(_) | Cast(_) | Castable(_) => true,
        Step(_) | DocumentOrder(_) | ItemAt(_) | Window(_) | LastItem(_) | Count(_) | Exists(_) => true,
        CallBuiltin(call) => call.properties.is_pure,
        _ => false,
    }
}

pub fn is_wholly_pure(expr: &Expr) -> bool {
    let mut is_it = true;
    expr.walk(&mut |part| is_it &= is_pure(part));
    is_it
}

/// Whether a second copy of it may stand in its routine: it is pure and small, and binds no variable.
pub fn is_copyable(expr: &Expr) -> bool {
    let (mut is_it, mut size) = (true, 0);
    expr.walk(&mut |part| (is_it, size) = (is_it && is_pure(part) && part.bound().is_empty(), size + 1));
    is_it && size <= 16
}

/// Whether a call of a pure built-in may take much longer than looking up its result.
pub fn is_costly(call: &BuiltinCall) -> bool {
    match call.properties.cost {
        // A few values that are written out are compared without a sequence being made of them.
        Cost::ByArguments if call.properties.result == ResultType::Extreme => {
            call.arguments[0].listed_values().iter().any(|value| value.inferred.allows_many())
        }
        Cost::ByArguments => call.arguments.iter().any(|argument| argument.inferred.allows_many()),
        cost => cost == Cost::High,
    }
}
