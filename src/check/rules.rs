//! Template rules that can never match: for their patterns, for a better rule, or for their modes.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::Vertex;
use super::names::Category;
use super::{Finding, Lint, Scope, Subject, patterns};
use crate::ir::{ModeId, RoutineId};
use crate::limits;
use crate::model::setting::ENTRY_MODE;
use crate::model::{Location, NameId, NameTest, Node, NodeTest, Region};
use crate::xpath::syntax::Form;
use crate::xpath::{self, Syntax};
use crate::xslt::{Attribute, Element, shape};

/// A template that has rules.
struct Template<'a> {
    element: &'a Element,
    pattern: &'a Attribute,
    syntax: Syntax,
    routine: RoutineId,
    precedence: u32,
    /// `None` if each alternative has its default.
    priority: Option<f64>,
}

/// One alternative of a template's pattern.
#[derive(Clone, Copy)]
struct Alternative<'a> {
    template: &'a Template<'a>,
    syntax: &'a Syntax,
    /// Within one import precedence, the greater wins: by priority, and then by being declared later.
    rank: (f64, usize),
}

/// Alternatives by their mode, their import precedence, and what another must share with them to be hidden.
type Index<'a> = FxHashMap<(ModeId, u32, Key<'a>), Vec<Alternative<'a>>>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    /// For a plain path, the one name that it matches, if there is one.
    Name(Option<NameId>),
    /// Any other pattern is only known to cover itself.
    Text(&'a str),
}

pub fn dead(subject: &Subject) -> Vec<Finding> {
    let templates = templates(subject);
    let alternatives: Vec<_> = templates.iter().enumerate().map(|(order, it)| it.alternatives(order)).collect();
    let mut final_ones = Index::default();
    for alternative in alternatives.iter().flatten() {
        let Template { routine, precedence, .. } = *alternative.template;
        if !subject.graph.passes_on(routine) && !subject.mentions.passes_on() {
            let is_plain = patterns::covers(alternative.syntax, alternative.syntax);
            let key = if is_plain { Key::Name(alternative.name()) } else { Key::Text(alternative.text()) };
            for mode in subject.graph.modes(routine) {
                final_ones.entry((*mode, precedence, key)).or_default().push(*alternative);
            }
        }
    }
    let mut findings = unapplied(subject, &templates);
    for alternatives in &alternatives {
        limits::checkpoint();
        let impossible = Vec::from_iter(alternatives.iter().filter_map(|it| impossible(*it)));
        findings.extend(impossible.is_empty().then(|| hidden(subject, alternatives, &final_ones)).flatten());
        findings.extend(impossible);
    }
    findings
}

fn templates<'a>(subject: &'a Subject) -> Vec<Template<'a>> {
    let rules = subject.program.modes.iter().flat_map(|mode| &mode.rules);
    let rules: FxHashMap<_, _> = rules.map(|rule| (rule.template, rule)).collect();
    let templates = subject.outline.definitions.iter().filter_map(|definition| {
        let (element, routine) = (&*definition.element, definition.routine?);
        let (pattern, rule) = (element.attribute("match")?, rules.get(&routine)?);
        // A shadow attribute may have other values, and a faulty one has been dropped.
        let is_shadow = |attribute: Node| attribute.name().is_some_and(|name| name.local().starts_with('_'));
        if element.node.attributes().any(is_shadow) || element.node.attributes().len() != element.attributes.len() {
            return None;
        }
        let syntax = xpath::parse_expression(&pattern.value.text, &element.inherited.static_context).ok()?;
        let priority = element.attribute("priority").map(|_| rule.priority);
        Some(Template { element, pattern, syntax, routine, precedence: rule.precedence(), priority })
    });
    templates.collect()
}

impl Template<'_> {
    fn alternatives(&self, order: usize) -> Vec<Alternative<'_>> {
        let alternative = |syntax| {
            let priority = self.priority.unwrap_or_else(|| shape::default_priority(syntax));
            Alternative { template: self, syntax, rank: (priority, order) }
        };
        shape::alternatives(&self.syntax).into_iter().map(alternative).collect()
    }
}

impl<'a> Alternative<'a> {
    fn text(&self) -> &'a str {
        &self.template.pattern.value.text[self.syntax.extent()]
    }

    fn name(&self) -> Option<NameId> {
        if let NodeTest::Named(_, NameTest::Name(name)) = shape::test(self.syntax)? { Some(name.id()) } else { None }
    }

    fn hides(&self, other: &Self) -> bool {
        let [context, other_context] = [self, other].map(|it| &it.template.element.inherited.static_context);
        let is_same = self.text() == other.text() && Arc::ptr_eq(context, other_context);
        self.rank > other.rank && (is_same || patterns::covers(self.syntax, other.syntax))
    }

    fn region(&self) -> Option<Region> {
        let (attribute, extent) = (&self.template.pattern.node, self.syntax.extent());
        let (location, end) = (attribute.location_within(extent.start)?, attribute.location_within(extent.end)?);
        Some(Region { bytes: location.offset..end.offset, location })
    }
}

fn impossible(alternative: Alternative) -> Option<Finding> {
    let message = format!("this pattern can never match: {}", patterns::impossibility(alternative.syntax)?);
    Some(Finding::new(Lint::ImpossiblePattern, message, alternative.region(), Scope::Anywhere))
}

/// Finds a template that has, for each of its alternatives and modes, a better rule that never hands the node on.
///
/// A rule of a higher import precedence does not count: to hide others is what it is for.
fn hidden<'a>(subject: &Subject, alternatives: &[Alternative<'a>], final_ones: &Index<'a>) -> Option<Finding> {
    let template = alternatives.first()?.template;
    let place = template.element.node.location()?;
    let mut winners = Vec::new();
    for mode in subject.graph.modes(template.routine) {
        for alternative in alternatives {
            let keys = [Key::Text(alternative.text()), Key::Name(alternative.name()), Key::Name(None)];
            let lists = keys.into_iter().filter_map(|key| final_ones.get(&(*mode, template.precedence, key)));
            let better = lists.flat_map(|list| list.iter().rev()).filter(|rival| rival.hides(alternative));
            let mut places = better.filter_map(|rival| Some((rival, rival.template.element.node.location()?)));
            // A module that is included twice has its rules twice.
            winners.push(places.find(|(_, other)| other.offset != place.offset || !is_same_module(other, &place))?);
        }
    }
    let is_local = winners.iter().all(|(_, other)| is_same_module(other, &place));
    let (winner, other) = winners.first()?;
    let line = match is_same_module(other, &place) {
        true => format!("on line {}", other.line()),
        false => format!("at {}:{}", other.source.name, other.line()),
    };
    let reason = if winner.rank.0 > alternatives[0].rank.0 { "has a higher priority" } else { "comes later" };
    let message = "this rule can never match: a better rule takes all its nodes".to_owned();
    let scope = if is_local { Scope::Anywhere } else { Scope::Named };
    let finding = Finding::new(Lint::HiddenRule, message, template.pattern.node.region(), scope);
    Some(finding.with_help(format!("the rule {line} {reason}, and does not call xsl:next-match")))
}

fn is_same_module(one: &Location, other: &Location) -> bool {
    one.source.uri == other.source.uri
}

/// A finding for each mode that nothing applies, at the first rule that names it.
///
/// A run can start in any mode, and is taken to in one that has a rule for `/`, as xslTNG's `m:epub` has.
fn unapplied(subject: &Subject, templates: &[Template]) -> Vec<Finding> {
    let (mut first_rules, mut startable) = (FxHashMap::default(), FxHashSet::<ModeId>::default());
    for template in templates.iter().filter(|template| template.element.token("mode") != Some("#all")) {
        let modes = subject.graph.modes(template.routine);
        modes.iter().for_each(|mode| _ = first_rules.entry(*mode).or_insert(template));
        if matches!(template.syntax.form, Form::Root) {
            startable.extend(modes);
        }
    }
    let scope = subject.scope_of_uncalled();
    let finding = |(mode, template): (ModeId, &Template)| {
        let name = subject.program.modes[mode.0 as usize].name.as_ref()?;
        let is_used = subject.graph.is_used(Vertex::Mode(mode))
            || startable.contains(&mode)
            || subject.outline.open_modes.contains(&mode)
            || subject.entry_points.contains(name)
            || subject.mentions.has_global(Category::Mode, name);
        let region = template.element.attribute("mode").unwrap_or(template.pattern).node.region();
        let message = format!("the mode {name} is never applied, so its rules can never match");
        let help = format!("if runs start in it, check with {}", super::with_name(ENTRY_MODE, name));
        (!is_used).then(|| Finding::new(Lint::UnusedMode, message, region, scope).with_help(help))
    };
    first_rules.into_iter().filter_map(finding).collect()
}
