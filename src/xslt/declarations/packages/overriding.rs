//! `xsl:override`.
//!
//! The used package is compiled before its user. So it refers to whatever may be overridden through a relay: a routine
//! that only makes a tail call, at first of the component's own code, and later of the overriding component.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Offer, Visibility, symbol_of};
use crate::ir::{Call, Draft, Expr, Global, Kind, Program, Routine, RoutineId};
use crate::model::{ItemType, QName, Result, Sequence, ns};
use crate::xslt::compiler::Compiler;
use crate::xslt::components::{Symbol, Target};
use crate::xslt::declarations::settings::canonical;
use crate::xslt::element::Element;
use crate::xslt::instructions::failure;
use crate::xslt::instructions::tunnel::is_tunnel;
use crate::xslt::load::Declaration;

/// Finds the original of each component in an `xsl:use-package`, and gives their names.
pub(super) fn match_up(
    compiler: &mut Compiler,
    use_package: &Element,
    offers: &[(Symbol, Offer)],
) -> Result<FxHashSet<Symbol>> {
    let offers: FxHashMap<_, _> = offers.iter().map(|(symbol, offer)| (symbol, offer)).collect();
    let mut overridden = FxHashSet::default();
    for element in use_package.overriding_declarations() {
        let errors = compiler.draft.errors.clone();
        let Some(symbol) = errors.recover(symbol_of(element))?.flatten() else { continue };
        if errors.recover(match_one(compiler, element, &symbol, offers.get(&symbol).copied()))?.is_none() {
            errors.excuse(element.node.location());
            errors.doubt("original", None);
        }
        overridden.insert(symbol);
    }
    Ok(overridden)
}

fn match_one(compiler: &mut Compiler, element: &Element, symbol: &Symbol, offer: Option<&Offer>) -> Result<()> {
    let Some((offer, original)) = offer.and_then(|offer| Some((offer, offer.component.element()?))) else {
        return Err(symbol.missed(element.error("XTSE3058", format!("the used package has no {symbol} to override"))));
    };
    if !offer.visibility.is_overridable() {
        return Err(element.error("XTSE3060", format!("{symbol} is neither public nor abstract in the used package")));
    }
    if compiler.declared.linkage.originals.insert(symbol.clone(), offer.clone()).is_some() {
        return Err(element.error("XTSE3055", format!("{symbol} is overridden twice")));
    }
    let count = compiler.draft.errors.count();
    if !is_compatible(compiler, element, original)? {
        // A type that is faulty is like no other.
        compiler.draft.errors.check_since(count)?;
        return Err(element.error("XTSE3070", format!("{symbol} has another signature in the used package")));
    }
    Ok(())
}

/// Lets `declare` enter an overriding declaration, whose body alone can refer to `xsl:original`.
pub(super) fn declare(
    compiler: &mut Compiler,
    declaration: &Declaration,
    symbol: Symbol,
    Offer { mut component, visibility }: Offer,
    declare: fn(&mut Compiler, &Declaration) -> Result<()>,
) -> Result<()> {
    let relay = code(&compiler.draft, &component.target);
    component.target = component.own_code().clone();
    let alias = symbol.renamed(QName::new("xsl", ns::XSL, "original"));
    compiler.defer(move |compiler| {
        compiler.names.components.lend(alias, component);
        Ok(())
    });
    declare(compiler, declaration)?;
    let element = declaration.element.clone();
    compiler.defer(move |compiler| match compiler.names.components.take_back() {
        true if visibility == Visibility::Abstract => Err(element.error("XTSE3075", "xsl:original is abstract here")),
        _ => Ok(()),
    });
    let element = declaration.element.clone();
    // The overriding component may get a relay of its own before the jobs run.
    compiler.defer(move |compiler| {
        if let (Some(relay), Some(target)) = (relay, compiler.names.components.target(&symbol)) {
            forward(&mut compiler.draft, relay, target);
            if matches!(symbol, Symbol::AttributeSet(_)) && uses_itself(&compiler.draft.program, relay) {
                compiler.draft.routine_mut(relay).body =
                    failure("XTDE0640", format!("{symbol} uses itself"), element.span);
            }
        }
        Ok(())
    });
    Ok(())
}

/// Whether an attribute set is among those that it uses, which are the calls at the top of its body.
fn uses_itself(program: &Program, set: RoutineId) -> bool {
    let (mut pending, mut seen) = (vec![&program[set].body], FxHashSet::default());
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            Kind::Sequence(parts) => pending.extend(parts),
            Kind::Call(call) if seen.insert(call.routine) => pending.push(&program[call.routine].body),
            _ => {}
        }
    }
    seen.contains(&set)
}

/// The routine that runs when a component is invoked.
pub(super) fn code(draft: &Draft, target: &Target) -> Option<RoutineId> {
    match target {
        Target::Routine(routine) => Some(*routine),
        Target::Global(global) => Some(draft.program.globals[global.0 as usize].initialiser),
        Target::Constant(_) | Target::Mode(_) => None,
    }
}

/// A new routine or variable that stands for the `target`.
pub(super) fn relay(draft: &mut Draft, target: &Target) -> Option<Target> {
    let Routine { kind, name, label, signature, span, keywords, .. } = &draft.program[code(draft, target)?];
    let twin = Routine::declared(*kind, name.clone(), label.clone(), (**signature).clone(), *span);
    let relay = draft.add_routine(Routine { keywords: keywords.clone(), is_user_defined: false, ..twin });
    forward(draft, relay, target.clone());
    Some(match target {
        Target::Global(_) => Target::Global(draft.add_global(Global { parameter: None, initialiser: relay })),
        _ => Target::Routine(relay),
    })
}

/// Defines the `relay` to give what `target` does. A template may have more parameters than the one it overrides.
fn forward(draft: &mut Draft, relay: RoutineId, target: Target) {
    let count = draft.program[relay].signature.parameters.len();
    let parameters: Vec<_> = (0..count).map(|_| draft.variable()).collect();
    let Routine { keywords, span, .. } = &draft.program[relay];
    let kind = match target {
        Target::Routine(routine) => {
            let (positional, named) = parameters.split_at(count - keywords.len());
            let named = draft.program[routine].keywords.iter().map(|wanted| {
                let place = keywords.iter().position(|keyword| keyword == wanted);
                place.map_or(Expr::constant(Sequence::UNSET, *span), |place| Expr::local(named[place], *span))
            });
            let arguments = positional.iter().map(|variable| Expr::local(*variable, *span)).chain(named).collect();
            Kind::Call(Call { routine, arguments })
        }
        Target::Global(global) => Kind::Global(global),
        Target::Constant(_) | Target::Mode(_) => return,
    };
    let body = Expr::new(kind, *span);
    draft.define(relay, parameters, body);
}

/// Whether callers of the `original` can use the overriding declaration just as well.
fn is_compatible(compiler: &mut Compiler, element: &Element, original: &Element) -> Result<bool> {
    let new_each_time = |function: &Element| function.token("new-each-time").map_or("yes", canonical).to_owned();
    if !have_one_type(compiler, element, original)? || new_each_time(element) != new_each_time(original) {
        return Ok(false);
    }
    if element.is("template") {
        let context_items = [context_item(compiler, element)?, context_item(compiler, original)?];
        return Ok(context_items[0] == context_items[1] && takes_same_parameters(compiler, element, original)?);
    }
    let stays_streamable = element.flag("streamable") == Some(true) || original.flag("streamable") != Some(true);
    parameters(element)
        .zip(parameters(original))
        .try_fold(stays_streamable, |fits, (own, other)| Ok(fits && have_one_type(compiler, own, other)?))
}

fn parameters(element: &Element) -> impl Iterator<Item = &Arc<Element>> {
    element.elements().filter(|child| child.is("param"))
}

fn have_one_type(compiler: &mut Compiler, one: &Element, other: &Element) -> Result<bool> {
    let (one, other) = (compiler.declared_type(one)?, compiler.declared_type(other)?);
    Ok(one.is_subtype_of(&other) && other.is_subtype_of(&one))
}

/// The `use` and the type in a template's `xsl:context-item`.
fn context_item<'a>(compiler: &mut Compiler, template: &'a Element) -> Result<(&'a str, ItemType)> {
    let Some(declared) = template.elements().find(|child| child.is("context-item")) else {
        return Ok(("optional", ItemType::Any));
    };
    Ok((declared.token("use").unwrap_or("optional"), compiler.declared_type(declared)?.item))
}

fn takes_same_parameters(compiler: &mut Compiler, template: &Element, original: &Element) -> Result<bool> {
    let is_required = |parameter: &Element| parameter.flag("required") == Some(true);
    let named = parameters(template).map(|parameter| Ok((parameter.declared_name()?, parameter)));
    let mut unmatched = named.collect::<Result<FxHashMap<_, _>>>()?;
    for other in parameters(original) {
        let fits = match unmatched.remove(&other.declared_name()?) {
            Some(own) => {
                is_tunnel(own) == is_tunnel(other)
                    && (is_tunnel(own) || is_required(own) == is_required(other))
                    && have_one_type(compiler, own, other)?
            }
            None => is_tunnel(other),
        };
        if !fits {
            return Ok(false);
        }
    }
    Ok(!unmatched.values().any(|added| is_required(added)))
}
