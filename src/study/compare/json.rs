//! A comparison as JSON.

use serde_json::{Value, json};

use super::results::{Entry, Results};
use crate::study::growth::Growth;

impl Results {
    pub fn json(&self) -> Value {
        let pairs = self.pairs.iter().enumerate().map(|(index, pair)| {
            let [left, right] = &pair.strings;
            json!({ "left": left, "right": right, "lengths": pair.lengths, "agree": self.agree_on(index) })
        });
        let strategies = self.entries.iter().map(|entry| {
            let runs = entry.climb.json(self.pairs.iter().map(|pair| ("size", pair.size().into())));
            json!({ "name": entry.name, "growth": self.growth_json(entry), "runs": runs })
        });
        json!({
            "agree": self.disagreement().is_none(),
            "budget_seconds": self.budget.as_secs_f64(),
            "pairs": Value::from_iter(pairs),
            "strategies": Value::from_iter(strategies),
        })
    }

    fn growth_json(&self, entry: &Entry) -> Option<Value> {
        let (growth, from) = self.growth(entry)?;
        Some(match growth {
            Growth::Exponential { base } => json!({ "law": "exponential", "base": base, "fitted_from": from.name }),
            Growth::Polynomial { degree } => json!({ "law": "polynomial", "degree": degree, "fitted_from": from.name }),
        })
    }
}
