//! Applying template rules, and the built-in rules.

use super::Machine;
use super::loops::until_stopped;
use super::output::{Flow, Output};
use crate::ir::{Apply, DynamicVariable, Expr, Mode, ModeId, OnMultipleMatch, OnNoMatch, RoutineId, Rule, Search};
use crate::model::tree::Contents;
use crate::model::{Error, Item, NameId, Node, NodeKind, Result, Sequence};

/// What stays the same for every item of one `Apply`, and for all that built-in rules reach from them.
struct Application<'run> {
    mode: &'run Mode,
    parameters: &'run [(NameId, Expr)],
    /// The slot of the first parameter's value.
    values: usize,
    /// What `CURRENT` were before.
    outer: [Option<u32>; 2],
}

/// The dynamic variables that an `Apply` binds. Each is a number, or unset.
const CURRENT: [DynamicVariable; 2] = [DynamicVariable::Mode, DynamicVariable::Rule];

// An item is put into the slots, as the focus of the frame to come, before its rule is looked for: `focus` is that
// place. The functions that stay on the native stack while a rule runs leave all other work to ones that do not.
impl<'run> Machine<'run> {
    #[inline(never)]
    pub(super) fn apply(&mut self, apply: &'run Apply, expr: &Expr, out: &mut Output<'_, '_>) -> Result<Flow> {
        if let Some((variable, contents)) = &apply.contents
            && let Some(parent) = self.slots.get(*variable).as_node().cloned()
        {
            return self.applying(apply, expr.tail, |machine, application| {
                machine.apply_within(application, contents, &parent, expr.tail, out)
            });
        }
        self.apply_to_value(apply, expr.tail, out)
    }

    #[inline(never)]
    fn apply_to_value(&mut self, apply: &'run Apply, tail: bool, out: &mut Output<'_, '_>) -> Result<Flow> {
        let items = self.value(&apply.select)?;
        self.applying(apply, tail, |machine, application| match &apply.search {
            Search::All => machine.apply_to_items(application, &items, tail, out),
            Search::AfterCurrent(numbers) | Search::Imported(numbers) => {
                let (found, focus) = machine.find_next_rule(&apply.search, application.mode, &items, numbers)?;
                machine.run_rule(application, found, focus, tail, out)
            }
        })
    }

    /// Runs `job` with the parameters evaluated and the mode bound.
    #[inline(always)]
    fn applying(
        &mut self,
        apply: &'run Apply,
        tail: bool,
        job: impl FnOnce(&mut Self, &Application<'run>) -> Result<Flow>,
    ) -> Result<Flow> {
        let (values, outer) = (self.slots.top(), CURRENT.map(|dynamic| self.current(dynamic)));
        let mode = self.enter_mode(apply, tail)?;
        let application = Application { mode, parameters: &apply.parameters, values, outer };
        let flow = job(self, &application);
        if !tail {
            self.leave_mode(&application);
        }
        flow
    }

    #[inline]
    fn current(&self, dynamic: DynamicVariable) -> Option<u32> {
        self.dynamic_values[dynamic as usize].as_integer().map(|number| number as u32)
    }

    #[inline(never)]
    fn enter_mode(&mut self, apply: &'run Apply, tail: bool) -> Result<&'run Mode> {
        for (_, value) in &apply.parameters {
            let place = self.slots.reserve();
            self.store(place, value)?;
        }
        let current = self.current(DynamicVariable::Mode);
        let ModeId(number) = apply.mode.unwrap_or(ModeId(current.unwrap_or(0)));
        if tail {
            self.restore_when_settled(DynamicVariable::Rule);
            if current != Some(number) {
                self.restore_when_settled(DynamicVariable::Mode);
            }
        }
        self.dynamic_values[DynamicVariable::Mode as usize].set_integer(number.into());
        Ok(&self.program().modes[number as usize])
    }

    #[inline(never)]
    fn leave_mode(&mut self, application: &Application<'run>) {
        for (dynamic, outer) in CURRENT.into_iter().zip(application.outer) {
            match outer {
                Some(number) => self.dynamic_values[dynamic as usize].set_integer(number.into()),
                None => self.dynamic_values[dynamic as usize] = Sequence::UNSET,
            }
        }
        self.slots.truncate(application.values);
    }

    #[inline(never)]
    fn apply_within(
        &mut self,
        application: &Application<'run>,
        contents: &Contents,
        parent: &Node,
        tail: bool,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        let mut nodes = contents.of(parent);
        self.apply_to_each(application, contents.count(parent), |_| nodes.next().into(), tail, out)
    }

    #[inline(never)]
    fn apply_to_items(
        &mut self,
        application: &Application<'run>,
        items: &Sequence,
        tail: bool,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        self.apply_to_each(application, items.len(), |index| items.get(index).into(), tail, out)
    }

    /// If `tail`, the last item's rule is left as a tail call.
    #[inline(always)]
    fn apply_to_each(
        &mut self,
        application: &Application<'run>,
        size: usize,
        mut item: impl FnMut(usize) -> Sequence,
        tail: bool,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        until_stopped(0..size, |index| {
            let focus = self.slots.push_focus(|| item(index), index + 1, size);
            let found = self.find_rule(application.mode, focus, |_| true)?;
            self.run_rule(application, found, focus, tail && index + 1 == size, out)
        })
    }

    /// The rule that `xsl:next-match` or `xsl:apply-imports` goes on with, and its focus.
    #[inline(never)]
    fn find_next_rule(
        &mut self,
        search: &Search,
        mode: &'run Mode,
        item: &Sequence,
        [position, size]: &'run [Expr; 2],
    ) -> Result<(Option<u32>, usize)> {
        let Some(current) = self.current(DynamicVariable::Rule).filter(|_| !item.is_empty()) else {
            return Err(Error::dynamic("XTDE0560", "there is no current template rule to go on from"));
        };
        let mut number = |expr| self.value(expr).map(|value| value.as_integer().unwrap_or(1) as usize);
        let (position, size) = (number(position)?, number(size)?);
        let focus = self.slots.push_focus(|| item.clone(), position, size);
        let imports = &mode.rules[current as usize].imports;
        let found = self.find_rule(mode, focus, |place| match search {
            Search::Imported(_) => imports.contains(&mode.rules[place as usize].precedence()),
            _ => place > current,
        })?;
        Ok((found, focus))
    }

    /// The place of the best rule that matches, among those that are `eligible`.
    #[inline(never)]
    fn find_rule(&mut self, mode: &'run Mode, focus: usize, eligible: impl Fn(u32) -> bool) -> Result<Option<u32>> {
        let candidates = self.slots.at(focus).single().map_or(&[][..], |item| mode.candidates(item));
        let mut candidates = candidates.iter().copied().filter(|place| eligible(*place));
        while let Some(place) = candidates.next() {
            let rule = &mode.rules[place as usize];
            if self.matches(rule, focus)? {
                if mode.on_multiple_match != OnMultipleMatch::UseLast {
                    self.report_rivals(mode, rule, candidates.map(|place| &mode.rules[place as usize]), focus)?;
                }
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    #[inline(never)]
    fn report_rivals(
        &mut self,
        mode: &Mode,
        best: &Rule,
        others: impl Iterator<Item = &'run Rule>,
        focus: usize,
    ) -> Result<()> {
        for rival in others.take_while(|other| other.has_rank_of(best)) {
            if rival.template != best.template && self.matches(rival, focus)? {
                let [one, other] = [best, rival].map(|rule| &self.program()[rule.template].label);
                let message = format!("{} matches both {one} and {other}", self.slots.at(focus).describe());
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
    fn matches(&mut self, rule: &Rule, focus: usize) -> Result<bool> {
        if !self.slots.at(focus).single().is_some_and(|item| rule.admits(item)) {
            return Ok(false);
        }
        let Some(guard) = rule.guard else { return Ok(true) };
        self.holds_for(guard, focus).or_else(|error| if error.is_catchable() { Ok(false) } else { Err(error) })
    }

    #[inline(always)]
    fn run_rule(
        &mut self,
        application: &Application<'run>,
        found: Option<u32>,
        focus: usize,
        tail: bool,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        let Some(place) = found else { return self.built_in_rule(application, focus, out) };
        let template = self.enter_rule(application, place, tail);
        if tail {
            self.hand_over();
            return Ok(self.tail_call(template, focus));
        }
        self.trampoline(focus, out, |machine, _| Ok(machine.tail_call(template, focus)))
    }

    /// Makes a rule the current one, and adds its template's parameters to the focus.
    #[inline(never)]
    fn enter_rule(&mut self, application: &Application<'run>, place: u32, tail: bool) -> RoutineId {
        let template = application.mode.rules[place as usize].template;
        self.dynamic_values[DynamicVariable::Rule as usize].set_integer(place.into());
        for keyword in &self.program()[template].keywords {
            let slot = self.slots.reserve();
            match application.parameters.iter().position(|(name, _)| name == keyword) {
                Some(index) => self.slots.transfer(application.values + index, slot, !tail),
                None => self.slots.set_at(slot, Sequence::UNSET),
            }
        }
        template
    }

    #[inline(never)]
    fn built_in_rule(
        &mut self,
        application: &Application<'run>,
        focus: usize,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        use NodeKind::{Document, Element};
        let item = self.slots.take_at(focus);
        self.slots.truncate(focus);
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
                until_stopped(members.iter(), |member| machine.apply_to_items(application, member, false, out))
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

    fn apply_to_contents(
        &mut self,
        application: &Application<'run>,
        node: &Node,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        match self.apply_within(application, Contents::ATTRIBUTES, node, false, out)? {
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
        self.apply_within(application, Contents::CHILDREN, node, false, out)
    }
}

/// The built-in rules that apply no further rules.
#[inline(never)]
fn unmatched_whole(on_no_match: OnNoMatch, item: &Item, out: &mut Output<'_, '_>) -> Result<Flow> {
    match (on_no_match, item) {
        (OnNoMatch::DeepCopy | OnNoMatch::ShallowCopy, _) => out.copy(item, true, None),
        (OnNoMatch::TextOnlyCopy, Item::Node(node)) if matches!(node.kind(), NodeKind::Text | NodeKind::Attribute) => {
            out.leaf(NodeKind::Text, None, &node.string_value(), None)
        }
        (OnNoMatch::TextOnlyCopy, Item::Atomic(value)) => out.leaf(NodeKind::Text, None, &value.to_text(), None),
        _ => Ok(Flow::Done),
    }
}
