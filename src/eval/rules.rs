//! Applying template rules, and the built-in rules.

use std::mem;

use super::Machine;
use super::loops::until_stopped;
use super::output::{Flow, Output};
use crate::ir::{Apply, Expr, Fluid, Mode, ModeId, OnMultipleMatch, OnNoMatch, Rule, Search};
use crate::model::{Error, Item, NameId, Node, NodeKind, Result, Sequence};

/// What stays the same for every item of one `Apply`, and for all that built-in rules reach from them.
struct Application<'run> {
    mode: &'run Mode,
    parameters: &'run [(NameId, Expr)],
    /// The slot of the first parameter's value.
    values: usize,
}

/// An item, with its position and the size of its sequence.
type Focus = (Item, usize, usize);

impl<'run> Machine<'run> {
    #[inline(never)]
    pub(super) fn apply(&mut self, apply: &'run Apply, expr: &Expr, out: &mut Output<'_, '_>) -> Result<Flow> {
        let items = self.value(&apply.select)?;
        let values = self.slots.top();
        for (_, value) in &apply.parameters {
            let place = self.slots.reserve();
            self.store(place, value)?;
        }
        let current = |machine: &Self| machine.fluids[Fluid::Mode as usize].as_integer().unwrap_or(0) as u32;
        let ModeId(number) = apply.mode.unwrap_or_else(|| ModeId(current(self)));
        let application =
            Application { mode: &self.program().modes[number as usize], parameters: &apply.parameters, values };
        if expr.tail {
            self.bind_until_settled(Fluid::Mode, i64::from(number).into());
            self.bind_until_settled(Fluid::Rule, self.fluids[Fluid::Rule as usize].clone());
            return self.apply_selected(&apply.search, &application, items, true, out);
        }
        let mode = mem::replace(&mut self.fluids[Fluid::Mode as usize], i64::from(number).into());
        let rule = self.fluids[Fluid::Rule as usize].clone();
        let flow = self.apply_selected(&apply.search, &application, items, false, out);
        (self.fluids[Fluid::Mode as usize], self.fluids[Fluid::Rule as usize]) = (mode, rule);
        self.slots.truncate(values);
        flow
    }

    fn apply_selected(
        &mut self,
        search: &'run Search,
        application: &Application<'run>,
        items: Sequence,
        tail: bool,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        let (Search::AfterCurrent(focus) | Search::Imported(focus)) = search else {
            return self.apply_to_each(application, items, tail, out);
        };
        let current = self.fluids[Fluid::Rule as usize].as_integer().map(|place| place as usize);
        let (Some(current), Some(item)) = (current, items.into_first()) else {
            return Err(Error::dynamic("XTDE0560", "there is no current template rule to go on from"));
        };
        let rules = &application.mode.rules;
        let found = self.find_rule(application.mode, &item, |place| match search {
            Search::Imported(_) => rules[current].imports.contains(&rules[place].precedence()),
            _ => place > current,
        })?;
        let mut number = |expr| self.value(expr).map(|value| value.as_integer().unwrap_or(1) as usize);
        let focus = (item, number(&focus[0])?, number(&focus[1])?);
        self.run_rule(application, found, focus, tail, out)
    }

    /// If `tail`, the last item's rule is left as a tail call.
    fn apply_to_each(
        &mut self,
        application: &Application<'run>,
        items: Sequence,
        tail: bool,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        let size = items.len();
        until_stopped(items.into_iter().zip(1..), |(item, position)| {
            let found = self.find_rule(application.mode, &item, |_| true)?;
            self.run_rule(application, found, (item, position, size), tail && position == size, out)
        })
    }

    /// The place of the best rule that matches, among those that are `eligible`.
    #[inline]
    fn find_rule(&mut self, mode: &'run Mode, item: &Item, eligible: impl Fn(usize) -> bool) -> Result<Option<usize>> {
        let mut candidates = mode.candidates(item).iter().map(|place| *place as usize).filter(|place| eligible(*place));
        while let Some(place) = candidates.next() {
            if self.matches(&mode.rules[place], item)? {
                if mode.on_multiple_match != OnMultipleMatch::UseLast {
                    self.report_rivals(mode, &mode.rules[place], candidates.map(|place| &mode.rules[place]), item)?;
                }
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    fn report_rivals(
        &mut self,
        mode: &Mode,
        best: &Rule,
        others: impl Iterator<Item = &'run Rule>,
        item: &Item,
    ) -> Result<()> {
        for rival in others.take_while(|other| other.has_rank_of(best)) {
            if rival.template != best.template && self.matches(rival, item)? {
                let [one, other] = [best, rival].map(|rule| &self.program()[rule.template].label);
                let message = format!("{} matches both {one} and {other}", item.describe());
                if mode.on_multiple_match == OnMultipleMatch::Fail {
                    return Err(Error::dynamic("XTDE0540", message).with_help("give one of them a higher priority"));
                }
                self.warn(&message);
                break;
            }
        }
        Ok(())
    }

    #[cold]
    fn warn(&self, message: &str) {
        (self.environment.reading.warn)(message);
    }

    #[inline]
    fn matches(&mut self, rule: &Rule, item: &Item) -> Result<bool> {
        if rule.test.as_ref().is_some_and(|test| !item.as_node().is_some_and(|node| test.matches(node))) {
            return Ok(false);
        }
        let Some(guard) = rule.guard else { return Ok(true) };
        match self.call(guard, [item.clone().into()]).and_then(|result| result.truth()) {
            Err(error) if error.is_catchable() => Ok(false),
            result => result,
        }
    }

    fn run_rule(
        &mut self,
        application: &Application<'run>,
        found: Option<usize>,
        (item, position, size): Focus,
        tail: bool,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        let Some(place) = found else {
            self.tick()?;
            return self.with_room(|machine| machine.built_in_rule(application, item, out));
        };
        let template = application.mode.rules[place].template;
        self.fluids[Fluid::Rule as usize] = place.into();
        let first = self.slots.top();
        [item.into(), position.into(), size.into()].into_iter().for_each(|part| self.slots.push(part));
        for keyword in &self.program()[template].keywords {
            let value = match application.parameters.iter().position(|(name, _)| name == keyword) {
                Some(index) if tail => self.slots.take_at(application.values + index),
                Some(index) => self.slots.at(application.values + index).clone(),
                None => Sequence::UNSET,
            };
            self.slots.push(value);
        }
        if tail {
            self.hand_over();
            return Ok(self.tail_call(template, first));
        }
        self.trampoline(first, out, |machine, _| Ok(machine.tail_call(template, first)))
    }

    #[inline(never)]
    fn built_in_rule(&mut self, application: &Application<'run>, item: Item, out: &mut Output<'_, '_>) -> Result<Flow> {
        use NodeKind::{Attribute, Document, Element, Text};
        if application.mode.warns_on_no_match {
            self.warn(&format!("no rule matches {}", item.describe()));
        }
        match (application.mode.on_no_match, &item) {
            (OnNoMatch::Fail, _) => Err(Error::dynamic("XTDE0555", format!("no rule matches {}", item.describe()))),
            (OnNoMatch::DeepCopy, _) => out.copy(item, true, None),
            (OnNoMatch::DeepSkip, Item::Node(node)) if node.kind() == Document => {
                self.apply_to_children(application, node, out)
            }
            (OnNoMatch::DeepSkip, _) => Ok(Flow::Done),
            (OnNoMatch::ShallowCopy, Item::Node(node)) => {
                out.copy_shallowly(node, true, true, |out| self.apply_to_contents(application, node, out))
            }
            (OnNoMatch::ShallowCopy, _) => out.push(item),
            (_, Item::Array(members)) => {
                until_stopped(members.iter(), |member| self.apply_to_each(application, member.clone(), false, out))
            }
            (OnNoMatch::ShallowSkip, Item::Node(node)) => self.apply_to_contents(application, node, out),
            (OnNoMatch::TextOnlyCopy, Item::Node(node)) => match node.kind() {
                Document | Element => self.apply_to_children(application, node, out),
                Text | Attribute => out.text(node.string_value()),
                _ => Ok(Flow::Done),
            },
            (OnNoMatch::TextOnlyCopy, Item::Atomic(value)) => out.text(value.to_text()),
            _ => Ok(Flow::Done),
        }
    }

    fn apply_to_contents(
        &mut self,
        application: &Application<'run>,
        node: &Node,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        match self.apply_to_each(application, node.attributes().collect(), false, out)? {
            Flow::Done => self.apply_to_children(application, node, out),
            stopped => Ok(stopped),
        }
    }

    fn apply_to_children(
        &mut self,
        application: &Application<'run>,
        node: &Node,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        self.apply_to_each(application, node.children().collect(), false, out)
    }
}
