//! Recovery from a faulty instruction or declaration: its parts are still checked, each on its own.

use std::ptr;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::compiler::Compiler;
use super::element::{Attribute, Child, Element};
use super::instructions::{bind_particulars, instruction};
use super::load::doubt;
use super::vocabulary::Definition;
use crate::ir::Expr;
use crate::model::{QName, Result, ns, stack};

#[derive(Default)]
pub struct Salvage {
    /// The instructions that have been lowered. To check them again would double the work at each level.
    lowered: FxHashSet<*const Element>,
    /// How many elements are being salvaged.
    depth: usize,
}

impl Compiler<'_> {
    /// What has been lowered for an instruction or a parameter, or else something to stand in for it.
    #[inline]
    pub fn recovered(&mut self, instruction: &Element, lowered: Result<Expr>) -> Result<Expr> {
        if self.draft.errors.recovers() { self.recover_instruction(instruction, lowered) } else { lowered }
    }

    #[cold]
    fn recover_instruction(&mut self, element: &Element, lowered: Result<Expr>) -> Result<Expr> {
        let errors = self.draft.errors.clone();
        self.salvage.lowered.insert(element);
        // These cannot find an `xsl:iterate` that is being salvaged.
        if self.salvage.depth > 0 && (element.is("break") || element.is("next-iteration")) {
            errors.excuse(element.node.location());
        }
        let lowered = errors.recover(lowered)?;
        // An instruction passes over the children that it does not expect.
        if lowered.is_none() || errors.is_excused(element.node.location()) {
            self.salvage(element)?;
        }
        Ok(lowered.unwrap_or_else(|| Expr::empty(element.span)))
    }

    /// Reports the error of a declaration, and checks its parts once all names are known.
    pub fn recover_declaration(&mut self, declaration: &Arc<Element>, outcome: Result<()>) -> Result<()> {
        if self.draft.errors.recover(outcome)?.is_none() {
            doubt(&self.draft.errors, &declaration.node);
            let declaration = declaration.clone();
            self.defer(move |compiler| compiler.salvage(&declaration));
        }
        Ok(())
    }

    /// Checks the attributes and the children of an element, with no regard to what it makes of them.
    pub fn salvage(&mut self, element: &Element) -> Result<()> {
        self.salvage.depth += 1;
        let outcome = self.scoped(|compiler| {
            if element.is("catch") {
                bind_particulars(compiler);
            } else if element.is("accumulator-rule") {
                compiler.local(QName::unqualified("value"));
            }
            element.attributes.iter().try_for_each(|attribute| compiler.salvage_attribute(element, attribute))?;
            element.children.iter().try_for_each(|child| stack::guarded(|| compiler.salvage_child(element, child)))
        });
        self.salvage.depth -= 1;
        outcome
    }

    fn salvage_attribute(&mut self, element: &Element, attribute: &Attribute) -> Result<()> {
        let (name, value) = (attribute.name.local(), &attribute.value);
        if !element.defines(attribute) {
            let is_copied = !element.is_xslt() && attribute.name.uri() != ns::XSL;
            return if is_copied { self.value_template(element, value).map(drop) } else { Ok(()) };
        }
        let is_understood = match element.definition {
            Some(definition) => definition.attribute(name).is_some(),
            None => matches!(name, "select" | "test" | "match") && !element.inherited.is_forwards(),
        };
        let has_templates = element.definition.is_some_and(Definition::is_instruction) || element.is("sort");
        match name {
            _ if !is_understood => Ok(()),
            "select" | "test" | "value" | "key" | "group-by" | "group-adjacent" | "initial-value" | "xpath"
            | "context-item" | "namespace-context" | "with-params" | "for-each-item" | "for-each-source" => {
                self.expression(element, name).map(drop)
            }
            "use" if element.is("key") => self.expression(element, name).map(drop),
            "match" | "count" | "from" | "group-starting-with" | "group-ending-with" => {
                let item = self.draft.variable();
                self.pattern(element, attribute)?.matches(self, item).map(drop)
            }
            "as" => self.declared_type(element).map(drop),
            "use-attribute-sets" => {
                let outcome = self.after_attribute_sets(element, Expr::empty(element.span));
                self.draft.errors.recover(outcome).map(drop)
            }
            "name" if ["call-template", "param", "variable", "with-param"].iter().any(|local| element.is(local)) => {
                self.draft.errors.recover(element.declared_name()).map(drop)
            }
            "mode" | "use-when" => Ok(()),
            // Outside value templates, braces stand only in expanded names.
            _ if has_templates && !value.text.contains("Q{") => self.value_template(element, value).map(drop),
            _ => Ok(()),
        }
    }

    fn salvage_child(&mut self, parent: &Element, child: &Child) -> Result<()> {
        let element: &Element = match child {
            Child::Text(text) => return self.text_value(parent, text).map(drop),
            Child::Element(element) => element,
        };
        let binds = element.is("variable") || element.is("param");
        let is_instruction = element.definition.is_some_and(Definition::is_instruction) && !element.is("fallback");
        match self.salvage.lowered.contains(&ptr::from_ref(element)) {
            true => {}
            false if element.is("variable") => return self.local_variable(element).map(drop),
            false if is_instruction => drop(instruction(self, element)?),
            false => self.salvage(element)?,
        }
        match element.declared_name() {
            Ok(name) if binds => _ = self.local(name),
            Err(_) if binds => doubt(&self.draft.errors, &element.node),
            _ => {}
        }
        Ok(())
    }
}
