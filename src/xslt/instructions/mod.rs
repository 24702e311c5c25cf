//! Sequence constructors, and the table that dispatches their instructions.

mod calls;
mod control;
mod copy;
mod emptiness;
mod evaluate;
mod groups;
mod iterate;
mod literal;
mod maps;
mod merge;
mod message;
mod nodes;
mod number;
mod recovery;
mod result_document;
mod sort;
mod text;
pub mod tunnel;
pub mod variables;

use std::mem;

pub use iterate::Iteration;
pub use nodes::{document_node, element_node};
pub use recovery::bind_particulars;

use super::compiler::{Binding, Compiler};
use super::components::unreserved;
use super::element::{Child, Element};
use super::load::doubt;
use super::vocabulary::Definition;
use super::xslt1::{effects, repair};
use crate::ir::{Expr, Kind, Span};
use crate::model::{Error, Result, stack};

pub fn instruction(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let lower = match element.name.local() {
        _ if element.inherited.is_extension(element.name.uri()) => extension,
        _ if !element.is_xslt() => literal::element,
        _ if element.definition.is_none() => unknown,
        "analyze-string" => groups::analyze_string,
        "apply-imports" => calls::apply_imports,
        "apply-templates" => calls::apply_templates,
        "assert" => message::assert,
        "attribute" => nodes::attribute,
        "break" => iterate::leave,
        "call-template" => calls::call_template,
        "choose" => control::choose,
        "comment" => nodes::comment,
        "copy" => copy::shallow,
        "copy-of" => copy::deep,
        "document" => nodes::document,
        "element" => nodes::element,
        "evaluate" => evaluate::evaluate,
        "for-each" => control::for_each,
        "for-each-group" => groups::for_each_group,
        "fork" => control::fork,
        "func:result" => super::exslt::functions::result,
        "if" => control::conditional,
        "iterate" => iterate::iterate,
        "map" => maps::map,
        "map-entry" => maps::entry,
        "merge" => merge::merge,
        "message" => message::message,
        "namespace" => nodes::namespace,
        "next-iteration" => iterate::next_iteration,
        "next-match" => calls::next_match,
        "number" => number::number,
        "perform-sort" => sort::perform_sort,
        "processing-instruction" => nodes::processing_instruction,
        "redirect:close" | "redirect:open" | "redirect:write" => result_document::result_document,
        "result-document" | "exsl:document" => result_document::result_document,
        "sequence" | "on-empty" | "on-non-empty" => control::sequence,
        "source-document" => control::source_document,
        "text" => text::text,
        "try" => recovery::attempt,
        "value-of" => text::value_of,
        "where-populated" => emptiness::where_populated,
        _ => unknown,
    };
    let outer = mem::replace(&mut compiler.draft.errors.is_lenient, element.inherited.is_xslt1());
    let lowered = stack::guarded(|| lower(compiler, element));
    compiler.draft.errors.is_lenient = outer;
    let lowered = compiler.postpone(element, lowered);
    compiler.recovered(element, lowered)
}

/// What a child of a sequence constructor stands for.
enum Lowered {
    Items(Expr),
    Variable(Binding),
}

impl Compiler<'_> {
    /// All the children of an element, as a sequence constructor.
    pub fn content(&mut self, element: &Element) -> Result<Expr> {
        self.sequence_constructor(element, &element.children)
    }

    /// Some of the children of `parent`. A variable is in scope for those that follow it.
    pub fn sequence_constructor(&mut self, parent: &Element, children: &[Child]) -> Result<Expr> {
        let significant = children.iter().filter(|child| !child.is("fallback"));
        self.scoped(|compiler| {
            if children.iter().any(emptiness::is_conditional) {
                let lowered = significant.map(|child| Ok((child, compiler.child(parent, child)?)));
                let lowered = lowered.collect::<Result<Vec<_>>>()?;
                return emptiness::assemble(compiler, parent, lowered);
            }
            let (mut items, mut bindings) = (Vec::with_capacity(children.len()), Vec::new());
            for child in significant {
                match compiler.child(parent, child)? {
                    Lowered::Items(more) => items.push(more),
                    Lowered::Variable(binding) => {
                        let forcing = effects::force(compiler, parent, &binding)?;
                        bindings.push((items.len(), binding));
                        items.extend(forcing);
                    }
                }
            }
            for (place, (variable, value)) in bindings.into_iter().rev() {
                let body = joined(items.drain(place..).collect(), parent.span);
                items.push(Expr::let_in(variable, value, body));
            }
            Ok(joined(items, parent.span))
        })
    }

    fn child(&mut self, parent: &Element, child: &Child) -> Result<Lowered> {
        Ok(match child {
            Child::Text(text) => Lowered::Items(text::node(self.text_value(parent, text)?, false)),
            Child::Element(element) if element.is("variable") => Lowered::Variable(self.local_variable(element)?),
            Child::Element(element) => Lowered::Items(instruction(self, element)?),
        })
    }

    /// Lowers an `xsl:variable`, and brings it into scope.
    pub fn local_variable(&mut self, element: &Element) -> Result<Binding> {
        let value = stack::guarded(|| variables::local_value(self, element));
        let value = self.recovered(element, value)?;
        let name = element.declared_name().and_then(|name| unreserved(element, name));
        let Some(name) = self.draft.errors.recover(name)? else {
            doubt(&self.draft.errors, &element.node);
            return Ok((self.draft.variable(), value));
        };
        Ok((self.declared_local(element, name), value))
    }

    /// The `select` attribute or else the content. To have both is the error `code`.
    pub fn select_or_content(&mut self, element: &Element, code: &str) -> Result<Expr> {
        match self.optional_expression(element, "select")? {
            Some(_) if element.has_content() => {
                Err(element.error(code, format!("{} cannot have both a select attribute and content", element.name)))
            }
            Some(select) => Ok(select),
            None => self.content(element),
        }
    }
}

/// The items of all the operands.
pub fn joined(mut operands: Vec<Expr>, span: Span) -> Expr {
    if operands.len() > 1 {
        return Expr::new(Kind::Sequence(operands), span);
    }
    operands.pop().unwrap_or_else(|| Expr::empty(span))
}

/// Raises a dynamic error, if it is reached.
pub fn failure(code: &str, message: impl Into<String>, span: Span) -> Expr {
    Expr::new(Kind::Fail(Error::dynamic(code, message)), span)
}

/// The content of the `xsl:fallback` children, if there are any.
fn fallback(compiler: &mut Compiler, element: &Element) -> Result<Option<Expr>> {
    let fallbacks = element.elements().filter(|child| child.is("fallback"));
    let contents = fallbacks.map(|fallback| compiler.content(fallback)).collect::<Result<Vec<_>>>()?;
    Ok((!contents.is_empty()).then(|| joined(contents, element.span)))
}

fn extension(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let message = format!("the extension instruction {} is not available", element.name);
    Ok(fallback(compiler, element)?.unwrap_or_else(|| failure("XTDE1450", message, element.span)))
}

fn unknown(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    if element.inherited.is_xslt1() && element.definition.is_none() {
        return Ok(fallback(compiler, element)?.unwrap_or_else(|| {
            let mistake = element.error("XTSE0010", format!("XSLT 1.0 has no element {}", element.name));
            compiler.draft.warnings.push(repair::ignored(&mistake));
            Expr::empty(element.span)
        }));
    }
    if element.definition.is_some_and(Definition::is_instruction) {
        return Err(element.unsupported());
    }
    let substitute = if element.inherited.is_forwards() { fallback(compiler, element)? } else { None };
    substitute.ok_or_else(|| {
        doubt(&compiler.draft.errors, &element.node);
        element.error("XTSE0010", format!("{} cannot stand among instructions", element.name))
    })
}
