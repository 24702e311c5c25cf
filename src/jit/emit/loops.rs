//! Loops over integers.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder};

use super::assumptions::Junction;
use super::calls::SPARE_BUFFERS;
use super::forms::{Sink, Target};
use super::frame::{Frame, Mark};
use super::numbers::is_condition;
use super::refusal::{LAZY, refuse};
use super::value::{MergeBlock, Register, Value};
use super::{Emitted, HotLoop, Next, Stop, address};
use crate::ir::{Expr, Iterate, Kind, Loop, Span, Variable};

/// The evaluator searches a longer sequence through a hash table.
const LONGEST_SEARCH: i64 = 256;

#[derive(Clone, Copy)]
pub struct Source {
    /// The first integer of a range, or else the address of the first.
    first: Register,
    count: Register,
    is_range: bool,
}

/// One iteration of a loop.
pub struct Iteration<'t> {
    junction: Junction,
    span: Span,
    header: Block,
    /// Where the code goes when there are no more iterations. `state` holds there too.
    end: Block,
    mark: Mark,
    /// The output, the number of iterations before this one, and the parameters.
    state: Vec<Value>,
    index: Register,
    parameters: &'t [(Variable, Expr)],
    /// Where a `Break` leads. Without it, the evaluator does that iteration.
    after: Option<MergeBlock>,
}

impl<'p> Frame<'_, '_, 'p> {
    pub fn drive_loop(&mut self, hot_loop: &HotLoop<'p>, outer: &[Variable], inputs: &[Value]) -> Emitted<()> {
        let HotLoop { each, parameters, is_filter, collects, is_range } = *hot_loop;
        let [done, count, first] = [0, 1, 2].map(|place| inputs[place]);
        let source = if is_range {
            Source { first: first.registers()[0], count: count.registers()[0], is_range }
        } else {
            self.source_of(first, &each.source)?
        };
        let (given, outside) = inputs[3..].split_at(parameters.len());
        self.variables.extend(outer.iter().copied().zip(outside.iter().copied()));
        let iteration =
            self.open_loop(&each.body, false, &[&[Value::Empty, done], given].concat(), parameters, None)?;
        self.deoptimiser = self.exit(Next::Iteration, &iteration.state);
        let item = self.start_iteration(&iteration, source);
        let sink = if collects { Sink::Collect } else { Sink::Any(self.deoptimiser) };
        self.has_looped = false;
        self.run_iteration(&iteration, each, is_filter, (source, item), sink)?;
        self.builder.switch_to_block(iteration.end);
        let done = self.exit(Next::Done, &iteration.state);
        self.jump(done, &[]);
        if self.has_looped || self.awaits_result { Ok(()) } else { refuse(&each.body, "never finishes an iteration") }
    }

    pub fn for_each(&mut self, each: &'p Loop, is_filter: bool, output: Value, sink: Sink) -> Emitted<Value> {
        let iteration = self.whole_loop(each, is_filter, &[output], &[], None, sink)?;
        Ok(iteration.state[0])
    }

    pub fn iterate(&mut self, iterate: &'p Iterate, output: Value, sink: Sink) -> Emitted<Value> {
        let (mut carried, after) = (vec![output], self.merge_block());
        for (variable, initial) in &iterate.parameters {
            let value = self.value(initial)?;
            self.variables.insert(*variable, value);
            carried.push(value);
        }
        let iteration = self.whole_loop(&iterate.each, false, &carried, &iterate.parameters, Some(after), sink)?;
        let completed = self.push(&iterate.completion, iteration.state[0], sink.into());
        self.arrive(after, completed)?;
        self.merged(after, iterate.completion.span)
    }

    /// Writes a loop that carries an output and parameters. Writing goes on after its last iteration.
    fn whole_loop(
        &mut self,
        each: &'p Loop,
        is_filter: bool,
        carried: &[Value],
        parameters: &'p [(Variable, Expr)],
        after: Option<MergeBlock>,
        sink: Sink,
    ) -> Emitted<Iteration<'p>> {
        // As in the evaluator, the filters of the source are applied item by item.
        let (mut filters, mut innermost) = (Vec::new(), each);
        while let Kind::Filter(filter) = &innermost.source.kind
            && innermost.size.is_none()
            && filter.size.is_none()
        {
            if innermost.position.is_some() {
                return refuse(&innermost.source, LAZY);
            }
            innermost = filter;
            filters.push(innermost);
        }
        let source = match &innermost.source.kind {
            Kind::Range(bounds) => self.bounds(bounds).map(|[first, count]| Source { first, count, is_range: true })?,
            _ => self.value(&innermost.source).and_then(|value| self.source_of(value, &innermost.source))?,
        };
        if !innermost.joins.is_empty() {
            self.limit_search(source);
        }
        let zero = Value::Integer(self.integer(0));
        let iteration =
            self.open_loop(&each.body, false, &[&[carried[0], zero], &carried[1..]].concat(), parameters, after)?;
        let item = self.start_iteration(&iteration, source);
        let rejected = self.builder.create_block();
        for filter in filters.into_iter().rev() {
            self.bind(&iteration, filter, (source, item));
            self.keep_if(&filter.body, rejected)?;
        }
        self.run_iteration(&iteration, each, is_filter, (source, item), sink)?;
        self.builder.switch_to_block(rejected);
        self.loop_back(&iteration, iteration.state[0], &iteration.state[2..])?;
        self.builder.switch_to_block(iteration.end);
        Ok(iteration)
    }

    /// Combines the integers of a value with `start`, one after another.
    pub fn fold(
        &mut self,
        source: Source,
        start: Register,
        expr: &Expr,
        combine: impl FnOnce(&mut Self, Register, Register) -> Register,
    ) -> Emitted<Register> {
        let state = [start, self.integer(0)].map(Value::Integer);
        let iteration = self.open_loop(expr, true, &state, &[], None)?;
        let (item, total) = (self.start_iteration(&iteration, source), iteration.state[0].registers()[0]);
        let combined = combine(self, total, item);
        self.loop_back(&iteration, Value::Integer(combined), &[])?;
        self.builder.switch_to_block(iteration.end);
        Ok(total)
    }

    pub fn source_of(&mut self, value: Value, expr: &Expr) -> Emitted<Source> {
        Ok(match value {
            Value::Slice { start, len } | Value::List { start, len, .. } => {
                Source { first: start, count: len, is_range: false }
            }
            _ => Source { first: self.optional(value, expr)?.0, count: self.count(value, expr)?, is_range: true },
        })
    }

    pub fn limit_search(&mut self, source: Source) {
        let longest = self.integer(LONGEST_SEARCH);
        self.deoptimise_unless(IntCC::UnsignedLessThanOrEqual, source.count, longest);
    }

    /// Jumps to the header of a new loop, where writing goes on.
    fn open_loop(
        &mut self,
        expr: &Expr,
        is_fold: bool,
        state: &[Value],
        parameters: &'p [(Variable, Expr)],
        after: Option<MergeBlock>,
    ) -> Emitted<Iteration<'p>> {
        let (junction, span, mark) =
            (Junction::Loop { root: self.root, address: address(expr), is_fold }, expr.span, self.mark());
        let [header, end] = [(); 2].map(|()| self.builder.create_block());
        let first = self.fitted(junction, state, span)?;
        self.jump(header, &first);
        self.builder.switch_to_block(header);
        let state = self.parameters(header, first.iter().map(|value| value.shape()));
        self.variables.extend(parameters.iter().map(|(variable, _)| *variable).zip(state[2..].iter().copied()));
        Ok(Iteration { junction, span, header, end, mark, index: state[1].registers()[0], state, parameters, after })
    }

    /// Leaves the loop after its last item, and otherwise gives the next.
    fn start_iteration(&mut self, iteration: &Iteration<'_>, source: Source) -> Register {
        let is_over = self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, iteration.index, source.count);
        self.leave_if(is_over, iteration.end);
        self.tick();
        if source.is_range {
            self.builder.ins().iadd(source.first, iteration.index)
        } else {
            self.element(source.first, iteration.index)
        }
    }

    fn bind(&mut self, iteration: &Iteration<'_>, each: &Loop, (source, item): (Source, Register)) {
        let position = self.builder.ins().iadd_imm_s(iteration.index, 1);
        let own = [(Some(each.item), item), (each.position, position), (each.size, source.count)];
        self.variables
            .extend(own.into_iter().filter_map(|(variable, integer)| Some((variable?, Value::Integer(integer)))));
    }

    /// Goes to `rejected` unless the predicate holds.
    fn keep_if(&mut self, predicate: &'p Expr, rejected: Block) -> Emitted<()> {
        if !is_condition(predicate) {
            return refuse(predicate, "has a predicate that may be a position");
        }
        let kept = self.builder.create_block();
        self.branch(predicate, [kept, rejected])?;
        self.builder.switch_to_block(kept);
        Ok(())
    }

    fn run_iteration(
        &mut self,
        iteration: &Iteration<'_>,
        each: &'p Loop,
        is_filter: bool,
        (source, item): (Source, Register),
        sink: Sink,
    ) -> Emitted<()> {
        self.bind(iteration, each, (source, item));
        let (output, parameters) = (iteration.state[0], &iteration.state[2..]);
        let (result, rejected) = if is_filter {
            let rejected = self.builder.create_block();
            self.keep_if(&each.body, rejected)?;
            (self.send(Value::Integer(item), &each.body, output, sink), Some(rejected))
        } else {
            (self.push(&each.body, output, Target { sink, tails: None, iteration: Some(iteration) }), None)
        };
        match result {
            Ok(output) => self.loop_back(iteration, output, parameters)?,
            Err(Stop::Ended) => {}
            Err(stop) => return Err(stop),
        }
        rejected.map_or(Ok(()), |rejected| {
            self.builder.switch_to_block(rejected);
            self.loop_back(iteration, output, parameters)
        })
    }

    fn loop_back(&mut self, iteration: &Iteration<'_>, output: Value, parameters: &[Value]) -> Emitted<()> {
        let index = Value::Integer(self.builder.ins().iadd_imm_s(iteration.index, 1));
        let state = self.fitted(iteration.junction, &[&[output, index], parameters].concat(), iteration.span)?;
        let kept = [self.lazy_lists(), state.clone()].concat();
        self.sweep(iteration.mark, &kept, SPARE_BUFFERS);
        self.has_looped = true;
        self.jump(iteration.header, &state);
        Ok(())
    }

    pub fn next_iteration(
        &mut self,
        iteration: &Iteration<'_>,
        changes: &'p [(Variable, Expr)],
        output: Value,
    ) -> Emitted<Value> {
        let mut parameters = iteration.state[2..].to_vec();
        for (variable, value) in changes {
            let place = iteration.parameters.iter().position(|(parameter, _)| parameter == variable);
            let Some(place) = place else { return refuse(value, "goes on with an outer loop") };
            parameters[place] = self.value(value)?;
        }
        self.loop_back(iteration, output, &parameters)?;
        Err(Stop::Ended)
    }

    pub fn break_off(
        &mut self,
        iteration: &Iteration<'_>,
        operand: &'p Expr,
        output: Value,
        sink: Sink,
    ) -> Emitted<Value> {
        let Some(after) = iteration.after else { return Err(self.give_up()) };
        let output = self.push(operand, output, sink.into());
        self.arrive(after, output)?;
        Err(Stop::Ended)
    }
}
