//! Times whole processes beside the other engines that are installed, and checks that the outputs agree.
//!
//! `cargo bench --bench peers -- WORKLOADS_DIR [NAME]...` runs the jobs whose names contain a NAME, or all of them.

mod engines;
mod jobs;
mod measure;
mod table;

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use engines::Engine;
use jobs::{JOBS, Job, Source};
use measure::{Measurement, measure};

fn main() -> io::Result<ExitCode> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    let Some((workloads, filters)) = arguments.split_first() else {
        println!("peers: skipped; run `cargo bench --bench peers -- WORKLOADS_DIR [NAME]...`");
        return Ok(ExitCode::SUCCESS);
    };
    let is_wanted = |name: &str| filters.is_empty() || filters.iter().any(|filter| name.contains(filter));
    let names: Vec<_> = JOBS.iter().map(|job| job.name).chain([table::JOB]).collect();
    if !names.iter().any(|name| is_wanted(name)) {
        eprintln!("the jobs are {}", names.join(", "));
        return Ok(ExitCode::FAILURE);
    }
    let (workloads, scratch) = (std::fs::canonicalize(workloads)?, tempfile::tempdir()?);
    let peers: Vec<Engine> = Engine::PEERS.into_iter().filter(|peer| announce(*peer)).collect();
    println!("\n{:<16} {:<10} {:>10} {:>9} {:>9}", "job", "engine", "seconds", "peak MB", "ratio");
    let mut is_sound = true;
    for job in JOBS.iter().filter(|job| is_wanted(job.name)) {
        is_sound &= compare(job, &peers, &workloads, scratch.path())?;
    }
    if is_wanted(table::JOB) {
        is_sound &= table::compare(&workloads, scratch.path())?;
    }
    println!("\nEach time is a median. The ratio is the peer's time over Tailfold's.");
    Ok(if is_sound { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Tells whether a peer is installed.
fn announce(peer: Engine) -> bool {
    let version = peer.version();
    println!("{}: {}", peer.name(), version.as_deref().unwrap_or("not installed"));
    version.is_some()
}

/// Prints a row for each engine. Tells whether Tailfold ran, and agreed with every peer that did.
fn compare(job: &Job, peers: &[Engine], workloads: &Path, scratch: &Path) -> io::Result<bool> {
    let source = match job.source {
        Source::Nothing => None,
        Source::Pairs(count) => Some(pairs(count, "xml", workloads, scratch)?),
    };
    let run = |engine: Engine| {
        let command = engine.command(&workloads.join(job.stylesheet), source.as_deref(), job.size);
        measure(&command, scratch).inspect_err(|why| println!("{:<16} {:<10} failed: {why}", job.name, engine.name()))
    };
    let Ok(ours) = run(Engine::Tailfold) else { return Ok(false) };
    print_row(job.name, Engine::Tailfold.name(), &ours, &ours);
    let mut agrees = true;
    for &peer in peers.iter().filter(|peer| peer.can_run(job)) {
        if let Ok(theirs) = run(peer) {
            print_row(job.name, peer.name(), &theirs, &ours);
            agrees &= theirs.output == ours.output;
        }
    }
    Ok(agrees)
}

fn print_row(job: &str, engine: &str, measured: &Measurement, ours: &Measurement) {
    let (seconds, ratio) = (measured.time.as_secs_f64(), measured.time.div_duration_f64(ours.time));
    let peak = measured.peak_kilobytes.map_or("?".to_owned(), |kilobytes| (kilobytes >> 10).to_string());
    let verdict = if measured.output == ours.output { "" } else { "  THE OUTPUTS DIFFER" };
    println!("{job:<16} {engine:<10} {seconds:>10.3} {peak:>9} {ratio:>8.1}x{verdict}");
}

/// A file of `count` pairs, made when it is first needed.
fn pairs(count: u64, format: &str, workloads: &Path, scratch: &Path) -> io::Result<PathBuf> {
    let path = scratch.join(format!("pairs-{count}.{format}"));
    let mut make = Command::new(workloads.join("make-pairs"));
    if path.exists() || make.arg(count.to_string()).arg(&path).status()?.success() {
        return Ok(path);
    }
    Err(io::Error::other("make-pairs failed"))
}
