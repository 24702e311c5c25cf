//! Changing one setting of a run, and keeping the rest.

use std::time::Duration;

use super::Settings;
use crate::api::{Evaluation, Transform};
use crate::limits::Cancellation;

macro_rules! adjustable {
    ($($run:ident),*) => {$(
        impl $run<'_> {
            /// Changes some of the run's settings, and keeps the rest, such as a stylesheet's sandbox.
            pub fn adjust(mut self, change: impl FnOnce(Settings) -> Settings) -> Self {
                self.settings = change(self.settings);
                self
            }

            /// Sets [`Settings::timeout`] for this run, and keeps its other settings.
            pub fn timeout(self, time: Duration) -> Self {
                self.adjust(|settings| settings.timeout(time))
            }

            /// Sets [`Settings::max_memory`] for this run, and keeps its other settings.
            pub fn max_memory(self, bytes: usize) -> Self {
                self.adjust(|settings| settings.max_memory(bytes))
            }

            /// Sets [`Settings::max_depth`] for this run, and keeps its other settings.
            pub fn max_depth(self, calls: usize) -> Self {
                self.adjust(|settings| settings.max_depth(calls))
            }

            /// Sets [`Settings::cancellation`] for this run, and keeps its other settings.
            pub fn cancellation(self, cancellation: &Cancellation) -> Self {
                self.adjust(|settings| settings.cancellation(cancellation))
            }
        }
    )*};
}

adjustable!(Transform, Evaluation);
