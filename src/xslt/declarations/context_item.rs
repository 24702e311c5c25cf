//! `xsl:context-item` and `xsl:global-context-item`: what a template or a stylesheet asks of its context item.

use crate::ir::{Expr, Focus, Kind};
use crate::model::{Error, Item, Node, Occurrence, Result, SequenceType};
use crate::xslt::compiler::Compiler;
use crate::xslt::element::Element;
use crate::xslt::instructions::failure;
use crate::xslt::load::Declaration;

#[derive(Clone, PartialEq)]
pub enum ContextItem {
    /// Any that is supplied is hidden.
    Absent,
    /// One item of a type, or at most one.
    Typed(SequenceType),
}

impl ContextItem {
    /// `conflict` is the error for a type on an item that is absent.
    fn read(compiler: &mut Compiler, element: &Element, conflict: &str) -> Result<Self> {
        let declared = compiler.declared_type(element)?;
        if let Some(attribute) = element.attribute("as") {
            if element.token("use") == Some("absent") {
                return Err(attribute.error(conflict, "a context item that is absent cannot have a type"));
            }
            if declared.occurrence != Occurrence::One {
                return Err(attribute.invalid("an item type"));
            }
        }
        Ok(match element.token("use") {
            Some("absent") => Self::Absent,
            Some("required") => Self::Typed(SequenceType { occurrence: Occurrence::One, ..declared }),
            _ => Self::Typed(SequenceType { occurrence: Occurrence::Optional, ..declared }),
        })
    }

    /// The global context item of a run that was given `item`.
    pub fn admit(&self, item: Option<Item>) -> Result<Option<Item>> {
        let Self::Typed(required) = self else { return Ok(None) };
        match item {
            None if !required.occurrence.allows_zero() => {
                Err(Error::dynamic("XTDE3086", "the stylesheet requires a global context item")
                    .with_help("give it an input document"))
            }
            Some(item) if !required.item.matches(&item) => {
                let message = format!("the global context item must be {}, not {}", required.item, item.describe());
                Err(Error::dynamic("XTTE0590", message))
            }
            item => Ok(item),
        }
    }
}

pub fn declare_global(compiler: &mut Compiler, declaration: &Declaration) -> Result<()> {
    let element = &declaration.element;
    let wanted = ContextItem::read(compiler, element, "XTSE3089")?;
    if compiler.declared.linkage.is_library && element.token("use") == Some("required") {
        return Err(element.error("XTTE0590", "a library package has no global context item"));
    }
    let is_twin = |node: &Node| node.name() == Some(&element.name);
    if element.node.parent().is_some_and(|module| module.children().filter(is_twin).count() > 1) {
        return Err(element.error("XTSE3087", "a module can declare the global context item only once"));
    }
    if *compiler.declared.context_item.get_or_insert_with(|| wanted.clone()) != wanted {
        return Err(element.error("XTSE3087", "two modules disagree about the global context item"));
    }
    Ok(())
}

/// The body of a template, which `lower` makes, under the template's `xsl:context-item`.
pub fn template_body(
    compiler: &mut Compiler,
    template: &Element,
    focus: Focus,
    lower: impl FnOnce(&mut Compiler) -> Result<Expr>,
) -> Result<Expr> {
    let Some(element) = template.elements().next().filter(|first| first.is("context-item")) else {
        return compiler.with_focus(Some(focus), lower);
    };
    if let Some(second) = template.elements().skip(1).find(|child| child.is("context-item")) {
        return Err(second.error("XTSE0010", "a template can have only one xsl:context-item"));
    }
    let required = match ContextItem::read(compiler, element, "XTSE3088")? {
        ContextItem::Typed(required) => required,
        ContextItem::Absent if template.attribute("name").is_some() => return compiler.with_focus(None, lower),
        ContextItem::Absent => return Err(element.required("use")?.invalid("required in a template without a name")),
    };
    let span = element.span;
    let presence = SequenceType { occurrence: required.occurrence, ..SequenceType::ANY };
    let mistyped = failure("XTTE0590", format!("the context item of the template must be {}", required.item), span);
    let absent = failure("XTTE3090", "the template requires a context item", span);
    let body = compiler.with_focus(Some(focus), lower)?;
    Ok([(required, mistyped), (presence, absent)].into_iter().fold(body, |body, (required, error)| {
        let is_met = Expr::new(Kind::InstanceOf(Box::new((Expr::local(focus.item, span), required))), span);
        Expr::conditional(is_met, body, error, span)
    }))
}
