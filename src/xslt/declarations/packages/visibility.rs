//! Visibilities, and how `xsl:expose` and `xsl:accept` assign them.

use std::sync::Arc;

use Visibility::{Abstract, Final, Hidden, Private, Public};

use crate::model::{Collector, Error, NameTest, Result, lexical};
use crate::xslt::components::Symbol;
use crate::xslt::element::Element;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visibility {
    Public,
    Private,
    Final,
    Abstract,
    Hidden,
}

impl Visibility {
    /// The vocabulary has checked the token.
    pub fn named(token: &str) -> Self {
        match token {
            "public" => Public,
            "final" => Final,
            "abstract" => Abstract,
            "hidden" => Hidden,
            _ => Private,
        }
    }

    /// Whether a using package can see the component.
    pub fn is_offered(self) -> bool {
        !matches!(self, Private | Hidden)
    }

    pub fn is_overridable(self) -> bool {
        matches!(self, Public | Abstract)
    }

    fn may_become(self, other: Self) -> bool {
        self == other || matches!((self, other), (_, Hidden) | (Public, Final | Private) | (Final, Private))
    }
}

/// One token of the `names` of an `xsl:expose` or `xsl:accept`.
pub struct Selector {
    pub element: Arc<Element>,
    pub token: String,
    /// `None` is `*`.
    test: Option<NameTest>,
    arity: Option<usize>,
    visibility: Visibility,
}

/// In document order.
#[derive(Default)]
pub struct Selectors(Vec<Selector>);

impl Selector {
    fn read(element: &Arc<Element>, token: &str) -> Result<Self> {
        let (attribute, kind) = (element.required("names")?, element.token("component"));
        let (name, arity) = match token.rsplit_once('#').map(|(name, arity)| (name, arity.parse())) {
            Some((name, Ok(arity))) => (name, Some(arity)),
            _ => (token, None),
        };
        let visibility = Visibility::named(element.required("visibility")?.value.trimmed());
        let test = element.name_test(attribute, name, "");
        let test = test.map_err(|error| if name.ends_with('*') { error.with_code("XTSE0020") } else { error })?;
        let selector = Self { element: element.clone(), token: token.to_owned(), test, arity, visibility };
        if selector.is_explicit() && kind == Some("*") {
            let code = if element.is("expose") { "XTSE3022" } else { "XTSE3032" };
            return Err(attribute.error(code, format!("with component=\"*\", {token} must be a wildcard")));
        }
        if arity.is_some() && !selector.is_explicit() {
            return Err(attribute.error("XTSE0020", format!("a wildcard cannot have an arity: {token}")));
        }
        Ok(selector)
    }

    fn is_explicit(&self) -> bool {
        matches!(self.test, Some(NameTest::Name(_)))
    }

    /// The error for a selector that finds no component.
    pub fn unmatched(&self, code: &str, message: String) -> Error {
        match (&self.test, self.element.error(code, message)) {
            (Some(NameTest::Name(name)), error) => error.for_want_of(name),
            (_, error) => error,
        }
    }

    pub fn lacks_arity(&self) -> bool {
        self.arity.is_none() && self.element.token("component") == Some("function")
    }

    pub fn matches(&self, symbol: &Symbol) -> bool {
        let (kind, name, arity) = match symbol {
            Symbol::Template(name) => ("template", name, None),
            Symbol::Function(name, arity) => ("function", name, Some(*arity)),
            Symbol::Variable(name) => ("variable", name, None),
            Symbol::AttributeSet(name) => ("attribute-set", name, None),
            Symbol::Mode(Some(name)) => ("mode", name, None),
            Symbol::Mode(None) | Symbol::Key(_) | Symbol::Accumulator(_) => return false,
        };
        self.element.token("component").is_some_and(|wanted| wanted == "*" || wanted == kind)
            && self.test.as_ref().is_none_or(|test| test.matches(name))
            && (self.arity.is_none() || self.arity == arity)
    }
}

impl Selectors {
    pub fn read<'a>(elements: impl Iterator<Item = &'a Arc<Element>>, errors: &Collector) -> Result<Self> {
        let mut selectors = Vec::new();
        for element in elements {
            for token in lexical::tokens(element.token("names").unwrap_or_default()) {
                selectors.extend(errors.recover(Selector::read(element, token))?);
            }
        }
        Ok(Self(selectors))
    }

    /// Those that are not wildcards.
    pub fn explicit(&self) -> impl Iterator<Item = &Selector> {
        self.0.iter().filter(|selector| selector.is_explicit())
    }

    /// The last of the most specific that match, among those that are explicit or give a visibility that `suits`.
    fn best(&self, symbol: &Symbol, suits: impl Fn(Visibility) -> bool) -> Option<&Selector> {
        let counts = |selector: &&Selector| selector.is_explicit() || suits(selector.visibility);
        let matching = self.0.iter().filter(|selector| selector.matches(symbol)).filter(counts);
        matching.max_by_key(|selector| (selector.is_explicit(), selector.test.is_some()))
    }

    /// The visibility that `xsl:expose` and its own declaration give a component, if either does.
    pub fn expose(&self, symbol: &Symbol, declared: Option<Visibility>) -> Result<Option<Visibility>> {
        let Some(selector) = self.best(symbol, |_| declared.is_none()) else { return Ok(declared) };
        let code = match declared {
            Some(declared) if !declared.may_become(selector.visibility) => "XTSE3010",
            None if selector.visibility == Abstract => "XTSE3025",
            _ => return Ok(Some(selector.visibility)),
        };
        Err(selector.element.error(code, format!("the declaration of {symbol} does not allow this visibility")))
    }

    /// The visibility that `xsl:accept` gives a component that a used package offers.
    pub fn accept(&self, symbol: &Symbol, offered: Visibility) -> Result<Visibility> {
        match self.best(symbol, |wanted| offered.may_become(wanted)) {
            Some(selector) if offered.may_become(selector.visibility) => Ok(selector.visibility),
            Some(selector) => Err(selector
                .element
                .error("XTSE3040", format!("the used package does not allow {symbol} this visibility"))),
            None => Ok(if offered == Abstract { Hidden } else { Private }),
        }
    }
}
