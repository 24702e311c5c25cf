//! Applying template rules, and the built-in rules.

use super::paths::until_stopped;
use super::{Machine, ambiguity};
use crate::eval::{Flow, Output};
use crate::ir::{DynamicVariable, Mode, ModeId, OnMultipleMatch, OnNoMatch, RoutineId, Rule};
use crate::model::tree::Contents;
use crate::model::{Bookmark, Error, Item, NameId, Node, NodeKind, Result, Sequence};
use crate::plan::{Apply, Operand, Selection};

/// What stays the same for every item of one `Apply`, and for all that built-in rules reach from them.
struct Application<'run> {
    mode: &'run Mode,
    parameters: &'run [(NameId, Operand)],
    /// What `CURRENT` were before.
    outer: [Option<u32>; 2],
}

/// The dynamic variables that an `Apply` binds. Each is a number, or unset.
const CURRENT: [DynamicVariable; 2] = [DynamicVariable::Mode, DynamicVariable::Rule];

/// What follows the rule for an item.
#[derive(Clone, Copy, PartialEq)]
enum Then {
    MoreItems,
    /// The rule may have the parameters for itself.
    Return,
    /// It is left as a tail call too.
    Nothing,
}

// An item is put just above the running frame, as the focus of the frame to come, before its rule is looked for.
// The functions that stay on the native stack while a rule runs leave all other work to ones that do not.
impl<'run> Machine<'run> {
    #[inline(never)]
    pub(super) fn apply(&mut self, apply: &'run Apply, out: &mut Output<'_, '_>) -> Result<Flow> {
        let (application, then) = (self.enter_mode(apply), if apply.is_tail { Then::Nothing } else { Then::Return });
        let flow = match &apply.select {
            Selection::Contents(parent, contents) => match self.frames.get(Operand::Shared(*parent)).as_node().cloned()
            {
                Some(parent) => self.apply_within(&application, contents, &parent, then, out),
                None => Ok(Flow::Done),
            },
            Selection::Items(items) => self.apply_to_operand(&application, *items, then, out),
            Selection::Current { focus, is_imported } => self
                .find_next_rule(application.mode, *focus, *is_imported)
                .and_then(|found| self.run_rule(&application, found, then, out)),
        };
        if !apply.is_tail {
            self.leave_mode(&application);
        }
        flow
    }

    #[inline]
    fn current(&self, variable: DynamicVariable) -> Option<u32> {
        self.dynamic_values[variable as usize].as_integer().map(|number| number as u32)
    }

    #[inline(always)]
    fn set_current(&mut self, variable: DynamicVariable, number: Option<u32>) {
        match number {
            Some(number) => self.dynamic_values[variable as usize].set(i64::from(number)),
            None => self.dynamic_values[variable as usize].set(Sequence::UNSET),
        }
    }

    #[inline(always)]
    fn enter_mode(&mut self, apply: &'run Apply) -> Application<'run> {
        let outer @ [mode, rule] = CURRENT.map(|variable| self.current(variable));
        let ModeId(number) = apply.mode.unwrap_or(ModeId(mode.unwrap_or(0)));
        if apply.is_tail {
            self.restore_later(DynamicVariable::Rule, rule);
            if mode != Some(number) {
                self.restore_later(DynamicVariable::Mode, mode);
            }
        }
        self.set_current(DynamicVariable::Mode, Some(number));
        Application { mode: &self.running.program.modes[number as usize], parameters: &apply.parameters, outer }
    }

    #[inline(never)]
    fn restore_later(&mut self, variable: DynamicVariable, outer: Option<u32>) {
        self.pending.restore(variable, outer.map_or(Sequence::UNSET, |number| i64::from(number).into()));
    }

    #[inline(never)]
    fn leave_mode(&mut self, application: &Application<'run>) {
        self.set_current(DynamicVariable::Mode, application.outer[0]);
        self.set_current(DynamicVariable::Rule, application.outer[1]);
        application.parameters.iter().for_each(|(_, value)| self.frames.current().release(*value));
    }

    #[inline(never)]
    fn apply_within(
        &mut self,
        application: &Application<'run>,
        contents: &Contents,
        parent: &Node,
        then: Then,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        let mut nodes = contents.of(parent);
        self.apply_to_each(
            application,
            contents.count(parent),
            |_, slot| nodes.next().into_iter().for_each(|node| slot.set(node)),
            |index| contents.of(parent).nth(index).map(Item::from),
            then,
            out,
        )
    }

    #[inline(never)]
    fn apply_to_operand(
        &mut self,
        application: &Application<'run>,
        items: Operand,
        then: Then,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        if self.frames.get(items).single().is_some() {
            self.put_focus(|_| {}, 1, 1);
            let focus = self.frames.end();
            self.frames.current().copy(focus, items);
            let node = self.bookmark();
            let flow =
                self.find_rule(application.mode, |_| true).and_then(|it| self.run_rule(application, it, then, out));
            return flow.map_err(|error| error.in_context(self.stack.open_calls(), node));
        }
        let items = self.take(items);
        self.apply_to_items(application, &items, then, out)
    }

    #[inline(always)]
    fn apply_to_items(
        &mut self,
        application: &Application<'run>,
        items: &Sequence,
        then: Then,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        let set_item = |index, slot: &mut Sequence| _ = slot.set_item_at(items, index);
        self.apply_to_each(application, items.len(), set_item, |index| items.get(index), then, out)
    }

    /// A rule may use its item up, so after an error `find_item` has to find it again.
    #[inline(always)]
    fn apply_to_each(
        &mut self,
        application: &Application<'run>,
        size: usize,
        mut set_item: impl FnMut(usize, &mut Sequence),
        find_item: impl Fn(usize) -> Option<Item>,
        after_last: Then,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        until_stopped(0..size, |index| {
            self.put_focus(|slot| set_item(index, slot), index as i64 + 1, size as i64);
            let then = if index + 1 == size { after_last } else { Then::MoreItems };
            let flow =
                self.find_rule(application.mode, |_| true).and_then(|it| self.run_rule(application, it, then, out));
            flow.map_err(|error| self.blame(error, &find_item, index))
        })
    }

    #[cold]
    #[inline(never)]
    fn blame(&self, error: Error, find_item: &dyn Fn(usize) -> Option<Item>, index: usize) -> Error {
        error.in_context(self.stack.open_calls(), find_item(index).and_then(Item::into_node).map(Bookmark::Held))
    }

    /// The item that a rule is to be applied to, if it is a node.
    #[inline(always)]
    fn bookmark(&self) -> Option<Bookmark> {
        self.focus().as_node().map(|node| Bookmark::new(node, self.runtime.source))
    }

    /// The item is made where it will stay. One more slot is for the argument of a pattern.
    #[inline(always)]
    fn put_focus(&mut self, set_item: impl FnOnce(&mut Sequence), position: i64, size: i64) {
        let first = self.frames.end();
        self.frames.reserve(first as usize + 4);
        if let [item, own_position, own_size, ..] = self.frames.split(first).1 {
            set_item(item);
            own_position.set(position);
            own_size.set(size);
        }
    }

    #[inline(always)]
    fn focus(&self) -> &Sequence {
        self.frames.get(Operand::Shared(self.frames.end()))
    }

    /// The rule that `xsl:next-match` or `xsl:apply-imports` goes on with.
    #[inline(never)]
    fn find_next_rule(&mut self, mode: &'run Mode, focus: [Operand; 3], is_imported: bool) -> Result<Option<u32>> {
        let [item, position, size] = focus.map(|part| self.take(part));
        let Some(current) = self.current(DynamicVariable::Rule).filter(|_| !item.is_empty()) else {
            return Err(Error::dynamic("XTDE0560", "there is no current template rule to go on from"));
        };
        self.put_focus(|slot| slot.set(item), position.as_integer().unwrap_or(1), size.as_integer().unwrap_or(1));
        let imports = &mode.rules[current as usize].imports;
        self.find_rule(mode, |place| match is_imported {
            true => imports.contains(&mode.rules[place as usize].precedence()),
            false => place > current,
        })
    }

    /// The place of the best rule that matches, among those that are `eligible`.
    #[inline(never)]
    fn find_rule(&mut self, mode: &'run Mode, eligible: impl Fn(u32) -> bool) -> Result<Option<u32>> {
        let candidates = self.focus().single().map_or(&[][..], |item| mode.candidates(item));
        let mut candidates = candidates.iter().copied().filter(|place| eligible(*place));
        while let Some(place) = candidates.next() {
            let rule = &mode.rules[place as usize];
            if self.matches(rule)? {
                if mode.on_multiple_match != OnMultipleMatch::UseLast {
                    self.report_rivals(mode, rule, candidates.map(|place| &mode.rules[place as usize]))?;
                }
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    #[inline(never)]
    fn report_rivals(&mut self, mode: &Mode, best: &Rule, others: impl Iterator<Item = &'run Rule>) -> Result<()> {
        for rival in others.take_while(|other| other.has_rank_of(best)) {
            if rival.template != best.template && self.matches(rival)? {
                let (program, templates) = (&self.running.program, [rival.template, best.template]);
                if mode.on_multiple_match == OnMultipleMatch::Fail {
                    return Err(ambiguity::error(program, templates, self.focus()));
                } else if program.is_new_ambiguity(templates) {
                    self.warn(&ambiguity::warning(program, templates, self.focus()));
                }
            }
        }
        Ok(())
    }

    #[cold]
    fn warn(&self, message: &str) {
        (self.runtime.environment.files.reading.warn)(message);
    }

    #[inline]
    fn matches(&mut self, rule: &Rule) -> Result<bool> {
        if !self.focus().single().is_some_and(|item| rule.admits(item)) {
            return Ok(false);
        }
        rule.guard.map_or(Ok(true), |guard| self.passes_guard(guard))
    }

    /// An error counts as no match.
    #[inline(never)]
    fn passes_guard(&mut self, guard: RoutineId) -> Result<bool> {
        let (focus, argument) = (self.frames.end(), self.frames.end() + 3);
        self.frames.current().copy(argument, Operand::Shared(focus));
        let called = self.call_for_value(guard, argument, argument);
        let holds = called.and_then(|_| self.frames.current().truth(Operand::Last(argument)));
        holds.or_else(|error| if error.is_catchable() { Ok(false) } else { Err(error) })
    }

    #[inline(always)]
    fn run_rule(
        &mut self,
        application: &Application<'run>,
        found: Option<u32>,
        then: Then,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        let Some(place) = found else { return self.built_in_rule(application, out) };
        let (template, count) = self.enter_rule(application, place, then);
        match then {
            Then::Nothing => Ok(self.tail_call_from(template, self.frames.end(), count)),
            _ => self.call_routine(template, self.frames.end(), out),
        }
    }

    /// Makes a rule the current one, and adds its template's parameters to the focus. Gives the count of them all.
    #[inline(never)]
    fn enter_rule(&mut self, application: &Application<'run>, place: u32, then: Then) -> (RoutineId, u32) {
        let template = application.mode.rules[place as usize].template;
        self.set_current(DynamicVariable::Rule, Some(place));
        if then == Then::Nothing
            && let Some(node) = self.bookmark()
        {
            self.pending.blame(node);
        }
        let (keywords, first) = (&self.running.program[template].keywords, self.frames.end() + 3);
        self.frames.put(first, keywords.iter().map(|_| Sequence::UNSET));
        for (name, value) in application.parameters {
            let value = match *value {
                Operand::Last(slot) if then == Then::MoreItems => Operand::Shared(slot),
                value => value,
            };
            if let Some(place) = keywords.iter().position(|keyword| keyword == name) {
                self.frames.current().copy(first + place as u32, value);
            }
        }
        (template, 3 + keywords.len() as u32)
    }

    #[inline(never)]
    fn built_in_rule(&mut self, application: &Application<'run>, out: &mut Output<'_, '_>) -> Result<Flow> {
        use NodeKind::{Document, Element};
        let item = self.take(Operand::Last(self.frames.end()));
        self.tick()?;
        let Some(item) = item.single() else { return Ok(Flow::Done) };
        if application.mode.warns_on_no_match || application.mode.on_no_match == OnNoMatch::Fail {
            self.report_no_match(application.mode, item)?;
        }
        let parent = item.as_node().filter(|node| matches!(node.kind(), Document | Element));
        self.with_room(|machine| match (application.mode.on_no_match, parent, item) {
            (OnNoMatch::TextOnlyCopy, Some(parent), _) => machine.apply_to_children(application, parent, out),
            (OnNoMatch::DeepSkip, Some(parent), _) if parent.kind() == Document => {
                machine.apply_to_children(application, parent, out)
            }
            (OnNoMatch::ShallowSkip, Some(parent), _) => machine.apply_to_contents(application, parent, out),
            (OnNoMatch::ShallowCopy, Some(parent), _) => {
                out.copy_shallowly(parent, true, true, |out| machine.apply_to_contents(application, parent, out))
            }
            (OnNoMatch::TextOnlyCopy | OnNoMatch::ShallowSkip, _, Item::Array(members)) => {
                until_stopped(members.iter(), |member| machine.apply_to_member(application, member, out))
            }
            (on_no_match, ..) => unmatched_whole(on_no_match, item, out),
        })
    }

    #[cold]
    #[inline(never)]
    fn report_no_match(&self, mode: &Mode, item: &Item) -> Result<()> {
        let message = format!("no rule matches {}", item.describe());
        if mode.warns_on_no_match {
            self.warn(&message);
        }
        if mode.on_no_match == OnNoMatch::Fail { Err(Error::dynamic("XTDE0555", message)) } else { Ok(()) }
    }

    #[inline(never)]
    fn apply_to_member(
        &mut self,
        application: &Application<'run>,
        member: &Sequence,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        self.apply_to_items(application, member, Then::MoreItems, out)
    }

    fn apply_to_contents(
        &mut self,
        application: &Application<'run>,
        node: &Node,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        match self.apply_within(application, Contents::ATTRIBUTES, node, Then::MoreItems, out)? {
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
        self.apply_within(application, Contents::CHILDREN, node, Then::MoreItems, out)
    }
}

/// The built-in rules that apply no further rules.
#[inline(never)]
fn unmatched_whole(on_no_match: OnNoMatch, item: &Item, out: &mut Output<'_, '_>) -> Result<Flow> {
    match (on_no_match, item) {
        (OnNoMatch::DeepCopy | OnNoMatch::ShallowCopy, _) => out.copy(item, true, None),
        // A copy stays unescaped if the original is.
        (OnNoMatch::TextOnlyCopy, Item::Node(node)) if node.kind() == NodeKind::Text => out.copy(item, true, None),
        (OnNoMatch::TextOnlyCopy, Item::Node(node)) if node.kind() == NodeKind::Attribute => {
            out.leaf(NodeKind::Text, None, &node.string_value(), None)
        }
        (OnNoMatch::TextOnlyCopy, Item::Atomic(value)) => out.leaf(NodeKind::Text, None, &value.to_text(), None),
        _ => Ok(Flow::Done),
    }
}
