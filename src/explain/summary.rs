//! How a routine recurses, in a few words.

use super::calls::{Call, Cycle};
use super::graph::Route;

pub struct Summary {
    pub text: String,
    pub stack: Stack,
}

#[derive(Clone, Copy)]
pub enum Stack {
    Grows,
    Constant,
    /// It does not recurse, or no deeper than its input is nested.
    Unremarkable,
}

impl Summary {
    /// Speaks of the most direct route by which it recurses.
    pub fn of(calls: &[Call]) -> Self {
        let plain = |text: &str| Self { text: text.into(), stack: Stack::Unremarkable };
        let cycles = || calls.iter().filter_map(|call| call.cycle);
        let Some(route) = cycles().map(|cycle| cycle.route).min() else {
            return plain(if calls.is_empty() { "no calls" } else { "does not call itself by name" });
        };
        let any = |test: fn(Cycle) -> bool| cycles().filter(|cycle| cycle.route == route).any(test);
        let lead = match (route, any(|cycle| cycle.is_evident)) {
            (Route::Name, _) => "recurses",
            (Route::Descent, true) => return plain("recurses down the tree"),
            (_, true) => "recurses through rules",
            (_, false) => return plain("can recurse through rules"),
        };
        if any(|cycle| cycle.nests) {
            Self { text: format!("{lead}, and the stack grows"), stack: Stack::Grows }
        } else if any(|cycle| cycle.is_deferred) {
            plain(&format!("{lead} from an inline function"))
        } else {
            let others = if cycles().any(|cycle| cycle.nests) { ", and can nest through other rules" } else { "" };
            Self { text: format!("{lead} by tail calls{others}"), stack: Stack::Constant }
        }
    }
}
