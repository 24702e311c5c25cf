//! The time, the peak memory and the output of a process.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

pub const LONGEST_RUN: Duration = Duration::from_secs(300);
/// What `timeout` exits with.
const TIMED_OUT: i32 = 124;
const MOST_RUNS: usize = 50;
/// No further run is started after this long, which is what a warm peer gives itself.
const ENOUGH: Duration = Duration::from_secs(5);
const GNU_TIME: &str = "/usr/bin/time";

pub struct Measurement {
    pub time: Duration,
    /// Known where GNU time is installed.
    pub peak_kilobytes: Option<u64>,
    pub output: String,
}

/// The geometric mean of some ratios and the lowest, unless there are none.
pub fn mean_and_lowest(ratios: &[f64]) -> Option<(f64, f64)> {
    let lowest = ratios.iter().copied().reduce(f64::min)?;
    Some((ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64), lowest))
}

/// A command that is cut off after `limit`.
pub struct Process<'a> {
    pub command: &'a [String],
    pub limit: Duration,
    pub scratch: &'a Path,
}

impl Process<'_> {
    /// The quickest run of the whole process, or why it failed.
    pub fn whole(&self) -> Result<Measurement, String> {
        self.measurement(self.times()?[0])
    }

    /// The median run of the whole process, or why it failed.
    pub fn median(&self) -> Result<Measurement, String> {
        let times = self.times()?;
        self.measurement(times[times.len() / 2])
    }

    /// Those of one run or more, the quickest first.
    fn times(&self) -> Result<Vec<Duration>, String> {
        let started = Instant::now();
        let mut times = vec![self.run(self.watched())?.0];
        // It is known to end, so the watchers' own start-up need not be timed again.
        for _ in (1..MOST_RUNS).take_while(|_| started.elapsed() < ENOUGH) {
            let mut bare = Command::new(&self.command[0]);
            bare.args(&self.command[1..]);
            times.push(self.run(bare)?.0);
        }
        times.sort_unstable();
        Ok(times)
    }

    /// One run of the whole process, or why it failed.
    pub fn once(&self) -> Result<Measurement, String> {
        self.measurement(self.run(self.watched())?.0)
    }

    /// The seconds that the process gives in its last line on standard error.
    pub fn self_timed(&self) -> Result<Measurement, String> {
        let (_, report) = self.run(self.watched())?;
        let seconds = report.lines().last().and_then(|line| line.parse().ok()).ok_or("it reported no time")?;
        self.measurement(Duration::from_secs_f64(seconds))
    }

    fn measurement(&self, time: Duration) -> Result<Measurement, String> {
        let output = fs::read(self.scratch.join("output")).map_err(|error| error.to_string())?;
        let memory = fs::read_to_string(self.scratch.join("memory")).unwrap_or_default();
        let output =
            String::from_utf8(output).unwrap_or_else(|latin| latin.into_bytes().into_iter().map(char::from).collect());
        Ok(Measurement { time, peak_kilobytes: memory.trim().parse().ok(), output })
    }

    /// The command with its limit, and with its memory measured.
    fn watched(&self) -> Command {
        let mut process = Command::new("timeout");
        process.arg(self.limit.as_secs().to_string());
        if Path::new(GNU_TIME).exists() {
            process.args([GNU_TIME, "--format=%M", "--output"]).arg(self.scratch.join("memory"));
        }
        process.args(self.command);
        process
    }

    /// The time, and what was written to standard error.
    fn run(&self, mut process: Command) -> Result<(Duration, String), String> {
        process.stdout(File::create(self.scratch.join("output")).map_err(|error| error.to_string())?);
        let started = Instant::now();
        let finished = process.output().map_err(|error| format!("cannot start: {error}"))?;
        let (time, report) = (started.elapsed(), String::from_utf8_lossy(&finished.stderr));
        match finished.status.code() {
            Some(0) => Ok((time, report.into_owned())),
            Some(TIMED_OUT) => Err(format!("cut off after {} s", self.limit.as_secs())),
            _ => Err(report.split_whitespace().flat_map(|word| word.chars().chain([' '])).take(160).collect()),
        }
    }
}
