//! Static expressions, which run while the stylesheet is read: `use-when`, shadow attributes and static variables.

use std::mem;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Inherited, Loader};
use crate::ir::{Draft, Expr, Routine, RoutineKind, Span};
use crate::model::{Error, ErrorKind, Item, Node, QName, Result, Sequence, SequenceType, Signature, Text};
use crate::runtime::{self, Instance};
use crate::xslt::compiler::Compiler;
use crate::xslt::components::{Symbol, Target};
use crate::xslt::element::{Attribute, Element};
use crate::xslt::instructions::variables::{self, Argument};
use crate::xslt::scope::Names;
use crate::{opt, plan::Executable};

/// The static variables that a package has declared so far.
#[derive(Default)]
pub struct Statics {
    names: Names,
    /// The latest declaration of each name, with the `levels` that were open there.
    declarations: FxHashMap<QName, (Arc<Element>, Vec<usize>)>,
}

impl Loader<'_> {
    /// Puts the values of shadow attributes in their places, unless `use-when` says that the element is not wanted.
    pub(super) fn apply_statics(&mut self, element: &mut Element, outer: &Inherited) -> Result<bool> {
        let is_shadow = |attribute: &Attribute| element.is_xslt() && shadowed(attribute).is_some();
        if element.attribute("use-when").is_none() && !element.attributes.iter().any(is_shadow) {
            return Ok(true);
        }
        element.inherited = outer.for_static_expressions(element);
        self.unveil(element, |name| name == "xpath-default-namespace")?;
        element.inherited = outer.for_static_expressions(element);
        self.unveil(element, |name| name == "use-when")?;
        let is_wanted = element.attribute("use-when").is_none()
            || self
                .evaluate(|compiler| {
                    let condition = compiler.expression(element, "use-when")?;
                    compiler.call(element, "fn:boolean", vec![condition])
                })?
                .truth()?;
        // An outermost element keeps its attributes even so.
        if is_wanted || ["stylesheet", "transform", "package"].iter().any(|name| element.is(name)) {
            self.unveil(element, |_| true)?;
        }
        Ok(is_wanted)
    }

    /// Replaces the shadows of the attributes that `is_due` picks.
    fn unveil(&mut self, element: &mut Element, is_due: impl Fn(&str) -> bool) -> Result<()> {
        let due = |(place, attribute): (usize, &Attribute)| {
            shadowed(attribute).filter(|name| is_due(name)).map(|name| (place, QName::unqualified(name)))
        };
        while element.is_xslt()
            && let Some((place, name)) = element.attributes.iter().enumerate().find_map(due)
        {
            let mut attribute = element.attributes.remove(place);
            let value = self.evaluate(|compiler| compiler.value_template(element, &attribute.value))?;
            attribute.value.replace(value.single().map(Item::string_value).transpose()?.unwrap_or(Text::EMPTY));
            element.attributes.retain(|other| other.name != name);
            element.attributes.push(Attribute { name, ..attribute });
        }
        Ok(())
    }

    /// Gives a top-level variable or parameter its value, if it is static.
    pub(super) fn bind_static(&mut self, mut element: Element) -> Result<Arc<Element>> {
        if element.flag("static") != Some(true) {
            return Ok(Arc::new(element));
        }
        element.inherited = element.inherited.for_static_expressions(&element);
        let (name, value) = (element.declared_name()?, self.static_value(&element)?);
        element.static_value = Some(value.clone());
        let element = Arc::new(element);
        let earlier =
            self.reading.statics.declarations.insert(name.clone(), (element.clone(), self.reading.levels.clone()));
        if let Some((earlier, levels)) = earlier {
            // Only what a level imports after its own declaration ranks lower, and leaves that one in force.
            if self.reading.levels.len() > levels.len() && self.reading.levels.starts_with(&levels) {
                self.reading.statics.declarations.insert(name, (earlier, levels));
                return Ok(element);
            }
            if levels != self.reading.levels && !self.are_consistent(&earlier, &element)? {
                return Err(
                    element.error("XTSE3450", format!("${name} contradicts a static variable that it overrides"))
                );
            }
        }
        self.reading.statics.names.components.declare(Symbol::Variable(name), Target::Constant(value), None);
        Ok(element)
    }

    fn static_value(&mut self, element: &Element) -> Result<Sequence> {
        let has_content = !element.children.is_empty();
        if element.attribute("select").is_none() && (has_content || element.is("variable")) {
            return Err(element.error("XTSE0010", "a static variable takes its value from a select attribute alone"));
        }
        if element.token("visibility").is_some_and(|visibility| visibility != "private") {
            return Err(element.required("visibility")?.invalid("private for a static variable"));
        }
        let (name, options) = (element.declared_name()?, self.options);
        let supplied = options.parameters.iter().rev().find(|(known, _)| *known == name);
        self.evaluate(|compiler| {
            if element.is("variable") {
                return variables::value(compiler, element, "XTTE0570");
            }
            let is_supplied = Expr::constant(supplied.is_some(), element.span);
            let value = Expr::constant(supplied.map(|(_, value)| value.clone()).unwrap_or_default(), element.span);
            // A default that is not needed is not compiled, as it may name variables that are not declared yet.
            if supplied.is_some() && !has_content && element.flag("required") != Some(true) {
                return Ok(value.converted(variables::check(element, compiler.declared_type(element)?, "XTTE0590")?));
            }
            variables::parameter(compiler, element, Argument { is_supplied, value }, "XTDE0050")
        })
    }

    fn are_consistent(&mut self, earlier: &Element, later: &Element) -> Result<bool> {
        let values = [earlier, later].map(|element| element.static_value.clone().unwrap_or_default());
        if earlier.name != later.name
            || values.iter().flat_map(Sequence::iter).any(|item| matches!(item, Item::Function(_)))
        {
            return Ok(false);
        }
        let arguments = values.map(|value| Expr::constant(value, later.span)).into();
        self.evaluate(|compiler| compiler.call(later, "fn:deep-equal", arguments))?.truth()
    }

    /// Runs what `lower` writes, as a program of its own. Any failure is a static error.
    fn evaluate(&mut self, lower: impl FnOnce(&mut Compiler) -> Result<Expr>) -> Result<Sequence> {
        let mut compiler = Compiler::new(Draft::default(), self.builtins, self.reader.environment);
        compiler.draft.program.sources = self.sources.clone();
        compiler.names = mem::take(&mut self.reading.statics.names);
        compiler.names.extensions = self.reader.environment.compile.functions.clone();
        compiler.names.is_static = true;
        compiler.draft.errors = self.scratch.errors.clone();
        let (count, body) = (compiler.draft.errors.count(), lower(&mut compiler));
        let Compiler { mut draft, names, .. } = compiler;
        self.reading.statics.names = names;
        let body = body?;
        // What has only been patched up is not run.
        draft.errors.check_since(count)?;

        let signature = Signature { parameters: Vec::new(), result: SequenceType::ANY };
        let label = "a static expression".to_owned();
        let entry = draft.add_routine(Routine::declared(RoutineKind::Auxiliary, None, label, signature, Span::NONE));
        draft.define(entry, Vec::new(), body);
        let instance = Instance {
            program: Arc::new(Executable::new(draft, opt::Options::default())),
            context_item: None,
            parameters: Vec::new(),
        };
        runtime::run(Arc::new(instance), self.reader.environment, |machine| machine.call(entry, [])).map_err(as_static)
    }
}

/// Whether any element in this node's tree may have `use-when` or a shadow attribute.
pub(super) fn may_occur_in(module: &Node) -> bool {
    module.names_in_tree().any(|name| name.local() == "use-when" || name.local().starts_with('_'))
}

/// The name of the attribute that this one stands for.
fn shadowed(attribute: &Attribute) -> Option<&str> {
    let name = attribute.name.local().strip_prefix('_')?;
    (attribute.name.uri().is_empty() && !name.starts_with('_')).then_some(name)
}

fn as_static(error: Error) -> Error {
    if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Cancelled) {
        error
    } else {
        error.with_kind(ErrorKind::Static)
    }
}
