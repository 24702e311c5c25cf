//! How the work, the time and the depth of a climb grow, and the sentences that say so.

use std::collections::BTreeMap;

use serde_json::Value;

use super::climb::{Climb, Measurement};
use super::figures::listed;
use super::growth::{Growth, Order, Point};

/// Time outgrows the counts if its degree is higher by so much. Caches alone do not do that.
const OUTGROWING: f64 = 0.4;
/// A time that never reaches so many seconds is too noisy to contradict the counts.
const TELLING_TIME: f64 = 200e-6;

/// Something that is measured in a run.
#[derive(Clone, Copy)]
pub struct Quantity {
    pub name: &'static str,
    of: fn(&Measurement) -> Option<f64>,
}

impl Quantity {
    const CALLS: Self = Self { name: "calls", of: |run| Some(run.counts.as_ref()?.calls() as f64) };
    const TURNS: Self = Self { name: "loop turns", of: |run| Some(run.counts.as_ref()?.iterations() as f64) };
    const EVALUATOR: Self = Self { name: "time", of: |run| Some(run.on_evaluator?.as_secs_f64()) };
    pub const STEPS: Self = Self { name: "calls and loop turns", of: |run| Some(run.counts.as_ref()?.steps() as f64) };
    pub const TIME: Self = Self { name: "processor time", of: |run| Some(run.times.median().as_secs_f64()) };
    pub const DEPTH: Self = Self { name: "deepest nesting", of: |run| Some(run.counts.as_ref()?.depth() as f64) };
    pub const MEMORY: Self = Self { name: "peak memory", of: |run| Some(run.counts.as_ref()?.memory_bytes() as f64) };

    pub fn points(self, climb: &Climb) -> Vec<Point> {
        climb.measured.iter().filter_map(|run| Some((run.size, (self.of)(run)?))).collect()
    }

    /// From the first case to the last.
    pub fn rise(self, climb: &Climb) -> f64 {
        let points = self.points(climb);
        points.first().zip(points.last()).map_or(0.0, |(first, last)| last.1 - first.1)
    }
}

pub struct Trend {
    pub work: Growth,
    pub fitted_from: &'static str,
    /// The growth of time, if that is faster than the counts'.
    pub time: Option<Growth>,
}

impl Trend {
    /// Fitted from calls or from loop turns, whichever rise more. If neither do, a built-in does the work, which only
    /// time can show.
    pub fn of(climb: &Climb) -> Option<Self> {
        // The evaluator's times have no step in them where machine code takes over.
        let times = Some(Quantity::EVALUATOR.points(climb)).filter(|times| !times.is_empty());
        let times = times.unwrap_or_else(|| Quantity::TIME.points(climb));
        let rising = [Quantity::TURNS, Quantity::CALLS].into_iter().filter(|quantity| quantity.rise(climb) > 0.0);
        let counts = rising.max_by(|a, b| a.rise(climb).total_cmp(&b.rise(climb)));
        let Some(counts) = counts else {
            return Some(Self { work: Growth::of_times(&times)?, fitted_from: "time", time: None });
        };
        let points = counts.points(climb);
        let work = Growth::of_counts(&points)?;
        let time = Growth::of_times(&times).filter(|time| {
            let is_faster = work.order < Order::Exponential && time.degree > work.degree + OUTGROWING;
            // A recursion that leaves the caches slows down once, and then keeps in step with its calls.
            let still_is = last_degree(&times) > last_degree(&points) + OUTGROWING;
            is_faster && still_is && times.last().is_some_and(|last| last.1 > TELLING_TIME)
        });
        Some(Self { work, fitted_from: counts.name, time })
    }

    pub fn json(&self) -> Value {
        let mut growth = self.work.json(self.fitted_from);
        growth["faster_time"] = self.time.map(|time| time.json("time")).into();
        growth
    }
}

/// How the number of open calls grows.
pub fn nesting(climb: &Climb) -> Option<Growth> {
    // A design that makes no calls has a constant depth too.
    let points = Quantity::DEPTH.points(climb).into_iter().map(|(size, depth)| (size, depth.max(1.0)));
    Growth::of_counts(&Vec::from_iter(points))
}

fn last_degree(points: &[Point]) -> f64 {
    let [.., a, b] = points else { return 0.0 };
    (b.1 / a.1).ln() / (b.0 / a.0).ln()
}

/// One sentence on the work of all, and one on those whose time grows faster.
pub fn sentences<'a>(climbs: impl Iterator<Item = (&'a str, &'a Climb)>) -> Vec<String> {
    let (mut works, mut times) = (Groups::new(), Groups::new());
    for (name, Trend { work, time, .. }) in climbs.filter_map(|(name, it)| Some((name, Trend::of(it)?))) {
        works.entry(wording(work)).or_default().push(name);
        time.into_iter().for_each(|time| times.entry(wording(time)).or_default().push(name));
    }
    let sentence = |(start, groups): (&str, Groups)| {
        let parts = groups.iter().rev().map(|((_, order), names)| format!("{order} for {}", listed(names)));
        (!groups.is_empty()).then(|| format!("{start} {}.", Vec::from_iter(parts).join("; ")))
    };
    let faster = "Time grows faster than the calls and loop turns, since each costs ever more: it is";
    [("The work is", works), (faster, times)].into_iter().filter_map(sentence).collect()
}

/// Names, by their growth.
type Groups<'a> = BTreeMap<(Order, String), Vec<&'a str>>;

fn wording(growth: Growth) -> (Order, String) {
    let words = match growth.order {
        Order::Exponential => growth.to_string().replace(", ", " (") + ")",
        Order::Polynomial => format!("n^{:.1}", growth.degree),
        order => order.name().to_owned(),
    };
    (growth.order, if growth.is_rough { format!("about {words}") } else { words })
}
