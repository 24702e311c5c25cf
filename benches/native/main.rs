//! Times numeric stylesheets beside the same algorithms in plain Rust, as whole processes, and checks the answers.
//!
//! `cargo bench --bench native -- [WORKLOADS_DIR]` adds the Levenshtein workloads if it is given their folder.

mod plain;

use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};
use std::{env, io};

const OWN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/native/programs");
/// The two take turns, and the quickest run of each counts.
const ROUNDS: usize = 5;

/// A stylesheet's name, its parameter `n`, and its twin.
type Program = (&'static str, i64, fn(i64) -> i64);

const WORKLOADS: [Program; 4] = [
    ("naive", 11, plain::naive),
    ("row", 8000, plain::row),
    ("iterate", 8000, plain::iterate),
    ("fold", 8000, plain::row),
];
const PROGRAMS: [Program; 6] = [
    ("ackermann", 10, plain::ackermann),
    ("collatz", 500_000, plain::collatz),
    ("sieve", 2_000_000, plain::sieve),
    ("queens", 11, plain::queens),
    ("subsequence", 8000, plain::subsequence),
    ("mandelbrot", 1000, plain::mandelbrot),
];

fn main() -> io::Result<ExitCode> {
    let arguments: Vec<String> = env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    // This program is also the twins' process.
    if let Ok(name) = env::var("TWIN") {
        let twin = WORKLOADS.iter().chain(&PROGRAMS).find(|(known, ..)| *known == name);
        twin.into_iter().for_each(|(_, n, run)| print!("{}", run(std::hint::black_box(*n))));
        return Ok(ExitCode::SUCCESS);
    }
    let workloads =
        arguments.first().into_iter().flat_map(|folder| WORKLOADS.map(|program| (folder.as_str(), program)));
    println!("{:<12} {:>9} {:>9} {:>10} {:>7}", "program", "n", "tailfold", "plain Rust", "ratio");
    let mut status = ExitCode::SUCCESS;
    for (folder, (name, n, _)) in workloads.chain(PROGRAMS.map(|program| (OWN, program))) {
        let (mut ours, mut twin) = (Command::new(env!("CARGO_BIN_EXE_tailfold")), Command::new(env::current_exe()?));
        ours.args(["run", &format!("{folder}/{name}.xsl"), "--param", "n", &n.to_string()]);
        twin.env("TWIN", name);
        let mut quickest = [Duration::MAX; 2];
        for _ in 0..ROUNDS {
            let [(answer, time), (expected, twin_time)] = [timed(&mut ours)?, timed(&mut twin)?];
            quickest = [quickest[0].min(time), quickest[1].min(twin_time)];
            if answer != expected {
                println!("{name}: THE ANSWERS DIFFER");
                status = ExitCode::FAILURE;
            }
        }
        let [ours, twin] = quickest.map(|time| time.as_secs_f64());
        println!("{name:<12} {n:>9} {ours:>9.3} {twin:>10.3} {:>6.1}x", ours / twin);
    }
    Ok(status)
}

fn timed(command: &mut Command) -> io::Result<(Vec<u8>, Duration)> {
    let started = Instant::now();
    command.output().map(|output| (output.stdout, started.elapsed()))
}
