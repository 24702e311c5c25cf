//! Packages. Each is compiled with names of its own into the one program, a used package before its user.

mod overriding;
mod visibility;

use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use visibility::Selectors;
pub use visibility::Visibility;

use crate::ir::ModeId;
use crate::model::{QName, Result, stack};
use crate::xslt::compiler::Compiler;
use crate::xslt::components::{Component, Symbol, Target};
use crate::xslt::element::{Child, Element, leading};
use crate::xslt::instructions::failure;
use crate::xslt::load::{Declaration, Package, Use};
use crate::xslt::scope::Names;

/// How the package at hand is joined to those that it uses, and to its own user.
#[derive(Default)]
pub struct Linkage {
    pub is_library: bool,
    /// Whether it is written as an `xsl:package`, and not as a stylesheet.
    pub is_explicit: bool,
    /// The modes to which an `xsl:override` may add rules.
    pub open_modes: FxHashSet<ModeId>,
    exposed: Selectors,
    accepted: FxHashMap<Symbol, Visibility>,
    /// The components of used packages that this one overrides.
    originals: FxHashMap<Symbol, Offer>,
}

/// A component as its package shows it to others.
#[derive(Clone)]
struct Offer {
    component: Component,
    visibility: Visibility,
}

/// Reads a package's manifest, and enters what it accepts from other packages.
pub fn link(compiler: &mut Compiler, package: &Package) -> Result<()> {
    compiler.declared.linkage.is_explicit = package.root.is("package");
    compiler.declared.linkage.exposed = Selectors::read(package.exposures.iter(), &compiler.draft.errors)?;
    package.uses.iter().try_for_each(|Use { element, package }| {
        let offers = stack::guarded(|| compile_library(compiler, package))?;
        accept(compiler, element, offers)
    })
}

fn compile_library(compiler: &mut Compiler, package: &Package) -> Result<Vec<(Symbol, Offer)>> {
    let names = Names::new(&compiler.environment.compile.functions);
    let user = (mem::replace(&mut compiler.names, names), mem::take(&mut compiler.declared));
    compiler.declared.linkage.is_library = true;
    super::compile_package(compiler, package)?;
    let offers = offers(compiler);
    (compiler.names, compiler.declared) = user;
    offers
}

/// In the order of their declaration, so that errors do not come by chance.
fn offers(compiler: &Compiler) -> Result<Vec<(Symbol, Offer)>> {
    let mut components: Vec<_> = compiler.names.components.iter().collect();
    components.sort_by_key(|(_, component)| component.element().map(|element| element.span));
    let offer = |(symbol, component): (&Symbol, &Component)| {
        let visibility = compiler.draft.errors.recover(compiler.visibility(symbol))?.unwrap_or(Visibility::Public);
        Ok((symbol.clone(), Offer { component: component.clone(), visibility }))
    };
    components.into_iter().map(offer).collect()
}

fn accept(compiler: &mut Compiler, element: &Element, offers: Vec<(Symbol, Offer)>) -> Result<()> {
    let errors = compiler.draft.errors.clone();
    let selectors = Selectors::read(element.elements().filter(|child| child.is("accept")), &errors)?;
    let overridden = overriding::match_up(compiler, element, &offers)?;
    for selector in selectors.explicit() {
        let (token, mut matches) = (&selector.token, offers.iter().filter(|(symbol, _)| selector.matches(symbol)));
        if overridden.iter().any(|symbol| selector.matches(symbol)) {
            errors.report(selector.element.error("XTSE3051", format!("{token} is both accepted and overridden")))?;
        } else if !matches.any(|(_, offer)| !is_parameter(&offer.component)) {
            errors
                .report(selector.unmatched("XTSE3030", format!("the used package has no such component: {token}")))?;
        }
    }
    for (symbol, Offer { component, visibility: offered }) in offers {
        if let (Target::Mode(mode), Visibility::Public) = (&component.target, offered) {
            compiler.declared.linkage.open_modes.insert(*mode);
        }
        let visibility = if is_parameter(&component) { Ok(offered) } else { selectors.accept(&symbol, offered) };
        let visibility = errors.recover(visibility)?.unwrap_or(Visibility::Private);
        if !offered.is_offered() || visibility == Visibility::Hidden || overridden.contains(&symbol) {
            continue;
        }
        if compiler.declared.linkage.accepted.insert(symbol.clone(), visibility).is_some() {
            let error = element.error("XTSE3050", format!("{symbol} is accepted from two packages"));
            errors.report(error.with_help("hide one of them with xsl:accept"))?;
        }
        compiler.names.components.insert(symbol, component);
    }
    Ok(())
}

/// Lets `declare` enter a declaration, unless its name is that of a component from another package.
pub fn admit(
    compiler: &mut Compiler,
    declaration: &Declaration,
    declare: fn(&mut Compiler, &Declaration) -> Result<()>,
) -> Result<()> {
    let (element, linkage) = (&declaration.element, &compiler.declared.linkage);
    if element.is_abstract() {
        check_bodiless(element)?;
    }
    let is_alone = linkage.accepted.is_empty() && linkage.originals.is_empty();
    let Some(symbol) = (if is_alone { None } else { symbol_of(element)? }) else {
        return declare(compiler, declaration);
    };
    if linkage.accepted.contains_key(&symbol) {
        return Err(element
            .error("XTSE3050", format!("{symbol} is declared here, but also accepted from a used package"))
            .with_help("move it into xsl:override, or hide the other with xsl:accept"));
    }
    match linkage.originals.get(&symbol).cloned() {
        Some(original) if element.is_overriding() => {
            overriding::declare(compiler, declaration, symbol, original, declare)
        }
        Some(_) => Err(element.error("XTSE3055", format!("{symbol} is declared both here and in xsl:override"))),
        None => declare(compiler, declaration),
    }
}

fn check_bodiless(element: &Element) -> Result<()> {
    let is_header = |child: &Child| child.is("param") || child.is("context-item");
    let has_body = ["select", "use-attribute-sets", "match"].iter().any(|name| element.attribute(name).is_some());
    if has_body || !element.children.iter().all(is_header) {
        return Err(element.error("XTSE0010", format!("an abstract {} cannot have a body", element.name)));
    }
    Ok(())
}

/// Lets the user of a library override its public and abstract components.
pub fn open(compiler: &mut Compiler) -> Result<()> {
    if !compiler.declared.linkage.is_library {
        return Ok(());
    }
    for (symbol, Offer { mut component, visibility }) in offers(compiler)? {
        if visibility.is_overridable()
            && !compiler.is_accepted(&symbol)
            && let Some(relay) = overriding::relay(&mut compiler.draft, &component.target)
        {
            component.relayed = Some(mem::replace(&mut component.target, relay));
            compiler.names.components.insert(symbol, component);
        }
    }
    Ok(())
}

/// Checks the manifest against the components, and makes the abstract ones fail if nothing overrides them.
pub fn finish(compiler: &mut Compiler) -> Result<()> {
    let (offers, linkage) = (offers(compiler)?, &compiler.declared.linkage);
    let own = || offers.iter().filter(|(symbol, _)| !linkage.accepted.contains_key(symbol));
    for selector in linkage.exposed.explicit() {
        if selector.lacks_arity() {
            let message = format!("a function is exposed with its arity, as in {}#1", selector.token);
            compiler.draft.errors.report(selector.element.error("XTSE3020", message))?;
        } else if !own().any(|(symbol, offer)| selector.matches(symbol) && !is_parameter(&offer.component)) {
            let message = format!("the package declares no such component: {}", selector.token);
            compiler.draft.errors.report(selector.unmatched("XTSE3020", message))?;
        }
    }
    for (symbol, Offer { component, .. }) in offers.iter().filter(|(_, offer)| offer.visibility == Visibility::Abstract)
    {
        let (Some(element), Some(routine)) =
            (component.element(), overriding::code(&compiler.draft, component.own_code()))
        else {
            continue;
        };
        if !linkage.is_library {
            let message = format!("{symbol} is abstract, so the package cannot be run");
            compiler.draft.errors.report(element.error("XTSE3080", message))?;
        }
        let message = format!("{symbol} is abstract, and no package overrides it");
        compiler.draft.routine_mut(routine).body = failure("XTDE3052", message, element.span);
    }
    Ok(())
}

impl Compiler<'_> {
    pub fn is_accepted(&self, symbol: &Symbol) -> bool {
        self.declared.linkage.accepted.contains_key(symbol)
    }

    /// That of a component of the package at hand.
    pub fn visibility(&self, symbol: &Symbol) -> Result<Visibility> {
        let (linkage, component) = (&self.declared.linkage, self.names.components.get(symbol));
        if let Some(accepted) = linkage.accepted.get(symbol) {
            return Ok(*accepted);
        }
        let declared = match component {
            Some(Component { target: Target::Constant(_), .. }) => return Ok(Visibility::Private),
            Some(component) if is_parameter(component) => return Ok(Visibility::Public),
            Some(Component { target: Target::Mode(mode), .. }) => self.declared.modes.visibility(*mode),
            _ => component.and_then(|component| component.element()?.token("visibility")),
        };
        let is_way_in = !linkage.is_explicit && matches!(symbol, Symbol::Template(_) | Symbol::Mode(Some(_)));
        let default = if is_way_in { Visibility::Public } else { Visibility::Private };
        Ok(linkage.exposed.expose(symbol, declared.map(Visibility::named))?.unwrap_or(default))
    }

    /// Whether a run may start in a mode that is not the default one.
    pub fn is_eligible(&self, symbol: &Symbol, mode: ModeId) -> Result<bool> {
        let is_left_open =
            self.declared.modes.is_implicit(mode) && self.declared.linkage.exposed.expose(symbol, None)?.is_none();
        Ok(*symbol == Symbol::Mode(None) || is_left_open || self.visibility(symbol)?.is_offered())
    }

    /// The functions that `xsl:evaluate` may call, each with its arity.
    pub fn public_functions(&self) -> Result<Vec<(QName, usize)>> {
        let mut functions = self.names.extension_names().collect::<Vec<_>>();
        for (symbol, _) in self.names.components.iter() {
            if let Symbol::Function(name, arity) = symbol
                && matches!(self.visibility(symbol)?, Visibility::Public | Visibility::Final)
            {
                functions.push((name.clone(), *arity));
            }
        }
        Ok(functions)
    }
}

/// The name of the component that an element declares, if it declares one.
fn symbol_of(element: &Element) -> Result<Option<Symbol>> {
    if !element.is_xslt() || element.attribute("name").is_none() {
        return Ok(None);
    }
    let name = element.declared_name()?;
    Ok(match element.name.local() {
        "attribute-set" => Some(Symbol::AttributeSet(name)),
        "function" => Some(Symbol::Function(name, leading(&element.children, "param").0.len())),
        "mode" => Some(Symbol::Mode(Some(name))),
        "param" | "variable" => Some(Symbol::Variable(name)),
        "template" => Some(Symbol::Template(name)),
        _ => None,
    })
}

fn is_parameter(component: &Component) -> bool {
    component.element().is_some_and(|element| element.is("param"))
}
