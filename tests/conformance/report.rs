//! Prints what was not expected, a tally for each set, and the total.

use crate::catalog::Case;
use crate::driver::Verdict;
use crate::known::KnownFailures;

/// Tells whether every case went as expected.
pub fn print(cases: &[Case], verdicts: &[Verdict], known: &KnownFailures) -> bool {
    let results: Vec<_> = cases.iter().zip(verdicts).collect();
    let mut as_expected = true;
    for &(case, verdict) in &results {
        let (label, reason) = match (verdict, known.contains(case)) {
            (Verdict::Crashed(reason), _) | (Verdict::Failed(reason), false) => ("FAIL", reason.as_str()),
            (Verdict::Passed | Verdict::Skipped, true) => ("STALE", "it does not fail: take it off the list"),
            _ => continue,
        };
        println!("{label} {} {}: {reason}", case.set_name, case.name);
        as_expected = false;
    }
    for set in results.chunk_by(|(left, _), (right, _)| left.set_name == right.set_name) {
        println!("{}: {}", set[0].0.set_name, tally(set));
    }
    println!("{}", tally(&results));
    as_expected
}

fn tally(results: &[(&Case, &Verdict)]) -> String {
    let count = |is_counted: fn(&Verdict) -> bool| results.iter().filter(|(_, verdict)| is_counted(verdict)).count();
    let passed = count(|verdict| matches!(verdict, Verdict::Passed));
    let failed = count(|verdict| matches!(verdict, Verdict::Failed(_) | Verdict::Crashed(_)));
    let skipped = count(|verdict| matches!(verdict, Verdict::Skipped));
    let tally = format!("{passed} passed, {failed} failed, {skipped} skipped");
    match count(|verdict| matches!(verdict, Verdict::NotRun)) {
        0 => tally,
        not_run => format!("{tally}, {not_run} without their input"),
    }
}

/// The start of a text, on one line.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 300;
    let start: String = text.trim().chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if start.len() < text.trim().len() { start + "…" } else { start }
}
