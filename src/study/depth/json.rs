//! A study of depth as JSON.

use serde_json::{Value, json};

use super::results::{Results, Series};
use crate::study::trend::{self, Trend};

impl Results {
    pub fn json(&self) -> Value {
        let series = |series: Series| {
            let cost = series.cost();
            json!({
                "shape": series.name,
                "way": series.way.name(),
                "depth_reached": series.reached(),
                "nanoseconds_per_call": cost.nanoseconds,
                "bytes_per_call": cost.bytes,
                "growth": Trend::of(series.climb).map(|trend| trend.json()),
                "depth_growth": trend::nesting(series.climb).map(|growth| growth.json("depth")),
                "runs": series.climb.json(series.cases.iter().map(|case| case.n.into())),
            })
        };
        json!({
            "fixed_stack_bytes": self.fixed_stack,
            "shapes": Value::from_iter(self.series().map(series)),
            "agree": self.disagreement().is_none(),
        })
    }
}
