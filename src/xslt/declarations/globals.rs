//! Global variables and stylesheet parameters.

use crate::ir::{Global, Routine, RoutineKind};
use crate::model::{QName, Result, SequenceType, Signature};
use crate::xslt::compiler::Compiler;
use crate::xslt::components::{Components, Symbol, Target, unreserved};
use crate::xslt::instructions::variables::{self, Argument};
use crate::xslt::load::Declaration;

pub fn declare(compiler: &mut Compiler, declaration: &Declaration) -> Result<()> {
    let element = declaration.element.clone();
    variables::forbid_flag(&element, "tunnel")?;
    let name = unreserved(&element, element.declared_name()?)?;
    let symbol = Symbol::Variable(name.clone());
    compiler.draft.program.parameter_names.extend(element.is("param").then(|| name.clone()));
    if let Some(value) = element.static_value.clone() {
        compiler.names.components.declare(symbol, Target::Constant(value), Some(declaration));
        return Ok(());
    }
    let parameters = Routine::focus_types(true).into_iter().chain([SequenceType::ANY]).collect();
    let signature = Signature { parameters, result: compiler.declared_type(&element)? };
    let routine = Routine::declared(RoutineKind::Auxiliary, None, symbol.to_string(), signature, element.span);
    let initialiser = compiler.draft.add_routine(routine);
    let parameter = element.is("param").then(|| name.clone());
    let global = compiler.draft.add_global(Global { parameter, initialiser });
    compiler.names.components.declare(symbol, Target::Global(global), Some(declaration));

    compiler.defer(move |compiler| {
        let (focus, supplied) = (compiler.draft.focus(), compiler.draft.variable());
        compiler.names.defining = Some(name);
        let has_focus = !compiler.declared.linkage.is_library;
        let body = compiler.with_focus(has_focus.then_some(focus), |compiler| {
            if element.is("param") {
                variables::parameter(compiler, &element, Argument::in_variable(supplied, element.span), "XTDE0050")
            } else {
                variables::value(compiler, &element, "XTTE0570")
            }
        });
        compiler.names.defining = None;
        compiler.draft.define(initialiser, focus.variables().into_iter().chain([supplied]).collect(), body?);
        Ok(())
    });
    Ok(())
}

/// In the order of their declaration.
pub fn required_parameters(components: &Components) -> Vec<QName> {
    let mut required: Vec<_> = components
        .iter()
        .filter_map(|(symbol, component)| match (symbol, &component.declaration.as_ref()?.element) {
            (Symbol::Variable(name), element)
                if element.flag("required") == Some(true) && element.static_value.is_none() =>
            {
                Some((element.span, name))
            }
            _ => None,
        })
        .collect();
    required.sort_by_key(|(span, _)| *span);
    required.into_iter().map(|(_, name)| name.clone()).collect()
}

/// Those that no parameter overrides.
pub fn variable_names(components: &Components) -> Vec<QName> {
    let variables = components.iter().filter_map(|(symbol, component)| match symbol {
        Symbol::Variable(name) if component.element()?.is("variable") => Some(name.clone()),
        _ => None,
    });
    variables.collect()
}
