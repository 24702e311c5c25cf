//! Which method plans each form, and the forms that only bind variables or direct control.

use std::mem;

use super::planner::{Planner, Target};
use super::{Action, Computation, Fast, Hoisted, Label, Memoize, Op, Operand, Slot, Try, Watch, paths};
use crate::ir::{self, Evaluation, Expr, Kind, Let};
use crate::model::{Sequence, stack};

impl Planner<'_> {
    pub fn plan(&mut self, expr: &Expr, target: Target) {
        let outer = mem::replace(&mut self.span, expr.span);
        stack::guarded(|| match self.borrowed_path(expr, target) {
            Some(path) => self.with_borrowed_path(expr, target, path),
            None if let Some(origin) = self.computed_origin(expr, target) => {
                self.holding(origin, |planner, held| planner.plan(&paths::starting_from(expr, held), target));
            }
            None => self.plan_generally(expr, target),
        });
        self.span = outer;
    }

    /// Puts one instruction, which reads only variables, in front of all those for an expression.
    fn with_borrowed_path(&mut self, expr: &Expr, target: Target, special: Fast) {
        self.operate(target, &[], |planner, _, to| planner.plan_generally(expr, Target::Slot(to)), |_| Some(special));
    }

    fn plan_generally(&mut self, expr: &Expr, target: Target) {
        match &expr.kind {
            Kind::Constant(value) => self.constant_to(value, target),
            Kind::Local(_) => {
                if let Target::Slot(to) = target {
                    self.overwrite(to);
                }
                self.with_operands(&[expr], |planner, operands| planner.deliver(operands[0], target));
            }
            Kind::Global(id) => self.produce(target, |planner, to| _ = planner.emit(Op::Global { to, id: *id })),
            Kind::Dynamic(variable) => {
                self.produce(target, |planner, to| _ = planner.emit(Op::Dynamic { to, variable: *variable }));
            }
            Kind::Supplied(operand) => self.supplied(operand, target),
            Kind::Present(operand) => self.present(operand, target),
            Kind::Fail(error) => self.operation(target, [], |[]| Computation::Fail(error.clone()), |_| None),

            Kind::Sequence(operands) => self.sequence(operands, target),
            Kind::If(choice) => self.choose(
                |planner, otherwise| planner.plan(&choice.condition, Target::Branch(otherwise)),
                |planner, holds| {
                    let branch = if holds { &choice.then } else { &choice.otherwise };
                    planner.plan(branch, target);
                    planner.watch_place(branch.span);
                },
            ),
            Kind::Let(binding) if binding.evaluation == Evaluation::Eager => self.binding(binding, target),
            Kind::Let(binding) => self.lazy_binding(binding, target),
            Kind::Force(operands) => {
                let top = self.top;
                self.plan(&operands[1], target);
                self.top = top;
                self.force(&operands[0]);
            }
            Kind::Defer(value) => self.defer(value, target),
            Kind::Bind(bind) => self.dynamic_binding(bind, expr.tail, target),
            Kind::Try(attempt) => self.stream(target, |planner| planner.attempt(attempt)),
            Kind::For(each) => self.stream(target, |planner| planner.for_each(each)),
            Kind::Filter(each) => self.stream(target, |planner| planner.filter(each)),
            Kind::Iterate(iterate) => self.iterate(iterate, target),
            Kind::NextIteration(changes) => self.stream(target, |planner| planner.next_iteration(changes)),
            Kind::Break(operand) => self.stream(target, |planner| planner.break_off(operand)),
            Kind::Memoize(memoize) => self.memoize(memoize, target),
            Kind::Hoisted(hoisted) if !self.specialises => self.plan(&hoisted.body, target),
            Kind::Hoisted(hoisted) => self.stream(target, |planner| planner.hoisted(hoisted)),

            Kind::Call(call) if expr.tail => self.tail_call(call),
            Kind::Call(call) => self.call(call, target),
            Kind::CallBuiltin(call) => self.builtin(call, target),
            Kind::CallValue(call) => self.call_item(call, expr.tail, target),
            Kind::Apply(apply) => self.stream(target, |planner| planner.apply(apply, expr.tail)),
            Kind::Closure(call) => self.closure(call, target),
            Kind::Lambda(_) => unreachable!("the optimiser makes a routine of each inline function"),

            Kind::And(operands) => self.decide(target, |planner, otherwise| {
                operands.iter().rev().for_each(|operand| planner.plan(operand, Target::Branch(otherwise)));
            }),
            Kind::Or(operands) => self.decide(target, |planner, otherwise| {
                let if_true = mem::replace(&mut planner.next, otherwise);
                for operand in operands.iter().rev() {
                    let onward = mem::replace(&mut planner.next, if_true);
                    planner.plan(operand, Target::Branch(onward));
                }
            }),
            Kind::Not(operand) => self.decide(target, |planner, otherwise| {
                let if_true = mem::replace(&mut planner.next, otherwise);
                planner.plan(operand, Target::Branch(if_true));
            }),
            Kind::Arithmetic(chain) => self.arithmetic(chain, target),
            Kind::Compare(compare) => self.compare(compare, target),
            Kind::Range(bounds) => {
                self.operation(target, bounds.each_ref(), Computation::Range, |bounds| Some(Fast::Range(bounds)));
            }
            Kind::Convert(convert) if expr.tail => {
                self.plan(&convert.value, target);
                self.emit(Op::CheckLater(convert.check.clone()));
            }
            Kind::Convert(convert) => self.convert(convert, target),
            Kind::InstanceOf(test) => self.instance_of(&test.0, &test.1, target),
            Kind::Cast(cast) => self.cast(cast, target),
            Kind::Castable(cast) => self.castable(cast, target),

            Kind::Step(_) => self.stream(target, |planner| planner.walk(expr, None)),
            Kind::DocumentOrder(nodes) => self.document_order(nodes, target),
            Kind::ItemAt(operands) => self.item_at(operands, target),
            Kind::Window(window) => self.window(window, target),
            Kind::LastItem(items) => {
                self.operation(
                    target,
                    [items],
                    |[items]| Computation::LastItem(items),
                    |[items]| Some(Fast::LastItem(items)),
                );
            }
            Kind::Count(items) => self.count(items, target),
            Kind::Exists(items) => self.exists(items, target),

            Kind::Document(document) => self.stream(target, |planner| planner.document(document)),
            Kind::Element(element) => self.stream(target, |planner| planner.element(element)),
            Kind::Leaf(leaf) => self.stream(target, |planner| planner.leaf(leaf)),
            Kind::ShallowCopy(copy) => self.stream(target, |planner| planner.shallow_copy(copy)),
            Kind::DeepCopy(copy) => self.stream(target, |planner| planner.deep_copy(copy)),
            Kind::ResultDocument(document) => self.stream(target, |planner| planner.result_document(document)),
        }
    }

    fn constant_to(&mut self, value: &Sequence, target: Target) {
        match target {
            Target::Output if value.is_empty() && !value.is_unset() => {}
            Target::Branch(otherwise) if let Ok(holds) = value.truth() => {
                self.next = if holds { self.next } else { otherwise };
            }
            _ => {
                if let Target::Slot(to) = target {
                    self.overwrite(to);
                }
                let from = self.constant(value.clone());
                self.deliver(from, target);
            }
        }
    }

    fn sequence(&mut self, operands: &[Expr], target: Target) {
        if target == Target::Output {
            return operands.iter().rev().for_each(|operand| self.plan(operand, target));
        }
        // All are evaluated before any is joined. In `($row, f($row))` the row has then had its last use.
        self.operate(
            target,
            &Vec::from_iter(operands),
            |planner, operands, to| planner.compute(to, Computation::Concatenate(operands.into())),
            |operands| operands.try_into().ok().map(Fast::Append),
        );
    }

    fn binding(&mut self, Let { variable, value, body, .. }: &Let, target: Target) {
        if let Some(slot) = self.slot_of(value).filter(|_| self.specialises) {
            self.slots.insert(*variable, slot);
            return self.plan(body, target);
        }
        let outer = self.top;
        let slot = self.slot_of_default(value).unwrap_or_else(|| self.allocate());
        self.slots.insert(*variable, slot);
        self.plan(body, target);
        self.top = outer;
        self.plan(value, Target::Slot(slot));
    }

    fn dynamic_binding(&mut self, bind: &ir::Bind, is_tail: bool, target: Target) {
        let body = |planner: &mut Self, target| planner.plan(&bind.body, target);
        let write = |planner: &mut Self, body| {
            planner.with_operands(&[&bind.value], |planner, operands| {
                planner.emit(Op::Bind { variable: bind.dynamic, value: operands[0], body });
            });
        };
        match target {
            _ if is_tail => {
                body(self, target);
                write(self, None);
            }
            Target::Output => {
                let block = self.block(|planner| body(planner, target));
                write(self, Some(block));
            }
            _ => self.produce(target, |planner, to| {
                let block = planner.block(|planner| body(planner, Target::Slot(to)));
                write(planner, Some(block));
            }),
        }
    }

    fn attempt(&mut self, attempt: &ir::Try) {
        let (after, live_after, error) = (self.next, self.live.clone(), self.bind(attempt.error));
        let mut handled = self.kept.clone();
        let plan_handler = |handler: &ir::Handler| {
            self.plan(&handler.body, Target::Output);
            self.live.remove(error);
            handled.add_all(&mem::replace(&mut self.live, live_after.clone()));
            (handler.codes.clone(), mem::replace(&mut self.next, after))
        };
        let handlers = attempt.handlers.iter().map(plan_handler).collect();
        self.top = error;
        let outer = mem::replace(&mut self.kept, handled);
        let body = self.block(|planner| planner.plan(&attempt.body, Target::Output));
        self.live.add_all(&mem::replace(&mut self.kept, outer));
        self.emit(Op::Try(Box::new(Try { body, error, handlers })));
    }

    fn memoize(&mut self, memoize: &ir::Memoize, target: Target) {
        let body = &self.program[self.routine].body.kind;
        let is_whole_body = matches!(body, Kind::Memoize(whole) if std::ptr::eq(&**whole, memoize));
        self.produce(target, |planner, to| {
            // The arguments are stored with the result, so they are read after the body too.
            planner.with_operands(&Vec::from_iter(&memoize.arguments), |planner, arguments| {
                let cache = planner.program.function_cache(planner.routine).filter(|_| is_whole_body);
                let cache = cache.unwrap_or_else(|| planner.program.new_cache_slot());
                let keeps_identity = memoize.keeps_identity;
                let result = planner.top;
                let is_function = is_whole_body || !arguments.is_empty();
                let note =
                    |planner: &mut Self, is_cached| _ = is_function.then(|| planner.watch(Watch::Cached(is_cached)));
                let body = planner.block(|planner| {
                    planner.plan(&memoize.body, Target::Slot(result));
                    note(planner, false);
                });
                let arguments = arguments.into();
                planner.compute(to, Computation::Memoize(Memoize { cache, arguments, keeps_identity, body, result }));
                note(planner, true);
            });
        });
    }

    fn hoisted(&mut self, hoisted: &ir::Hoisted) {
        let body = self.tentative_block(|planner| planner.plan(&hoisted.body, Target::Output));
        let inputs = hoisted.inputs.iter().filter_map(|input| self.slot_of(input)).collect();
        let cache = self.program.cache_slot_of(hoisted.name);
        self.perform(Action::Hoisted(Hoisted { cache, inputs, reach: hoisted.reach, body }));
    }

    /// A test that cannot decline, which only a specialised plan has.
    pub fn test(&mut self, kind: Fast, otherwise: Label) {
        self.guard(kind, Slot::MAX, [self.next, otherwise]);
    }

    pub fn supplied(&mut self, operand: &Expr, target: Target) {
        let special = |[operand]: [Operand; 1]| match operand {
            Operand::Shared(slot) | Operand::Last(slot) => Some(Fast::Supplied(slot)),
            Operand::Constant(_) => None,
        };
        self.operation(target, [operand], |[operand]| Computation::Supplied(operand), special);
    }
}
