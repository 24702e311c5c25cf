//! The state of one compilation, and its door to the XPath compiler.

use std::mem;
use std::rc::Rc;
use std::sync::Arc;

use super::declarations::Declared;
use super::element::{Attribute, Element};
use super::instructions::Iteration;
use super::load::Bodies;
use super::salvage::Salvage;
use super::scope::Names;
use super::syntaxes::Syntaxes;
use super::written::Written;
use crate::ir::{Draft, Expr, Focus, Span, StaticContext, Variable};
use crate::model::{Namespaces, QName, Result, SequenceType};
use crate::runtime::Environment;
use crate::xpath::{self, Builtins, Context};

pub struct Compiler<'a> {
    pub draft: Draft,
    builtins: &'static Builtins,
    pub environment: &'a Environment,
    pub names: Names,
    pub declared: Declared,
    /// `None` where the focus is known to be absent.
    pub focus: Option<Focus>,
    /// The innermost `xsl:iterate`.
    pub iteration: Option<Rc<Iteration>>,
    /// Whether the instruction at hand lies within a streamable `xsl:source-document`.
    pub is_streamable: bool,
    /// `None` for a static expression.
    pub bodies: Option<Bodies<'a>>,
    pub salvage: Salvage,
    syntaxes: Syntaxes,
}

/// A variable with its value, for the front of some body.
pub type Binding = (Variable, Expr);

impl<'a> Compiler<'a> {
    pub fn new(draft: Draft, builtins: &'static Builtins, environment: &'a Environment) -> Self {
        Self {
            draft,
            builtins,
            environment,
            names: Names::new(&environment.compile.functions),
            declared: Declared::default(),
            focus: None,
            iteration: None,
            is_streamable: false,
            bodies: None,
            salvage: Salvage::default(),
            syntaxes: Syntaxes::default(),
        }
    }

    /// The context of the expressions on an element.
    pub fn context(&mut self, element: &Element) -> Context<'_> {
        let static_context = self.static_context(element);
        Context { draft: &mut self.draft, builtins: self.builtins, static_context, focus: self.focus }
    }

    fn static_context(&self, element: &Element) -> Arc<StaticContext> {
        let static_context = &element.inherited.static_context;
        let Names { decimal_formats, library, .. } = &self.names;
        if decimal_formats.is_none() && library.is_none() {
            return static_context.clone();
        }
        let decimal_formats = decimal_formats.as_ref().unwrap_or(&static_context.decimal_formats).clone();
        Arc::new(StaticContext { decimal_formats, library: library.clone(), ..StaticContext::clone(static_context) })
    }

    /// Runs `job` with an XPath compiler for a text on or in `element`.
    pub fn with_xpath<T>(
        &mut self,
        element: &Element,
        text: &Written,
        job: impl FnOnce(&mut xpath::Compiler) -> Result<T>,
    ) -> Result<T> {
        self.with_xpath_in(self.static_context(element), element.node.namespaces(), &|offset| text.span(offset), job)
    }

    /// The same for any text. `namespaces` are for names that are computed, and `span` places an offset in the text.
    pub fn with_xpath_in<T>(
        &mut self,
        static_context: Arc<StaticContext>,
        namespaces: &Namespaces,
        span: &dyn Fn(usize) -> Span,
        job: impl FnOnce(&mut xpath::Compiler) -> Result<T>,
    ) -> Result<T> {
        self.names.current = self.focus.map(|focus| focus.item);
        self.names.is_compatible = static_context.compatible;
        if self.names.namespaces.identity() != namespaces.identity() {
            self.names.namespaces = namespaces.clone();
        }
        let context = Context { draft: &mut self.draft, builtins: self.builtins, static_context, focus: self.focus };
        job(&mut xpath::Compiler::new(context, &mut self.names, span))
    }

    /// The expression in a required attribute.
    pub fn expression(&mut self, element: &Element, attribute: &str) -> Result<Expr> {
        self.lower_attribute(element, attribute).or_else(|error| self.context(element).stand_in(error, element.span))
    }

    fn lower_attribute(&mut self, element: &Element, attribute: &str) -> Result<Expr> {
        let Attribute { value, syntax, .. } = element.required(attribute)?;
        // A tree that was shared would report its faults only once.
        if self.draft.errors.recovers() {
            return self.with_xpath(element, value, |xpath| xpath.compile(&value.text));
        }
        if let Some(syntax) = syntax.get() {
            return self.with_xpath(element, value, |xpath| xpath.lower(syntax));
        }
        let namespaces = &element.inherited.static_context.namespaces;
        let mut syntaxes = mem::take(&mut self.syntaxes);
        let lowered = self.with_xpath(element, value, |xpath| {
            let syntax = syntaxes.get_or_parse(&value.text, namespaces, || xpath.parse(&value.text))?;
            xpath.lower(&syntax)
        });
        self.syntaxes = syntaxes;
        lowered
    }

    pub fn optional_expression(&mut self, element: &Element, attribute: &str) -> Result<Option<Expr>> {
        element.attribute(attribute).map(|_| self.expression(element, attribute)).transpose()
    }

    /// The type in the `as` attribute, or else `item()*`.
    pub fn declared_type(&mut self, element: &Element) -> Result<SequenceType> {
        let Some(attribute) = element.attribute("as") else { return Ok(SequenceType::ANY) };
        self.with_xpath(element, &attribute.value, |xpath| xpath.sequence_type(&attribute.value.text)).or_else(
            |error| {
                self.draft.errors.report(error)?;
                self.draft.errors.excuse(attribute.node.location());
                Ok(SequenceType::ANY)
            },
        )
    }

    /// A call of a built-in, such as `op:simple-content`, on behalf of an element.
    pub fn call(&mut self, element: &Element, name: &str, arguments: Vec<Expr>) -> Result<Expr> {
        self.context(element).call(name, arguments, element.span)
    }

    /// The item, position and size as they are passed on: empty if the focus is absent.
    pub fn focus_arguments(&self, span: Span) -> [Expr; 3] {
        Focus::arguments(self.focus, span)
    }

    pub fn with_focus<T>(&mut self, focus: Option<Focus>, job: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::replace(&mut self.focus, focus);
        let result = job(self);
        self.focus = outer;
        result
    }

    /// Lowers a body that has the item in a variable as its whole focus.
    pub fn with_single_focus(
        &mut self,
        item: Variable,
        span: Span,
        body: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let focus = Focus { item, ..self.draft.focus() };
        let ones = [focus.position, focus.size].map(|variable| (variable, Expr::constant(1_i64, span)));
        Ok(let_all(ones.into(), self.with_focus(Some(focus), body)?))
    }

    /// Runs `job`, and then forgets the local variables that it has bound.
    pub fn scoped<T>(&mut self, job: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.names.depth();
        let result = job(self);
        self.names.unbind(depth);
        result
    }

    /// A new variable, which has this name until the end of the innermost `scoped`.
    pub fn local(&mut self, name: QName) -> Variable {
        let variable = self.draft.variable();
        self.draft.name(variable, &name);
        self.names.bind(name, variable);
        variable
    }

    /// The same for an `xsl:variable` or an `xsl:param`.
    pub fn declared_local(&mut self, element: &Element, name: QName) -> Variable {
        let variable = self.local(name);
        if let Some(notes) = &mut self.draft.notes {
            notes.locals.push((variable, element.node.clone()));
        }
        variable
    }
}

/// The body under the bindings, each of which sees those before it.
pub fn let_all(bindings: Vec<Binding>, body: Expr) -> Expr {
    bindings.into_iter().rev().fold(body, |body, (variable, value)| Expr::let_in(variable, value, body))
}
