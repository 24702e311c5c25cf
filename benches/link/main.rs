//! Links names with addresses beside Python RapidFuzz's `Matcher.within`, as whole processes on one thread, and checks
//! that the pairs agree. Then links a million to a million alone, on all cores.
//!
//! `cargo bench --bench link -- [JOB]...` runs the jobs of the named metrics, or `million`, or all. `TAILFOLD_BINARY`
//! names another build of the command.

#[path = "../peers/measure.rs"]
#[expect(dead_code, reason = "other benchmarks measure in other ways")]
mod measure;
mod people;

use std::collections::BTreeSet;
use std::error::Error;
use std::path::Path;

use measure::{LONGEST_RUN, Measurement, Process};

/// A metric, a threshold, and the records on each side.
const JOBS: [(&str, &str, usize); 8] = [
    ("levenshtein", "0.85", 20_000),
    ("osa", "0.85", 20_000),
    ("indel", "0.85", 20_000),
    ("token-sort", "0.85", 20_000),
    ("jaro-winkler", "0.85", 20_000),
    ("token-set", "0.85", 5000),
    ("levenshtein", "0.7", 20_000),
    ("levenshtein", "0.5", 5000),
];

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    let names = Vec::from_iter(std::env::args().skip(1).filter(|argument| !argument.starts_with("--")));
    if let Some(name) = names.iter().find(|name| *name != "million" && JOBS.iter().all(|job| job.0 != *name)) {
        return Err(format!("{name} is neither a metric nor `million`").into());
    }
    let is_chosen = |job: &str| names.is_empty() || names.iter().any(|name| name == job);
    let binary = std::env::var("TAILFOLD_BINARY").unwrap_or_else(|_| env!("CARGO_BIN_EXE_tailfold").to_owned());
    let scratch = tempfile::tempdir()?;
    let run = |command: &[&str]| {
        let command = Vec::from_iter(command.iter().map(|word| (*word).to_owned()));
        Process { command: &command, limit: LONGEST_RUN, scratch: scratch.path() }.median()
    };

    println!(
        "{:<13} {:>4} {:>8} {:>8} {:>8} {:>9} {:>7}",
        "metric", "at", "records", "links", "seconds", "RapidFuzz", "ratio"
    );
    for (metric, threshold, count) in JOBS.into_iter().filter(|job| is_chosen(job.0)) {
        let [left, right] = &files(scratch.path(), count)?;
        let options = ["--on", "all", "--metric", metric, "--min-similarity", threshold, "--threads", "1"];
        let ours = run(&[&[&binary, "link", left, right][..], &options].concat())?;
        let peer = run(&["python3", "-c", include_str!("peer.py"), left, right, metric, threshold])?;
        if pairs(&ours) != pairs(&peer) {
            return Err(format!("the pairs differ for {metric} at {threshold}").into());
        }
        let (links, [ours, peer]) = (pairs(&ours).len(), [ours, peer].map(|run| run.time.as_secs_f64()));
        println!("{metric:<13} {threshold:>4} {count:>8} {links:>8} {ours:>8.3} {peer:>9.2} {:>6.1}x", peer / ours);
    }
    if is_chosen("million") {
        let [left, right] = &files(scratch.path(), 1_000_000)?;
        for fields in [&["--on", "all"][..], &["--on", "name", "--on", "street", "--on", "town"]] {
            let ours = run(&[&[&binary, "link", left, right][..], fields].concat())?;
            let memory = ours.peak_kilobytes.map_or("memory unknown".to_owned(), |peak| format!("{} MB", peak / 1000));
            println!("a million, {}: {} links, {:.1?}, {memory}", fields.join(" "), pairs(&ours).len(), ours.time);
        }
    }
    Ok(())
}

fn files(folder: &Path, count: usize) -> Outcome<[String; 2]> {
    let paths = ["left.csv", "right.csv"].map(|name| folder.join(name).display().to_string());
    paths.iter().zip(people::generate(count)).try_for_each(|(path, table)| std::fs::write(path, table))?;
    Ok(paths)
}

fn pairs(run: &Measurement) -> BTreeSet<Vec<&str>> {
    run.output.lines().skip(1).map(|row| row.split(',').take(2).collect()).collect()
}
