//! Times whole processes beside the other engines that are installed, and checks that the outputs agree.
//!
//! `cargo bench --bench peers -- WORKLOADS_DIR [NAME]...` runs the jobs whose names contain a NAME, or all of them.

mod annotate;
mod engines;
mod jobs;
mod material;
mod measure;
mod outputs;
mod strategies;
mod table;

use std::io;
use std::process::ExitCode;
use std::time::Duration;

use engines::Engine;
use jobs::Job;
use material::Material;
use measure::{LONGEST_RUN, Measurement, Process};

struct Verdict {
    /// Whether Tailfold ran, and agreed with every peer that did.
    is_sound: bool,
    /// The time of the fastest peer over Tailfold's.
    ratio: Option<f64>,
}

fn main() -> io::Result<ExitCode> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    let Some((workloads, filters)) = arguments.split_first() else {
        println!("peers: skipped; run `cargo bench --bench peers -- WORKLOADS_DIR [NAME]...`");
        return Ok(ExitCode::SUCCESS);
    };
    let is_wanted = |name: &str| filters.is_empty() || filters.iter().any(|filter| name.contains(filter));
    let jobs = jobs::all();
    let names: Vec<_> =
        jobs.iter().map(|job| job.name.as_str()).chain([table::JOB, annotate::JOB, strategies::JOB]).collect();
    if !names.iter().any(|name| is_wanted(name)) {
        eprintln!("the jobs are {}", names.join(", "));
        return Ok(ExitCode::FAILURE);
    }
    let material = Material::new(workloads)?;
    for peer in [Engine::SaxonC, Engine::SaxonJvm, Engine::Xsltproc] {
        println!("{}: {}", peer.name(), peer.version().as_deref().unwrap_or("not installed"));
    }
    println!("\nThe ratio is the peer's time over Tailfold's.");
    println!("\n{:<22} {:<16} {:>9} {:>9} {:>9}", "job", "engine", "seconds", "peak MB", "ratio");
    let (mut is_sound, mut ratios) = (true, Vec::new());
    for job in jobs.iter().filter(|job| is_wanted(&job.name)) {
        let verdict = compare(job, &material)?;
        is_sound &= verdict.is_sound;
        ratios.extend(verdict.ratio.filter(|_| job.name.starts_with(jobs::DOCUMENTS)));
    }
    if is_wanted(table::JOB) {
        is_sound &= table::compare(&material)?;
    }
    if is_wanted(annotate::JOB) {
        is_sound &= annotate::compare(&material)?;
    }
    if is_wanted(strategies::JOB) {
        is_sound &= strategies::compare(&material)?;
    }
    if let Some((mean, least)) = measure::mean_and_lowest(&ratios) {
        println!("\nDocument jobs against the faster peer of each: geometric mean {mean:.2}x, least {least:.2}x");
    }
    Ok(if is_sound { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Prints a row for each engine.
fn compare(job: &Job, material: &Material) -> io::Result<Verdict> {
    let (stylesheet, inputs) = (material.stylesheet(job.stylesheet)?, material.inputs(job.source)?);
    let run = |engine: Engine, limit| {
        let command = &engine.command(&stylesheet, &inputs, job.parameter);
        let process = Process { command, limit, scratch: material.scratch() };
        let measured = if engine.is_warm() { process.self_timed() } else { process.whole() };
        measured.inspect_err(|why| print_failure(&job.name, engine.name(), why))
    };
    let Ok(ours) = run(Engine::Tailfold, LONGEST_RUN) else { return Ok(Verdict { is_sound: false, ratio: None }) };
    print_row(&job.name, Engine::Tailfold.name(), &ours, &ours);
    let (mut is_sound, mut fastest) = (true, None::<Duration>);
    for &peer in job.peers {
        // Long enough for it to prove the fastest. A warm peer needs time for several passes.
        let start = Duration::from_secs(if peer.is_warm() { 10 } else { 3 });
        let Ok(theirs) = run(peer, fastest.map_or(LONGEST_RUN, |fastest| start + 3 * fastest)) else { continue };
        print_row(&job.name, peer.name(), &theirs, &ours);
        fastest = Some(fastest.map_or(theirs.time, |fastest| fastest.min(theirs.time)));
        if !outputs::agree(&ours.output, &theirs.output) {
            print_failure(&job.name, peer.name(), "THE OUTPUTS DIFFER");
            is_sound = false;
        }
    }
    Ok(Verdict { is_sound, ratio: fastest.map(|fastest| fastest.div_duration_f64(ours.time)) })
}

fn print_row(job: &str, engine: &str, measured: &Measurement, ours: &Measurement) {
    let (seconds, ratio) = (measured.time.as_secs_f64(), measured.time.div_duration_f64(ours.time));
    let peak = measured.peak_kilobytes.map_or("?".to_owned(), |kilobytes| (kilobytes >> 10).to_string());
    println!("{job:<22} {engine:<16} {seconds:>9.3} {peak:>9} {ratio:>8.2}x");
}

fn print_failure(job: &str, engine: &str, why: &str) {
    println!("{job:<22} {engine:<16} {why}");
}
