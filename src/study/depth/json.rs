//! A study of depth as JSON.

use serde_json::{Value, json};

use super::results::{Cost, Results, Series};

impl Results {
    pub fn json(&self) -> Value {
        let series = |series: &Series| {
            let cost = series.climb.measured.last().map(Cost::of);
            json!({
                "shape": series.shape,
                "way": series.way.name(),
                "depth_reached": self.reached(series),
                "nanoseconds_per_call": cost.as_ref().map(|cost| cost.nanoseconds),
                "bytes_per_call": cost.as_ref().map(|cost| cost.bytes),
                "runs": series.climb.json(self.depths.iter().map(|&depth| ("size", depth.into()))),
            })
        };
        json!({ "fixed_stack_bytes": self.fixed_stack, "shapes": Value::from_iter(self.series.iter().map(series)) })
    }
}
