//! Patterns: parsed as expressions, checked against their own grammar, and lowered to tests on one item.

mod grammar;
mod matcher;
pub mod shape;

use std::sync::Arc;

use matcher::Matcher;
use rustc_hash::FxHashMap;

use super::compiler::Compiler;
use super::element::{Attribute, Element};
use crate::ir::{Expr, Focus, Routine, RoutineId, RoutineKind, Variable};
use crate::model::{ItemType, NameTest, NodeTest, Occurrence, Result, SequenceType, Signature};
use crate::xpath::syntax::{Form, Syntax};

/// Each alternative's guard is called after so many bytes of the whole pattern.
const LONGEST_LABEL: usize = 200;

pub struct Pattern<'a> {
    element: &'a Element,
    attribute: &'a Attribute,
    syntax: Arc<Syntax>,
}

/// A part of a pattern that makes a template rule of its own.
pub struct Branch<'a> {
    /// What every matching item passes; `None` if it need not be a node.
    pub test: Option<NodeTest>,
    pub priority: f64,
    alternatives: Vec<&'a Syntax>,
}

impl Compiler<'_> {
    pub fn pattern<'a>(&mut self, element: &'a Element, attribute: &'a Attribute) -> Result<Pattern<'a>> {
        let syntax = self.with_xpath(element, &attribute.value, |xpath| {
            let parse = || xpath.parse(&attribute.value.text).map(Arc::new);
            let syntax =
                attribute.syntax.get().cloned().map_or_else(parse, Ok).map_err(|error| match error.code() {
                    Some("XPST0003") => error.with_code("XTSE0340"),
                    _ => error,
                })?;
            grammar::check(&syntax).map_err(|(error, part)| {
                let span = xpath.span(part);
                xpath.context.located(error, span)
            })?;
            Ok(syntax)
        });
        let any_item = || Arc::new(Syntax::new(Form::ContextItem, 0, 0..0));
        let syntax = self.draft.errors.recover(syntax)?.unwrap_or_else(any_item);
        Ok(Pattern { element, attribute, syntax })
    }
}

impl Pattern<'_> {
    /// What every matching item passes; `None` if it need not be a node.
    pub fn test(&self) -> Option<NodeTest> {
        shape::test(&self.syntax)
    }

    /// The rules of a template that has this `priority`, or else the default ones.
    pub fn branches(&self, priority: Option<f64>) -> Vec<Branch<'_>> {
        let branch = |syntax| Branch {
            test: shape::test(syntax),
            priority: priority.unwrap_or_else(|| shape::default_priority(syntax)),
            alternatives: vec![syntax],
        };
        let branches = shape::alternatives(&self.syntax).into_iter().map(branch).collect();
        // With a priority the pattern is one rule, which `xsl:next-match` must not meet twice.
        if priority.is_none() {
            branches
        } else {
            one_for_each_name(branches).unwrap_or_else(|| vec![branch(&*self.syntax)])
        }
    }

    /// A routine that decides for an item that has passed the branch's test, unless that test is all.
    pub fn guard(&self, compiler: &mut Compiler, branch: &Branch) -> Result<Option<RoutineId>> {
        let item = compiler.draft.variable();
        let rest = |matcher: &mut Matcher| match branch.alternatives[..] {
            [only] => matcher.beyond_test(only, item),
            _ => matcher.matches_any(&branch.alternatives, item).map(Some),
        };
        let Some(body) = self.lower(compiler, item, rest)? else { return Ok(None) };
        let required = branch.test.clone().map_or(ItemType::Any, ItemType::Node);
        let parameters = vec![SequenceType { item: required, occurrence: Occurrence::One }];
        let signature = Signature { parameters, result: SequenceType::ANY };
        let (text, span) = (self.attribute.value.trimmed(), self.attribute.value.start());
        let (shown, rest) = text.split_at(text.floor_char_boundary(LONGEST_LABEL));
        let label = format!("the pattern {shown}{}", if rest.is_empty() { "" } else { "..." });
        let routine =
            compiler.draft.add_routine(Routine::declared(RoutineKind::Auxiliary, None, label, signature, span));
        compiler.draft.define(routine, vec![item], body);
        Ok(Some(routine))
    }

    /// Whether the one item in a variable matches, as a boolean. An error counts as no match.
    pub fn matches(&self, compiler: &mut Compiler, item: Variable) -> Result<Expr> {
        let condition = self.lower(compiler, item, |matcher| matcher.matches_safely(&self.syntax, item).map(Some))?;
        Ok(condition.unwrap_or_else(|| Expr::constant(true, self.element.span)))
    }

    fn lower(
        &self,
        compiler: &mut Compiler,
        item: Variable,
        job: impl FnOnce(&mut Matcher) -> Result<Option<Expr>>,
    ) -> Result<Option<Expr>> {
        // This focus is only for `current()`: the matcher gives each expression its own.
        let (focus, value) = (Focus { item, ..compiler.draft.focus() }, &self.attribute.value);
        compiler.names.is_in_pattern = true;
        let lowered = compiler.with_focus(Some(focus), |compiler| {
            compiler.with_xpath(self.element, value, |xpath| job(&mut Matcher { xpath, span: value.start() }))
        });
        compiler.names.is_in_pattern = false;
        lowered
    }
}

/// Joins the branches that test for the same name, so that no node passes two tests. `None` if one tests for no name.
fn one_for_each_name(branches: Vec<Branch>) -> Option<Vec<Branch>> {
    let (mut joined, mut places) = (Vec::<Branch>::new(), FxHashMap::default());
    for branch in branches {
        let Some(NodeTest::Named(kind, NameTest::Name(name))) = &branch.test else { return None };
        let place = *places.entry((*kind, name.id())).or_insert(joined.len());
        match joined.get_mut(place) {
            Some(earlier) => earlier.alternatives.extend(branch.alternatives),
            None => joined.push(branch),
        }
    }
    Some(joined)
}
