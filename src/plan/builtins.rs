//! Calls of built-ins, and the specialised instructions that stand in for the commonest.

use super::planner::{Planner, Target};
use super::{Action, BuiltinCall, Computation, Fast, Operand, Slot};
use crate::ir::{self, Conversion, Convert, Expr, Intrinsic, Kind, Role};
use crate::model::{Anchoring, Atomic, Item, Map, TypeSet};

impl Planner<'_> {
    pub fn builtin(&mut self, call: &ir::BuiltinCall, target: Target) {
        let is_extreme = call.is(Intrinsic::Min) || call.is(Intrinsic::Max);
        // Any operands will do to ask whether there is an instruction.
        let has_special = || special(call, &vec![Operand::Constant(0); call.arguments.len()]).is_some();
        match &call.arguments[..] {
            [values] if self.specialises && is_extreme => {
                self.extreme(call, values, target);
            }
            [Expr { kind: Kind::Dynamic(variable), .. }, name @ Expr { kind: Kind::Constant(_), .. }]
                if call.is(Intrinsic::Tunnelled) =>
            {
                self.operate(
                    target,
                    &[name],
                    |planner, _, to| {
                        planner.with_arguments(&call.arguments, |planner, first| planner.call_builtin(call, first, to))
                    },
                    |operands| Some(Fast::DynamicEntry(*variable, operands[0])),
                )
            }
            _ if self.specialises && call.properties.intrinsic.is_some() && has_special() => {
                self.intrinsic(call, target)
            }
            arguments if target == Target::Output && call.properties.stops_early => {
                self.with_arguments(arguments, |planner, first| {
                    planner.hold_slots(first + 1);
                    planner.perform(Action::Produce(planned(call, first)));
                });
            }
            [first, others @ ..] if call.properties.atomizes => self.produce(target, |planner, to| {
                let slot = planner.allocate();
                planner.with_arguments(others, |planner, _| planner.call_builtin(call, slot, to));
                planner.fill(slot, first.unatomized());
            }),
            arguments => self.produce(target, |planner, to| {
                planner.with_arguments(arguments, |planner, first| planner.call_builtin(call, first, to));
            }),
        }
    }

    fn call_builtin(&mut self, call: &ir::BuiltinCall, first: Slot, to: Slot) {
        self.compute(to, Computation::Builtin(planned(call, first)));
    }

    /// The specialised instruction takes the arguments before their conversion, which only the general way needs.
    fn intrinsic(&mut self, call: &ir::BuiltinCall, target: Target) {
        let conversions = Vec::from_iter(call.arguments.iter().map(|argument| self.own_conversion(call, argument)));
        let arguments = conversions.iter().zip(&call.arguments);
        let raw = Vec::from_iter(arguments.map(|(convert, whole)| convert.map_or(whole, |convert| &convert.value)));
        let general = |planner: &mut Self, operands: &[Operand], to| {
            let (first, span) = (planner.top, planner.span);
            planner.call_builtin(call, first, to);
            for (place, operand) in operands.iter().enumerate().rev() {
                let slot = first + place as Slot;
                planner.span = call.arguments[place].span;
                planner.overwrite(slot);
                match conversions[place] {
                    Some(convert) => planner.compute(slot, Computation::Convert(*operand, convert.check.clone())),
                    None => planner.deliver(*operand, Target::Slot(slot)),
                }
            }
            planner.span = span;
        };
        match special(call, &vec![Operand::Constant(0); raw.len()]) {
            Some(Fast::Get(_, types, _)) => {
                let look_up = self.looking_up(raw[0], raw[1], types);
                return self.operate(target, &raw, general, |operands| Some(look_up(operands)));
            }
            Some(Fast::Put(_)) => self.replacing(raw[1]),
            _ => {}
        }
        self.operate(target, &raw, general, |operands| special(call, operands));
    }

    /// The conversion of an argument to its parameter's type, unless a borrowed path can do that on its way.
    fn own_conversion<'e>(&self, call: &ir::BuiltinCall, argument: &'e Expr) -> Option<&'e Convert> {
        let Kind::Convert(convert) = &argument.kind else { return None };
        let is_own = matches!(&convert.check.role, Role::Argument(_, function) if function.lexical() == call.name);
        // The instructions read and write numbers for themselves, and not as XPath 1.0 does.
        let writes_numbers = call.is(Intrinsic::String) || call.is(Intrinsic::Concat);
        let is_unlike =
            convert.check.reads_xpath1_number() || (writes_numbers && convert.check.conversion == Conversion::Xpath1);
        (is_own && !is_unlike && self.hops(&convert.value).is_none()).then_some(convert)
    }

    /// The least or the greatest of values that are written out needs no sequence of them all.
    fn extreme(&mut self, call: &ir::BuiltinCall, values: &Expr, target: Target) {
        let general = |planner: &mut Self, operands: &[Operand], to| {
            let first = planner.top;
            planner.call_builtin(call, first, to);
            planner.overwrite(first);
            planner.compute(first, Computation::Concatenate(operands.into()));
        };
        let is_greatest = call.is(Intrinsic::Max);
        let special = |operands: &[Operand]| Some(Fast::Extreme { operands: operands.into(), is_greatest });
        self.operate(target, &Vec::from_iter(values.listed_values()), general, special);
    }
}

fn planned(call: &ir::BuiltinCall, first: Slot) -> BuiltinCall {
    let (index, count, static_context) = (call.index, call.arguments.len() as u32, call.static_context.clone());
    let is_function = |types: TypeSet| types.is_subset(TypeSet::FUNCTIONS) && types.intersects(TypeSet::PLAIN_FUNCTION);
    let is_higher_order = call.arguments.iter().any(|argument| is_function(argument.inferred.items));
    BuiltinCall { index, first, count, is_higher_order, static_context }
}

fn special(call: &ir::BuiltinCall, operands: &[Operand]) -> Option<Fast> {
    use Intrinsic::*;
    let by_codepoint = call.static_context.collation.is_codepoint();
    Some(match (call.properties.intrinsic?, operands) {
        (Tail, &[items]) => Fast::Tail(items),
        (Subsequence, &[items, start, ref length @ ..]) => Fast::Subsequence([items, start], length.first().copied()),
        (Number, &[value]) => Fast::Number(value),
        (Round(rounding), &[value]) => Fast::Round(value, rounding, 0),
        (Round(rounding), &[value, _]) => {
            Fast::Round(value, rounding, call.arguments[1].as_constant()?.as_integer()?.try_into().ok()?)
        }
        (String, &[value]) => Fast::String(value),
        (SimpleContent, &[value, Operand::Constant(_)]) if call.arguments[1].as_constant().is_some() => {
            Fast::String(value)
        }
        (Concat, _) => Fast::Concat(operands.into()),
        (StringLength, &[text]) => Fast::StringLength(text),
        (Substring, &[text, start, ref length @ ..]) => Fast::Substring([text, start], length.first().copied()),
        (SubstringBefore, &[text, part]) if by_codepoint => Fast::Split { operands: [text, part], keeps_start: true },
        (SubstringAfter, &[text, part]) if by_codepoint => Fast::Split { operands: [text, part], keeps_start: false },
        (Contains, &[text, part]) if by_codepoint => Fast::Occurs([text, part], Anchoring::Anywhere),
        (StartsWith, &[text, part]) if by_codepoint => Fast::Occurs([text, part], Anchoring::Start),
        (EndsWith, &[text, part]) if by_codepoint => Fast::Occurs([text, part], Anchoring::End),
        (NewMap, _) => {
            Fast::NewMap(distinct_keys(&call.arguments)?, operands.iter().skip(1).step_by(2).copied().collect())
        }
        (NewArray, _) => Fast::NewArray(operands.into()),
        (Lookup, &[container, key]) => Fast::Get([container, key], TypeSet::MAP | TypeSet::ARRAY, false),
        (MapGet, &[map, key]) => Fast::Get([map, key], TypeSet::MAP, false),
        (ArrayGet, &[array, position]) => Fast::Get([array, position], TypeSet::ARRAY, false),
        (MapSize, &[map]) => Fast::Size(map, TypeSet::MAP),
        (ArraySize, &[array]) => Fast::Size(array, TypeSet::ARRAY),
        (MapContains, &[map, key]) => Fast::HasKey([map, key]),
        (MapPut, &[map, key, value]) => Fast::Put([map, key, value]),
        _ => return None,
    })
}

/// The keys of a map constructor, if they are constants and no two are the same.
fn distinct_keys(keys_and_values: &[Expr]) -> Option<Box<[Atomic]>> {
    let mut seen = Map::new();
    let new_key = |key: &Expr| match key.as_constant()?.single()? {
        Item::Atomic(key) => seen.insert(key.clone(), Default::default()).is_none().then(|| key.clone()),
        _ => None,
    };
    keys_and_values.iter().step_by(2).map(new_key).collect()
}
