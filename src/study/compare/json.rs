//! A comparison as JSON.

use serde_json::{Value, json};

use super::results::Results;
use crate::study::ladder::{Ascent, Verdict};
use crate::study::trend::Trend;

impl Results {
    pub fn json(&self) -> Value {
        let Ascent { cases, verdicts, climbs } = &self.ascent;
        let pairs = cases.iter().zip(verdicts).map(|(case, verdict)| {
            let pair = case.pair.as_ref();
            json!({
                "left": pair.map(|pair| &pair.strings[0]),
                "right": pair.map(|pair| &pair.strings[1]),
                "lengths": pair.map(|pair| pair.lengths),
                "agree": !matches!(verdict, Verdict::Disagree(_)),
                "size": case.size,
                "checked": *verdict != Verdict::Unchecked,
            })
        });
        let strategies = climbs.iter().map(|climb| {
            let runs = climb.json(cases.iter().map(|case| case.size.into()));
            json!({ "name": climb.name, "growth": Trend::of(climb).map(|trend| trend.json()), "runs": runs })
        });
        json!({
            "agree": self.ascent.disagreement().is_none(),
            "budget_seconds": self.budget.as_secs_f64(),
            "pairs": Value::from_iter(pairs),
            "strategies": Value::from_iter(strategies),
        })
    }
}
