//! The list of cases that are known to fail: on each line a set, a case and the reason, with spaces between.

use std::collections::HashSet;

use crate::Result;
use crate::catalog::Case;

pub struct KnownFailures(HashSet<(&'static str, &'static str)>);

impl KnownFailures {
    /// Reads a list, in which every entry must have a reason and name one of `cases`.
    pub fn parse(list: &'static str, cases: &[Case]) -> Result<Self> {
        let existing: HashSet<_> = cases.iter().map(key).collect();
        let lines = list.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
        let entries = lines.map(|line| match line.split_whitespace().collect::<Vec<_>>()[..] {
            [set, case, _reason, ..] if existing.contains(&(set, case)) => Ok((set, case)),
            [_, _, _, ..] => Err(format!("stale known failure, as there is no such case: {line}").into()),
            _ => Err(format!("a known failure needs a set, a case and a reason: {line}").into()),
        });
        entries.collect::<Result<_>>().map(Self)
    }

    pub fn contains(&self, case: &Case) -> bool {
        self.0.contains(&key(case))
    }
}

fn key(case: &Case) -> (&'static str, &'static str) {
    (case.set_name, case.name)
}
