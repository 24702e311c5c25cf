//! What the designs in a study of depth compute. The built-in shapes are designs like the user's.

use crate::api::{Input, Strategy};
use crate::fuzzy;
use crate::study::Designs;
use crate::study::cases::Case;
use crate::study::strings::Pair;

pub const ROW: &str = "row";

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// The sum from 1 to `$n`.
    Sum,
    /// Levenshtein distance, with a table of about `$n` cells.
    Distance,
    Own,
}

/// Designs whose answers must agree.
pub struct Problem {
    pub kind: Kind,
    pub designs: Designs,
    pub case: fn(u64) -> Case,
}

impl Problem {
    /// With those of `shapes` that compute it.
    pub fn sum<'a>(shapes: impl Iterator<Item = &'a str>) -> Self {
        let scope = Designs::new().import(Input::uri("tailfold:shapes.xsl"));
        let designs = shapes.filter(|shape| *shape != ROW).fold(scope, Designs::template);
        Self { kind: Kind::Sum, designs, case: Case::of_size }
    }

    pub fn distance<'a>(shapes: impl Iterator<Item = &'a str>) -> Self {
        let scope = Designs::new().import(Strategy::Row.input());
        let designs = shapes.filter(|shape| *shape == ROW).fold(scope, Designs::function);
        let case = |n: u64| Case { pair: Some(Pair::of_length(n.isqrt() as usize)), ..Case::of_size(n) };
        Self { kind: Kind::Distance, designs, case }
    }

    pub fn own(designs: &Designs) -> Self {
        Self { kind: Kind::Own, designs: designs.clone(), case: Case::of_size }
    }
}

impl Kind {
    /// The right answer, if that is known without the engine.
    pub fn expected(self, case: &Case) -> Option<String> {
        match self {
            Self::Sum => Some((case.n * (case.n + 1) / 2).to_string()),
            Self::Distance => case.pair.as_ref().map(|Pair { strings: [a, b], .. }| fuzzy::distance(a, b).to_string()),
            Self::Own => None,
        }
    }
}
