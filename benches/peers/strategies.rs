//! `annotate` on one thread by strategies that are written in XSLT, each beside the first.

use std::io;

use super::material::Material;
use super::measure::{LONGEST_RUN, Process};
use super::{print_failure, print_row};

pub const JOB: &str = "strategies";
const PAIRS: u64 = 2000;
const STRATEGIES: [&str; 3] = ["row", "fold", "memo"];

/// Prints the median run of each. Tells whether all of them ran, and wrote the same.
pub fn compare(material: &Material) -> io::Result<bool> {
    let (input, scratch) = (material.pairs(PAIRS, "xml")?.display().to_string(), material.scratch());
    let mut runs = Vec::new();
    for (place, strategy) in STRATEGIES.into_iter().enumerate() {
        let command = [env!("CARGO_BIN_EXE_tailfold"), "annotate", &input, "--threads=1", "--strategy", strategy];
        let run = Process { command: &command.map(String::from), limit: LONGEST_RUN, scratch }.median();
        let Ok(run) = run.inspect_err(|why| print_failure(JOB, strategy, why)) else { return Ok(false) };
        runs.push(run);
        print_row(JOB, strategy, &runs[place], &runs[0]);
        if runs[place].output != runs[0].output {
            print_failure(JOB, strategy, "THE OUTPUTS DIFFER");
            return Ok(false);
        }
    }
    Ok(true)
}
