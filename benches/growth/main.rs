//! Times everyday idioms at a size and at ten times that, and reports those whose time or memory grows too much.
//!
//! `cargo bench --bench growth -- [NAME]...` runs the idioms of `idioms.xml` whose names contain a NAME, or else all.
//! Each is a whole process, less one that does nothing. It fails if an answer is wrong, or if an idiom looks
//! quadratic that is not known to be.

mod idioms;
#[expect(dead_code, reason = "the benchmark `peers` uses the rest")]
#[path = "../peers/measure.rs"]
mod measure;

use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;
use std::{env, fs, io};

use idioms::Idiom;
use measure::{Measurement, Process};

const FACTOR: u64 = 10;
const MOST_GROWTH: f64 = 15.0;
/// A logarithm and the processor's caches can take an idiom past the limit, but not this far.
const QUADRATIC_GROWTH: f64 = 30.0;
const LIMIT: Duration = Duration::from_secs(20);
/// The two sizes take turns, so that a busy moment spoils neither. An idiom that is over the limit gets more turns.
const TURNS: usize = 3;
const MOST_TURNS: usize = 12;
/// Less than this cannot be told from the noise, and counts as this much.
const LEAST: Cost = Cost { milliseconds: 2.0, megabytes: 4.0 };

#[derive(Clone, Copy)]
struct Cost {
    milliseconds: f64,
    megabytes: f64,
}

impl Cost {
    const UNKNOWN: Self = Self { milliseconds: f64::INFINITY, megabytes: f64::INFINITY };

    fn of(run: &Measurement) -> Result<Self, String> {
        let kilobytes = run.peak_kilobytes.ok_or("measuring memory needs GNU time")?;
        Ok(Self { milliseconds: run.time.as_secs_f64() * 1000.0, megabytes: kilobytes as f64 / 1024.0 })
    }

    fn beyond(self, idle: Self) -> Self {
        Self {
            milliseconds: (self.milliseconds - idle.milliseconds).max(LEAST.milliseconds),
            megabytes: (self.megabytes - idle.megabytes).max(LEAST.megabytes),
        }
    }

    fn least(self, other: Self) -> Self {
        Self { milliseconds: self.milliseconds.min(other.milliseconds), megabytes: self.megabytes.min(other.megabytes) }
    }
}

/// By how much time and memory grow.
fn growth([small, large]: [Cost; 2]) -> [f64; 2] {
    [large.milliseconds / small.milliseconds, large.megabytes / small.megabytes]
}

fn grows_too_much(costs: [Cost; 2]) -> bool {
    growth(costs).iter().any(|growth| *growth > MOST_GROWTH)
}

fn main() -> io::Result<ExitCode> {
    let names = Vec::from_iter(env::args().skip(1).filter(|argument| !argument.starts_with("--")));
    let mut idioms = idioms::all();
    idioms.retain(|idiom| names.is_empty() || names.iter().any(|name| idiom.name.contains(name)));
    let scratch = tempfile::tempdir()?;
    println!("| Idiom | n | Time at n | At 10n | Growth | Memory at n | At 10n | Growth | |\n{}|", "|---".repeat(9));
    let (mut reported, mut is_sound) = (Vec::new(), true);
    for idiom in &idioms {
        let Idiom { name, size, is_quadratic, .. } = idiom;
        match costs(idiom, scratch.path()) {
            Ok(costs @ [small, large]) => {
                let ([time, memory], is_reported) = (growth(costs), grows_too_much(costs));
                let remark = [["", "OVER THE LIMIT"], ["Known, but not seen", "Known"]][usize::from(*is_quadratic)];
                println!(
                    "| `{name}` | {size} | {:.0} ms | {:.0} ms | {time:.1} | {:.0} MB | {:.0} MB | {memory:.1} | {} |",
                    small.milliseconds,
                    large.milliseconds,
                    small.megabytes,
                    large.megabytes,
                    remark[usize::from(is_reported)]
                );
                reported.extend(is_reported.then_some(name.as_str()));
                is_sound &= *is_quadratic || time.max(memory) < QUADRATIC_GROWTH;
            }
            Err(why) => {
                println!("| `{name}` | {size} | | | | | | | FAILED: {} |", why.replace('|', "\\|"));
                is_sound = false;
            }
        }
    }
    println!(
        "\nOf {} idioms, {} grow more than {MOST_GROWTH}-fold: {}",
        idioms.len(),
        reported.len(),
        reported.join(", ")
    );
    Ok(if is_sound { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// What the idiom takes at each size beyond a run that does nothing, or why it failed.
///
/// Each has its least over all turns before they are subtracted: the least difference would favour a slow idle run.
fn costs(idiom: &Idiom, scratch: &Path) -> Result<[Cost; 2], String> {
    let mut least = [(Cost::UNKNOWN, Cost::UNKNOWN); 2];
    let mut costs = [Cost::UNKNOWN; 2];
    for turn in 0..MOST_TURNS {
        if turn >= TURNS && (idiom.is_quadratic || !grows_too_much(costs)) {
            break;
        }
        for ((least_measured, least_idle), size) in least.iter_mut().zip([idiom.size, FACTOR * idiom.size]) {
            let (idle, measured) = (run(&idiom.expectation, size, scratch)?, run(&idiom.stylesheet, size, scratch)?);
            if measured.output != idle.output {
                return Err(format!("it gives {:.40}, not {}", measured.output, idle.output));
            }
            *least_measured = least_measured.least(Cost::of(&measured)?);
            *least_idle = least_idle.least(Cost::of(&idle)?);
        }
        costs = least.map(|(measured, idle)| measured.beyond(idle));
    }
    Ok(costs)
}

fn run(stylesheet: &str, size: u64, scratch: &Path) -> Result<Measurement, String> {
    let path = scratch.join("idiom.xsl");
    fs::write(&path, stylesheet).map_err(|error| error.to_string())?;
    let (path, size) = (path.display().to_string(), size.to_string());
    let command = [env!("CARGO_BIN_EXE_tailfold"), "run", &path, "--param", "n", &size].map(str::to_owned);
    Process { command: &command, limit: LIMIT, scratch }.once()
}
