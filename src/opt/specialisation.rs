//! Copies a higher-order function for each function that it is known to be given, and calls that one directly.
//!
//! `my:scan($items, function($x) { $x + $step })` becomes a call of a copy of `my:scan` that takes `$step` in place of
//! the function item. No closure is made, and the JIT can follow the calls. Every call still happens.

use std::sync::Arc;

use crate::ir::{Call, Check, Conversion, Draft, Expr, Kind, Program, Role, Routine, RoutineId, RoutineKind, Variable};
use crate::model::{ItemType, SequenceType, Signature};

/// These bound the growth of the program.
const MOST_COPIES: usize = 64;
const LARGEST_FUNCTION: usize = 400;

/// A function item whose code is known.
#[derive(Clone, PartialEq)]
struct Known {
    routine: RoutineId,
    /// The signature that it has been coerced to.
    coercion: Option<Arc<Signature>>,
}

struct Specialiser<'draft> {
    draft: &'draft mut Draft,
    /// The original of each copy, with the place and the value of the parameter that it does without. Copies are
    /// numbered from `first_copy`.
    copies: Vec<(RoutineId, usize, Known)>,
    first_copy: usize,
}

pub fn run(draft: &mut Draft) {
    let mut specialiser = Specialiser { first_copy: draft.program.routines.len(), draft, copies: Vec::new() };
    // Copies join the end of the list, and have their own calls looked at in turn.
    let mut id = RoutineId(0);
    while let Some(routine) = specialiser.draft.program.routines.get(id.0 as usize) {
        let mut has_closure = false;
        routine.body.walk(&mut |expr| has_closure |= matches!(expr.kind, Kind::Closure(_)));
        if has_closure {
            // The original stays in place meanwhile, as the routine may itself be copied.
            let mut body = routine.body.clone();
            specialiser.visit(&mut body);
            specialiser.draft.routine_mut(id).body = body;
        }
        id.0 += 1;
    }
}

impl Specialiser<'_> {
    fn visit(&mut self, expr: &mut Expr) {
        expr.for_each_operand(|operand| self.visit(operand));
        match &mut expr.kind {
            Kind::CallValue(_) => call_directly(&self.draft.program, expr),
            Kind::Call(call) => (0..call.arguments.len()).rev().for_each(|place| _ = self.specialise(call, place)),
            _ => {}
        }
    }

    /// Calls a copy instead, if the argument at `place` allows it.
    fn specialise(&mut self, call: &mut Call, place: usize) -> Option<()> {
        let (known, captures) = known_function(&self.draft.program, &call.arguments[place])?;
        let (key, captures) = ((call.routine, place, known), captures.to_vec());
        let number = match self.copies.iter().position(|copy| *copy == key) {
            Some(number) => number,
            None => {
                let is_allowed = self.copies.len() < MOST_COPIES
                    && is_only_called(&self.draft.program, call.routine, place, &mut Vec::new());
                is_allowed.then(|| self.copy(call.routine, place, &call.arguments[place], captures.len()))?;
                self.copies.push(key);
                self.copies.len() - 1
            }
        };
        let mut arguments = std::mem::take(&mut call.arguments).into_vec();
        arguments.remove(place);
        arguments.extend(captures);
        *call = Call { routine: RoutineId((self.first_copy + number) as u32), arguments: arguments.into() };
        Some(())
    }

    /// Adds a routine in which the parameter at `place` is `function`, whose captures are further parameters.
    fn copy(&mut self, id: RoutineId, place: usize, function: &Expr, capture_count: usize) {
        let captures: Vec<_> = (0..capture_count).map(|_| self.draft.variable()).collect();
        let mut function = function.clone();
        rebind_captures(&mut function, &captures);
        let mut copy = self.draft.program[id].clone();
        let (parameter, signature) = (copy.parameters.remove(place), Arc::make_mut(&mut copy.signature));
        if place < signature.parameters.len() {
            signature.parameters.remove(place);
        }
        copy.parameters.extend(captures);
        substitute(&mut copy.body, parameter, &function);
        self.draft.add_routine(copy);
    }
}

/// A closure with its captured values, under checks that it is sure to pass.
fn known_function<'a>(program: &Program, mut expr: &'a Expr) -> Option<(Known, &'a [Expr])> {
    let mut coercion = None;
    while let Kind::Convert(convert) = &expr.kind {
        match (&convert.check.required.item, convert.check.conversion) {
            _ if !convert.check.required.occurrence.allows(1) => return None,
            (ItemType::Function(Some(signature)), Conversion::Function)
                if *coercion.get_or_insert_with(|| signature.clone()) == *signature => {}
            (ItemType::Any | ItemType::Function(None), _) => {}
            _ => return None,
        }
        expr = &convert.value;
    }
    let Kind::Closure(Call { routine, arguments }) = &expr.kind else { return None };
    let Routine { kind, signature, .. } = &program[*routine];
    let fits = coercion.as_ref().is_none_or(|wanted| wanted.parameters.len() == signature.parameters.len());
    (fits && *kind == RoutineKind::Function).then_some((Known { routine: *routine, coercion }, arguments))
}

/// Whether a small function does nothing with a parameter but call it, or pass it to others that do the same.
fn is_only_called(program: &Program, id: RoutineId, place: usize, assumed: &mut Vec<(RoutineId, usize)>) -> bool {
    if assumed.contains(&(id, place)) {
        return true;
    }
    assumed.push((id, place));
    let routine = &program[id];
    if routine.kind != RoutineKind::Function || assumed.len() > MOST_COPIES {
        return false;
    }
    let is_it = |expr: &Expr| expr.unconverted().as_local() == Some(routine.parameters[place]);
    let (mut size, mut reads, mut calls, mut passed) = (0, 0, 0, Vec::new());
    routine.body.walk(&mut |expr| {
        size += 1;
        match &expr.kind {
            Kind::Local(_) => reads += usize::from(is_it(expr)),
            Kind::CallValue(call) => calls += usize::from(is_it(&call.function)),
            Kind::Call(call) => {
                let places = call.arguments.iter().enumerate().filter(|(_, argument)| is_it(argument));
                passed.extend(places.map(|(place, _)| (call.routine, place)));
            }
            _ => {}
        }
    });
    size <= LARGEST_FUNCTION
        && reads == calls + passed.len()
        && passed.into_iter().all(|(callee, place)| is_only_called(program, callee, place, assumed))
}

fn rebind_captures(function: &mut Expr, captures: &[Variable]) {
    match &mut function.kind {
        Kind::Closure(call) => {
            call.arguments = captures.iter().map(|variable| Expr::local(*variable, function.span)).collect();
        }
        _ => function.for_each_operand(|operand| rebind_captures(operand, captures)),
    }
}

fn substitute(expr: &mut Expr, variable: Variable, value: &Expr) {
    if expr.as_local() == Some(variable) {
        *expr = value.clone();
    } else {
        expr.for_each_operand(|operand| substitute(operand, variable, value));
    }
}

/// Turns a dynamic call of a known function into a static call, with the same conversions.
fn call_directly(program: &Program, expr: &mut Expr) {
    let (Kind::CallValue(call), span, tail) = (&mut expr.kind, expr.span, expr.tail) else { return };
    let Some((Known { routine, coercion }, captures)) = known_function(program, &call.function) else { return };
    let Routine { name, signature, .. } = &program[routine];
    if call.arguments.len() != signature.parameters.len() {
        return;
    }
    let convert = |value: Expr, required: &SequenceType, role: Role| match value.inferred.satisfies(required) {
        true => value,
        false => Expr::with_span(value.converted(Check::new(required.clone(), "XPTY0004", role)), span),
    };
    let arity = call.arguments.len();
    let argument = |(place, value): (usize, Expr)| {
        coercion.iter().chain([signature]).fold(value, |value, signature| {
            convert(value, &signature.parameters[place], Role::ItemArgument { place, name: name.clone(), arity })
        })
    };
    let arguments = call.arguments.drain(..).enumerate().map(argument).chain(captures.to_vec()).collect();
    let mut direct = Expr::new(Kind::Call(Call { routine, arguments }), span);
    (direct.inferred, direct.tail) = ((&signature.result).into(), tail);
    *expr = match coercion {
        Some(wanted) => convert(direct, &wanted.result, Role::Other("the result of a function item")),
        None => direct,
    };
    expr.tail = tail;
}
