//! The instructions that invoke templates.

use std::mem;

use super::{control, sort, tunnel, variables};
use crate::ir::{Apply, Call, Check, DynamicVariable, Expr, Kind, ModeId, Role, Search, Step};
use crate::model::tree::Axis;
use crate::model::{NodeTest, QName, Result, Sequence, SequenceType};
use crate::xpath::suggest;
use crate::xslt::compiler::{Compiler, let_all};
use crate::xslt::components::{Component, Symbol};
use crate::xslt::element::Element;

type Parameters = Vec<(QName, Expr)>;

/// Lowers the `xsl:with-param` children, and lets `invoke` make the call with those that do not tunnel.
fn with_parameters(
    compiler: &mut Compiler,
    element: &Element,
    invoke: impl FnOnce(&mut Compiler, Parameters) -> Result<Kind>,
) -> Result<Expr> {
    let children: Vec<_> = element.elements().filter(|child| child.is("with-param")).collect();
    let has_tunnel = children.iter().any(|child| tunnel::is_tunnel(child));
    let (mut ordinary, mut tunnelled, mut bindings) = (Vec::new(), Vec::new(), Vec::new());
    for (name, child) in variables::distinct_names(&children, "XTSE0670")?.into_iter().zip(children) {
        let value = variables::value(compiler, child, "XTTE0570");
        let value = compiler.recovered(child, value)?;
        if tunnel::is_tunnel(child) {
            tunnelled.push((name, value));
        } else if has_tunnel && !child.children.is_empty() {
            // The templates that the content invokes must not see the new tunnel parameters.
            let variable = compiler.draft.variable();
            bindings.push((variable, value));
            ordinary.push((name, Expr::local(variable, child.span)));
        } else {
            ordinary.push((name, value));
        }
    }
    let mut call = Expr::new(invoke(compiler, ordinary)?, element.span);
    if compiler.is_streamable {
        call = without_current_group(compiler, call);
    }
    Ok(let_all(bindings, tunnel::pass(compiler, element, tunnelled, call)?))
}

/// In a streamable construct, the current group is there for the operands of a call, but not for its templates.
fn without_current_group(compiler: &mut Compiler, mut call: Expr) -> Expr {
    let (mut bindings, span) = (Vec::new(), call.span);
    call.for_each_operand(|operand| {
        if !matches!(operand.kind, Kind::Constant(_) | Kind::Local(_)) {
            let variable = compiler.draft.variable();
            bindings.push((variable, mem::replace(operand, Expr::local(variable, operand.span))));
        }
    });
    let unset = |body, dynamic| Expr::bind(dynamic, Expr::constant(Sequence::UNSET, span), body);
    let_all(bindings, [DynamicVariable::Group, DynamicVariable::GroupingKey].into_iter().fold(call, unset))
}

pub fn call_template(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let template = element.declared_name()?;
    let symbol = Symbol::Template(template.clone());
    let components = &compiler.names.components;
    let (Some(routine), Some(declaration)) =
        (components.routine(&symbol), components.get(&symbol).and_then(|component| component.declaration.clone()))
    else {
        let error = element.required("name")?.error("XTSE0650", format!("there is no {symbol}"));
        let known = components.iter().filter_map(|(symbol, _)| match symbol {
            Symbol::Template(known) => Some((known.local(), known.to_string())),
            _ => None,
        });
        let error = symbol.missed(error);
        return Err(if compiler.draft.errors.wants_suggestions() { suggest(error, &template, known) } else { error });
    };
    // The call may be meant for either of two declarations.
    let is_disputed = components.get(&symbol).is_some_and(Component::is_disputed);
    with_parameters(compiler, element, |compiler, mut given| {
        let mut arguments = Vec::with_capacity(compiler.draft.program[routine].signature.parameters.len());
        arguments.extend(compiler.focus_arguments(element.span));
        let report = |error| if is_disputed { Ok(()) } else { compiler.draft.errors.report(error) };
        let mut missing = 0;
        let declared = declaration.element.elements().take_while(|child| child.is("param") || child.is("context-item"));
        for parameter in declared.filter(|child| child.is("param") && !tunnel::is_tunnel(child)) {
            let name = parameter.declared_name()?;
            let value = given.iter().position(|(given, _)| *given == name).map(|place| given.remove(place).1);
            if value.is_none() && parameter.flag("required") == Some(true) {
                report(element.error("XTSE0690", format!("{symbol} needs a value for ${name}")).about(&name))?;
                missing += 1;
            }
            arguments.push(value.unwrap_or_else(|| Expr::constant(Sequence::UNSET, element.span)));
        }
        // One that is left over was probably meant for one that is missing.
        for (name, _) in given.iter().skip(missing).filter(|_| !element.inherited.is_compatible()) {
            let mut untunnelled = element.elements().filter(|child| !tunnel::is_tunnel(child));
            let culprit = untunnelled.find(|child| child.declared_name().is_ok_and(|own| own == *name));
            let culprit = culprit.map_or(element.required("name"), |child| child.required("name"))?;
            report(culprit.error("XTSE0680", format!("{symbol} has no parameter ${name}")).about(name))?;
        }
        Ok(Kind::Call(Call { routine, arguments: arguments.into() }))
    })
}

pub fn apply_templates(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let sorts: Vec<_> = element.elements().filter(|child| child.is("sort")).collect();
    let select = compiler.optional_expression(element, "select")?.unwrap_or_else(|| children(compiler, element));
    let select = compiler.selected(element, select);
    let select = sort::sorted(compiler, element, &sorts, select, control::each_item)?;
    let mode = match element.attribute("mode") {
        Some(mode) if mode.value.trimmed() == "#current" => None,
        Some(mode) => Some(compiler.mentioned_mode(element, mode, mode.value.trimmed())?),
        None => Some(compiler.default_mode(element)?),
    };
    apply(compiler, element, select, mode, Search::All)
}

fn children(compiler: &mut Compiler, element: &Element) -> Expr {
    let check = Check::new(SequenceType::NODE, "XTTE0510", Role::Other("the context item of xsl:apply-templates"));
    let origin = compiler.context(element).item(element.span).converted(check);
    Expr::new(Kind::Step(Box::new(Step { origin, axis: Axis::Child, test: NodeTest::ANY })), element.span)
}

pub fn next_match(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let [item, position, size] = compiler.focus_arguments(element.span);
    apply(compiler, element, item, None, Search::AfterCurrent([position, size]))
}

pub fn apply_imports(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    if element.is_in_override() {
        return Err(element.error("XTSE3460", "an overriding rule imports nothing").with_help("use xsl:next-match"));
    }
    let [item, position, size] = compiler.focus_arguments(element.span);
    apply(compiler, element, item, None, Search::Imported([position, size]))
}

fn apply(
    compiler: &mut Compiler,
    element: &Element,
    select: Expr,
    mode: Option<ModeId>,
    search: Search,
) -> Result<Expr> {
    with_parameters(compiler, element, |_, parameters| {
        let parameters = parameters.into_iter().map(|(name, value)| (name.id(), value)).collect();
        Ok(Kind::Apply(Box::new(Apply { select, mode, search, parameters })))
    })
}
