//! Tail calls that other engines do not make. Each claim is from a deep run on Saxon-HE 13.1 or libxslt 1.1.35.

use super::is_exslt_function;
use super::position::Detour;
use super::sites::Site;
use crate::ir::{Kind, Program, RoutineKind};
use crate::model::SequenceType;

const LIBXSLT: &str = "libxslt makes no tail calls, and stops at a depth of 3,000 or less";

/// For a tail call that recurses.
pub fn warning(program: &Program, site: &Site) -> Option<String> {
    let caller = &program[site.position.owner];
    let callee = if let Kind::Call(call) = &site.expr.kind { Some(call.routine) } else { None };
    let are_templates =
        [Some(site.position.owner), callee].map(|it| it.is_none_or(|it| program[it].kind == RoutineKind::Template));
    let others = match (are_templates, site.position.detour) {
        _ if matches!(site.expr.kind, Kind::CallValue(_)) => "Saxon-HE nests dynamic calls",
        (_, Some(Detour::Catch)) => "Saxon-HE nests a call in xsl:catch",
        ([true, true], _) if caller.signature.result != SequenceType::ANY => {
            "Saxon-HE can nest templates that declare their type"
        }
        ([true, true], _) => LIBXSLT,
        _ if is_exslt_function(caller) => LIBXSLT,
        ([true, false] | [false, true], _) => "Saxon-HE nests calls between functions and templates",
        _ if callee != Some(site.position.owner) => "Saxon-HE nests calls between different functions",
        (_, Some(Detour::AfterItems)) => {
            "Saxon-HE nests a function call that follows other items or instructions; pass the items in an accumulator"
        }
        (_, Some(Detour::Or)) => "Saxon-HE nests a call after `or`; use `if`",
        (_, Some(Detour::Check)) => "Saxon-HE nests a call whose result `treat as` or a variable's type must check",
        (_, None) => return None,
    };
    Some(format!("deep recursion relies on a tail call that other engines do not all make: {others}"))
}
