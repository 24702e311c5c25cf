//! What showing a comparison to people needs of its options.

use std::borrow::Cow;

use super::weights::Weights;
use super::{Options, Unit};

impl Options {
    /// The options for marking where two strings differ: these ignore the same, but every edit costs 1.
    pub(crate) fn for_marking(&self) -> Self {
        Self { preparation: self.preparation, ..Self::default() }
    }

    /// The form in which `text` is compared.
    pub(crate) fn prepared<'a>(&self, text: &'a str) -> Cow<'a, str> {
        self.preparation.comparable(text)
    }

    /// A phrase for each that is not at its default, the metric apart.
    pub(crate) fn phrases(&self) -> Vec<String> {
        let (preparation, Weights { insert, delete, substitute }) = (self.preparation, self.weights);
        let phrases = [
            (preparation.unit != Unit::Char).then(|| format!("{0} by {0}", preparation.unit.name())),
            (self.weights != Weights::default()).then(|| format!("with the weights {insert},{delete},{substitute}")),
            self.max.map(|max| format!("up to a distance of {max}")),
            preparation.ignore_case.then(|| "ignoring case".to_owned()),
            preparation.ignore_accents.then(|| "ignoring accents".to_owned()),
            preparation.normalize.then(|| "in Normalization Form C".to_owned()),
            preparation.normalize_space.then(|| "with white space collapsed".to_owned()),
        ];
        phrases.into_iter().flatten().collect()
    }
}
