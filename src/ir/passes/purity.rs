//! Which forms give the same value, the same nodes included, whenever their operands do, and do nothing else.

use crate::ir::{BuiltinCall, Expr, Kind};

/// Looks at the form alone, not at its operands.
pub fn is_pure(expr: &Expr) -> bool {
    use Kind::*;
    match &expr.kind {
        Constant(_) | Local { .. } | Global(_) | Present(_) | Sequence(_) | If(_) | Let(_) | For(_) | Filter(_) => true,
        And(_) | Or(_) | Not(_) | Arithmetic(_) | Compare(_) | Range(_) | Extreme { .. } => true,
        Convert(_) | InstanceOf(_) | Cast(_) | Castable(_) => true,
        Step(_) | DocumentOrder(_) | ItemAt(_) | Window(_) | LastItem(_) | Count(_) | Exists(_) => true,
        CallBuiltin(call) => is_pure_builtin(call),
        _ => false,
    }
}

#[rustfmt::skip]
fn is_pure_builtin(call: &BuiltinCall) -> bool {
    match call.name.split_at_checked(3) {
        Some(("op:", name)) => matches!(name,
            "document" | "except" | "follows" | "intersect" | "is" | "lookup" | "lookup-all" | "negate" | "precedes"
            | "root" | "same-node" | "simple-content" | "union"),
        Some(("fn:", "sort")) => call.arguments.len() == 1,
        Some(("fn:", name)) => matches!(name,
            "abs" | "avg" | "ceiling" | "concat" | "contains" | "data" | "deep-equal" | "distinct-values" | "doc"
            | "ends-with" | "exactly-one" | "false" | "floor" | "generate-id" | "id" | "index-of" | "local-name"
            | "lower-case" | "matches" | "max" | "min" | "name" | "namespace-uri" | "node-name" | "normalize-space"
            | "number" | "replace" | "reverse" | "root" | "round" | "starts-with" | "string" | "string-join"
            | "string-length" | "string-to-codepoints" | "subsequence" | "substring" | "substring-after"
            | "substring-before" | "sum" | "tail" | "tokenize" | "translate" | "true" | "upper-case"),
        _ => false,
    }
}

/// Whether a call of a pure built-in may take much longer than looking up its result.
pub fn is_costly(call: &BuiltinCall) -> bool {
    match call.name {
        "fn:doc" | "op:document" | "fn:tokenize" => true,
        "fn:tail" | "fn:subsequence" | "op:lookup" | "op:simple-content" => false,
        _ => call.arguments.iter().any(|argument| argument.inferred.allows_many()),
    }
}
