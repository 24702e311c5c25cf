//! `fn:function-lookup`, as a choice among references to all the functions in scope.
//!
//! So the run needs no compiler, and the function that is found has the focus and static context of the call.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::{Compiler, converted};
use crate::ir::{Compare, CompareStyle, Expr, Kind, Span, Variable};
use crate::model::atomic::Comparison;
use crate::model::{
    Atomic, AtomicType, Error, Item, ItemType, Map, NameId, Occurrence, QName, Result, SequenceType, Signature,
};

/// How many arguments a function that takes any number is offered with, where the arity is computed.
const WIDEST_COMPUTED: usize = 20;
const NAME: SequenceType = SequenceType::atomic(AtomicType::QName, Occurrence::One);
const ARITY: SequenceType = SequenceType::atomic(AtomicType::Integer, Occurrence::One);

/// A name, with the arities that it has.
type Candidate = (QName, Vec<RangeInclusive<usize>>);

/// What one call asks for.
#[derive(Clone, Copy)]
struct Request {
    /// The place of the name among the candidates; empty if it is not there.
    place: Variable,
    arity: Variable,
    constant_arity: Option<usize>,
    span: Span,
}

pub(super) fn signature() -> Signature {
    let result = SequenceType { item: ItemType::Function(None), occurrence: Occurrence::Optional };
    Signature { parameters: vec![NAME, ARITY], result }
}

impl Compiler<'_> {
    pub(super) fn function_lookup(&mut self, mut arguments: Vec<Expr>, span: Span) -> Result<Expr> {
        // The function can find itself. The copy that it finds can too, but there the regress has to end.
        let ([name, arity], 0 | 1) = (arguments.as_mut_slice(), self.lookup_depth) else {
            let error = Error::dynamic("XPDY0130", "function-lookup() has looked itself up too many times");
            return Ok(Expr::new(Kind::Fail(error), span));
        };
        let constant_arity = match arity.as_constant().and_then(|value| value.iter().next()) {
            Some(Item::Atomic(Atomic::Integer(arity))) => usize::try_from(arity).ok(),
            _ => None,
        };
        let draft = &mut self.context.draft;
        let request = Request { place: draft.variable(), arity: draft.variable(), constant_arity, span };
        let candidates = self.candidates(constant_arity);
        let mut places = Map::new();
        for (place, (name, _)) in candidates.iter().enumerate() {
            places.insert(name.clone().into(), place.into());
        }
        let name = converted(name.take(), NAME, "argument 1 of function-lookup()");
        let place = self.context.call_converted("op:lookup", vec![Expr::constant(places, span), name], span)?;
        self.lookup_depth += 1;
        let choice = self.choose_name(&candidates, 0..=candidates.len(), request);
        self.lookup_depth -= 1;
        let arity = converted(arity.take(), ARITY, "argument 2 of function-lookup()");
        Ok(Expr::let_in(request.place, place, Expr::let_in(request.arity, arity, choice?)))
    }

    fn candidates(&self, arity: Option<usize>) -> Vec<Candidate> {
        let declared = self.scope.function_names().into_iter().map(|(name, arity)| (name, arity..=arity));
        let mut candidates = BTreeMap::<NameId, Candidate>::new();
        for (name, arities) in declared.chain(self.context.builtins.all()) {
            if arity.is_none_or(|arity| arities.contains(&arity)) {
                candidates.entry(name.id()).or_insert((name, Vec::new())).1.push(arities);
            }
        }
        candidates.into_values().collect()
    }

    /// A binary search. An empty place fails every test, and so arrives after the last candidate.
    fn choose_name(&mut self, all: &[Candidate], places: RangeInclusive<usize>, request: Request) -> Result<Expr> {
        let (first, last) = places.into_inner();
        if first == last {
            return all.get(first).map_or(Ok(Expr::empty(request.span)), |found| self.choose_arity(found, request));
        }
        let middle = first.midpoint(last);
        let before = self.choose_name(all, first..=middle, request)?;
        let after = self.choose_name(all, middle + 1..=last, request)?;
        let is_before = self.test(request.place, Comparison::LessOrEqual, middle, request.span);
        Ok(Expr::conditional(is_before, before, after, request.span))
    }

    fn choose_arity(&mut self, (name, arities): &Candidate, request: Request) -> Result<Expr> {
        let span = request.span;
        if let Some(arity) = request.constant_arity {
            return Ok(self.reference_or_failure(name, arity, span));
        }
        let mut choice = Expr::empty(span);
        for (least, mut most) in arities.iter().cloned().map(RangeInclusive::into_inner) {
            if most == usize::MAX {
                most = WIDEST_COMPUTED;
                let error = Error::dynamic("XPDY0130", format!("a computed arity of {name} can be {most} at most"));
                let is_wider = self.test(request.arity, Comparison::Greater, most, span);
                choice = Expr::conditional(is_wider, Expr::new(Kind::Fail(error), span), choice, span);
            }
            for arity in least..=most {
                let is_asked = self.test(request.arity, Comparison::Equal, arity, span);
                choice = Expr::conditional(is_asked, self.reference_or_failure(name, arity, span), choice, span);
            }
        }
        Ok(choice)
    }

    /// A function that cannot be named here is an error only for the run that asks for it.
    fn reference_or_failure(&mut self, name: &QName, arity: usize, span: Span) -> Expr {
        self.function_reference(name, arity, span).unwrap_or_else(|error| Expr::new(Kind::Fail(error), span))
    }

    fn test(&self, variable: Variable, comparison: Comparison, number: usize, span: Span) -> Expr {
        let (left, right) = (Expr::local(variable, span), Expr::constant(number, span));
        let compare = Compare { left, comparison, right, style: CompareStyle::Value, site: self.context.site.clone() };
        Expr::new(Kind::Compare(Box::new(compare)), span)
    }
}
