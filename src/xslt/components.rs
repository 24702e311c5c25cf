//! The one table through which the names of a stylesheet's components are resolved.

use std::cell::Cell;
use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::element::Element;
use super::load::Declaration;
use crate::ir::{GlobalId, ModeId, RoutineId};
use crate::model::{Collector, Error, QName, Result, Sequence, ns};

/// A name together with the kind of thing that it names.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Symbol {
    Template(QName),
    Function(QName, usize),
    Variable(QName),
    AttributeSet(QName),
    Key(QName),
    Accumulator(QName),
    /// `None` is the unnamed mode.
    Mode(Option<QName>),
}

#[derive(Clone)]
pub enum Target {
    /// A static variable.
    Constant(Sequence),
    Routine(RoutineId),
    Global(GlobalId),
    Mode(ModeId),
}

#[derive(Clone)]
pub struct Component {
    pub target: Target,
    /// Its own code, if `target` is a relay that another package can point elsewhere.
    pub relayed: Option<Target>,
    /// The one with the highest import precedence. `None` for a mode, which may have none or several.
    pub declaration: Option<Declaration>,
    /// The further declarations with that precedence: errors, unless a higher one follows.
    rivals: Vec<Arc<Element>>,
}

#[derive(Default)]
pub struct Components {
    by_symbol: FxHashMap<Symbol, Component>,
    /// `xsl:original`, and whether anything has asked for it.
    lent: Option<(Symbol, Component, Cell<bool>)>,
}

impl Symbol {
    pub fn name(&self) -> Option<&QName> {
        match self {
            Self::Template(name) | Self::Function(name, _) | Self::Variable(name) | Self::AttributeSet(name) => {
                Some(name)
            }
            Self::Key(name) | Self::Accumulator(name) => Some(name),
            Self::Mode(name) => name.as_ref(),
        }
    }

    /// Marks an error that says that there is no such component.
    pub fn missed(&self, error: Error) -> Error {
        self.name().into_iter().fold(error, Error::for_want_of)
    }

    /// The same kind of component under another name.
    pub fn renamed(&self, name: QName) -> Self {
        match self {
            Self::Template(_) => Self::Template(name),
            Self::Function(_, arity) => Self::Function(name, *arity),
            Self::Variable(_) => Self::Variable(name),
            Self::AttributeSet(_) => Self::AttributeSet(name),
            // These are never overridden.
            Self::Mode(_) | Self::Key(_) | Self::Accumulator(_) => self.clone(),
        }
    }
}

impl Component {
    /// Whether it is declared twice.
    pub fn is_disputed(&self) -> bool {
        !self.rivals.is_empty()
    }

    pub fn own_code(&self) -> &Target {
        self.relayed.as_ref().unwrap_or(&self.target)
    }

    pub fn element(&self) -> Option<&Element> {
        Some(&self.declaration.as_ref()?.element)
    }
}

impl Components {
    /// Declarations must arrive by ascending import precedence.
    pub fn declare(&mut self, symbol: Symbol, target: Target, declaration: Option<&Declaration>) {
        let mut rivals = Vec::new();
        if let (Some(earlier), Some(later)) = (self.by_symbol.get_mut(&symbol), declaration)
            && earlier.declaration.as_ref().is_some_and(|earlier| earlier.precedence() == later.precedence())
        {
            rivals = std::mem::take(&mut earlier.rivals);
            rivals.push(later.element.clone());
        }
        self.by_symbol.insert(symbol, Component { target, relayed: None, declaration: declaration.cloned(), rivals });
    }

    /// Enters a component of another package.
    pub fn insert(&mut self, symbol: Symbol, component: Component) {
        self.by_symbol.insert(symbol, component);
    }

    /// Lets a name that is written out, but no search or list, find a component for a while.
    pub fn lend(&mut self, alias: Symbol, component: Component) {
        self.lent = Some((alias, component, Cell::new(false)));
    }

    /// Ends the loan, and tells whether it was used.
    pub fn take_back(&mut self) -> bool {
        self.lent.take().is_some_and(|(.., is_used)| is_used.get())
    }

    /// Reports the names that are declared twice.
    pub fn check_unique(&self, errors: &Collector) -> Result<()> {
        let mut disputed: Vec<_> = self.iter().filter(|(_, component)| component.is_disputed()).collect();
        disputed.sort_by_key(|(_, component)| component.rivals.last().map(|rival| rival.span));
        for (symbol, component) in disputed {
            let code = match symbol {
                Symbol::Template(_) | Symbol::AttributeSet(_) | Symbol::Key(_) => "XTSE0660",
                Symbol::Accumulator(_) => "XTSE3350",
                Symbol::Function(..) => "XTSE0770",
                Symbol::Variable(_) => "XTSE0630",
                Symbol::Mode(_) => "XTSE0545",
            };
            for rival in component.rivals.iter().rev() {
                errors
                    .report(rival.error(code, format!("{symbol} is declared twice with the same import precedence")))?;
            }
        }
        Ok(())
    }

    pub fn get(&self, symbol: &Symbol) -> Option<&Component> {
        match &self.lent {
            Some((alias, component, is_used)) if alias == symbol => {
                is_used.set(true);
                Some(component)
            }
            _ => self.by_symbol.get(symbol),
        }
    }

    pub fn target(&self, symbol: &Symbol) -> Option<Target> {
        self.get(symbol).map(|component| component.target.clone())
    }

    pub fn routine(&self, symbol: &Symbol) -> Option<RoutineId> {
        if let Target::Routine(routine) = self.target(symbol)? { Some(routine) } else { None }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Symbol, &Component)> {
        self.by_symbol.iter()
    }
}

/// The namespaces in which a stylesheet may declare nothing.
pub const RESERVED: [&str; 9] = {
    use ns::{ARRAY, ERR, FN, MAP, MATH, XML, XS, XSL};
    [XSL, FN, MATH, MAP, ARRAY, XML, XS, ERR, "http://www.w3.org/2001/XMLSchema-instance"]
};

/// Checks a name that `element` gives to something.
pub fn unreserved(element: &Element, name: QName) -> Result<QName> {
    let is_initial = element.is("template") && name.is(ns::XSL, "initial-template");
    if RESERVED.contains(&name.uri()) && !is_initial && !element.inherited.is_xslt1() {
        return Err(element.error("XTSE0080", format!("{name} is in a reserved namespace")));
    }
    Ok(name)
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Template(name) => write!(out, "template {name}"),
            Self::Function(name, arity) => write!(out, "{name}#{arity}"),
            Self::Variable(name) => write!(out, "${name}"),
            Self::AttributeSet(name) => write!(out, "attribute set {name}"),
            Self::Key(name) => write!(out, "key {name}"),
            Self::Accumulator(name) => write!(out, "accumulator {name}"),
            Self::Mode(Some(name)) => write!(out, "mode {name}"),
            Self::Mode(None) => out.write_str("the unnamed mode"),
        }
    }
}
