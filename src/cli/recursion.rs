//! The options that take away what lets recursion go deep.

use clap::Args;
use tailfold::Settings;

use super::options::size;

/// How many calls a trace records, unless it is told otherwise.
pub const TRACE_LIMIT: usize = 1000;

#[derive(Args)]
#[command(next_help_heading = "Recursion")]
pub struct Switches {
    /// Do not eliminate tail calls, so that every call nests
    #[arg(long)]
    no_tail_calls: bool,
    /// Run on a stack that does not grow, as in 512K or 8M
    #[arg(long, value_name = "SIZE", value_parser = size)]
    fixed_stack: Option<usize>,
}

impl Switches {
    pub fn apply(&self, settings: Settings) -> Settings {
        self.fixed_stack.into_iter().fold(settings, Settings::fixed_stack).tail_calls(!self.no_tail_calls)
    }
}
