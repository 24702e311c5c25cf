//! `xsl:override`.
//!
//! The used package is already compiled, and refers to the original by number. So the original's code moves to a new
//! routine, which is `xsl:original`, and the old routine becomes a tail call of the overriding one.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Offer, Visibility, symbol_of};
use crate::ir::{Call, Draft, Expr, Global, Kind, Routine, RoutineId};
use crate::model::{ItemType, QName, Result, Sequence, ns};
use crate::xslt::compiler::Compiler;
use crate::xslt::components::{Symbol, Target};
use crate::xslt::declarations::settings::canonical;
use crate::xslt::element::Element;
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
        let Some(symbol) = symbol_of(element)? else { continue };
        let Some((offer, original)) = offers.get(&symbol).and_then(|offer| Some((*offer, offer.component.element()?)))
        else {
            return Err(element.error("XTSE3058", format!("the used package has no {symbol} to override")));
        };
        if !matches!(offer.visibility, Visibility::Public | Visibility::Abstract) {
            return Err(
                element.error("XTSE3060", format!("{symbol} is neither public nor abstract in the used package"))
            );
        }
        if compiler.declared.linkage.originals.insert(symbol.clone(), offer.clone()).is_some() {
            return Err(element.error("XTSE3055", format!("{symbol} is overridden twice")));
        }
        if !is_compatible(compiler, element, original)? {
            return Err(element.error("XTSE3070", format!("{symbol} has another signature in the used package")));
        }
        overridden.insert(symbol);
    }
    Ok(overridden)
}

/// Lets `declare` enter an overriding declaration, whose body alone can refer to `xsl:original`.
pub(super) fn declare(
    compiler: &mut Compiler,
    declaration: &Declaration,
    symbol: Symbol,
    Offer { mut component, visibility }: Offer,
    declare: fn(&mut Compiler, &Declaration) -> Result<()>,
) -> Result<()> {
    let Some(old) = code(&compiler.draft, &component.target) else { return declare(compiler, declaration) };
    let moved = displace(&mut compiler.draft, old);
    component.target = match component.target {
        Target::Global(_) => Target::Global(compiler.draft.add_global(Global { parameter: None, initialiser: moved })),
        _ => Target::Routine(moved),
    };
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
    if let Some(target) = compiler.names.components.target(&symbol) {
        forward(&mut compiler.draft, old, target);
    }
    Ok(())
}

/// The routine that runs when a component is invoked.
pub(super) fn code(draft: &Draft, target: &Target) -> Option<RoutineId> {
    match target {
        Target::Routine(routine) => Some(*routine),
        Target::Global(global) => Some(draft.program.globals[global.0 as usize].initialiser),
        Target::Constant(_) | Target::Mode(_) => None,
    }
}

/// Moves a routine's code to a new one. A template that is also a rule stays that rule.
fn displace(draft: &mut Draft, old: RoutineId) -> RoutineId {
    let routine = draft.routine_mut(old);
    let Routine { kind, name, label, signature, span, keywords, .. } = &*routine;
    let empty = Routine::declared(*kind, name.clone(), label.clone(), (**signature).clone(), *span);
    let empty = Routine { keywords: keywords.clone(), ..empty };
    let original = std::mem::replace(routine, empty);
    let moved = draft.add_routine(original);
    let rules = draft.program.modes.iter_mut().flat_map(|mode| &mut mode.rules);
    rules.filter(|rule| rule.template == old).for_each(|rule| rule.template = moved);
    moved
}

/// Defines `old` to give what `target` does. A template may have more parameters than the one it overrides.
fn forward(draft: &mut Draft, old: RoutineId, target: Target) {
    let count = draft.program[old].signature.parameters.len();
    let parameters: Vec<_> = (0..count).map(|_| draft.variable()).collect();
    let Routine { keywords, span, .. } = &draft.program[old];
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
    draft.define(old, parameters, body);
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

fn parameters(element: &Element) -> impl Iterator<Item = &Rc<Element>> {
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
