//! libxslt computes every variable, read or not. Stylesheets rely on that to check their input and to write files.

use crate::ir::{DynamicVariable, Expr, Intrinsic, Kind, RoutineId, Span};
use crate::model::Result;
use crate::xslt::compiler::{Binding, Compiler};
use crate::xslt::components::Target;
use crate::xslt::element::Element;
use crate::xslt::instructions::{document_node, joined};

/// The value of a variable that has content. It is made as the result is: text stays unescaped, and files can be written.
pub fn result_tree_fragment(element: &Element, content: Expr) -> Expr {
    let (fragment, span) = (document_node(element, content), element.span);
    // Only a global variable starts out in temporary output state.
    let is_global = element.node.parent().and_then(|parent| parent.parent()).is_some_and(|it| it.parent().is_none());
    if is_global { Expr::bind(DynamicVariable::FinalOutput, Expr::constant(true, span), fragment) } else { fragment }
}

/// Whether computing a value can give a message, write a file or reach a mistake. A template that it invokes might.
fn may_have_effects(value: &Expr) -> bool {
    let mut is_found = false;
    value.walk(&mut |part| {
        is_found |= matches!(part.kind, Kind::Call(_) | Kind::Apply(_) | Kind::ResultDocument(_) | Kind::Fail(_))
            || part.as_call_of(Intrinsic::Message).is_some();
    });
    is_found
}

/// What computes a variable where it is bound, if that is needed. It gives nothing.
/// In any version, that is so if it calls an extension function that has effects.
pub fn force(compiler: &mut Compiler, element: &Element, (variable, value): &Binding) -> Result<Option<Expr>> {
    let is_needed = element.inherited.is_xslt1() && may_have_effects(value) || compiler.draft.has_effects(value);
    is_needed.then(|| compiler.call(element, "op:force", vec![Expr::local(*variable, value.span)])).transpose()
}

/// Makes the routine that starts a run compute the global variables that may have effects, in their order.
pub fn force_globals(compiler: &mut Compiler, root: &Element, entry: RoutineId) -> Result<()> {
    let program = &compiler.draft.program;
    let globals = compiler.names.components.iter().filter_map(|(_, component)| match component.target {
        Target::Global(global) => Some(global),
        _ => None,
    });
    let mut globals: Vec<_> = globals
        .filter(|global| {
            let value = &program[program.globals[global.0 as usize].initialiser].body;
            may_have_effects(value) || compiler.draft.has_effects(value)
        })
        .collect();
    globals.sort_by_key(|global| global.0);
    let forced = |global| compiler.call(root, "op:force", vec![Expr::new(Kind::Global(global), Span::NONE)]);
    let mut steps = globals.into_iter().map(forced).collect::<Result<Vec<_>>>()?;
    let body = &mut compiler.draft.routine_mut(entry).body;
    steps.push(body.take());
    *body = joined(steps, Span::NONE);
    Ok(())
}
