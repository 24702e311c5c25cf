//! The time, the peak memory and the output of a whole process.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

const LONGEST_RUN_SECONDS: &str = "300";
/// What `timeout` exits with.
const TIMED_OUT: i32 = 124;
const MOST_RUNS: usize = 5;
/// No further run is started after this long.
const ENOUGH: Duration = Duration::from_secs(5);
const GNU_TIME: &str = "/usr/bin/time";

pub struct Measurement {
    pub time: Duration,
    /// Known where GNU time is installed.
    pub peak_kilobytes: Option<u64>,
    pub output: String,
}

/// The run with the median time, or why the command failed.
pub fn measure(command: &[String], scratch: &Path) -> Result<Measurement, String> {
    let started = Instant::now();
    let mut runs = Vec::new();
    while runs.len() < MOST_RUNS && started.elapsed() < ENOUGH {
        runs.push(run(command, scratch)?);
    }
    runs.sort_by_key(|run| run.time);
    Ok(runs.swap_remove((runs.len() - 1) / 2))
}

fn run(command: &[String], scratch: &Path) -> Result<Measurement, String> {
    let [output, memory] = ["output", "memory"].map(|name| scratch.join(name));
    let mut process = Command::new("timeout");
    process.arg(LONGEST_RUN_SECONDS);
    if Path::new(GNU_TIME).exists() {
        process.args([GNU_TIME, "--format=%M", "--output"]).arg(&memory);
    }
    process.args(command).stdout(File::create(&output).map_err(|error| error.to_string())?);
    let started = Instant::now();
    let finished = process.output().map_err(|error| format!("cannot start timeout: {error}"))?;
    let time = started.elapsed();
    match finished.status.code() {
        Some(0) => Ok(Measurement {
            time,
            peak_kilobytes: fs::read_to_string(memory).ok().and_then(|text| text.trim().parse().ok()),
            output: canonical(&fs::read_to_string(output).map_err(|error| error.to_string())?),
        }),
        Some(TIMED_OUT) => Err(format!("still running after {LONGEST_RUN_SECONDS} s")),
        _ => {
            let complaint = String::from_utf8_lossy(&finished.stderr);
            Err(complaint.split_whitespace().flat_map(|word| word.chars().chain([' '])).take(160).collect())
        }
    }
}

/// XML without the choices that are left to a serializer; other text as it is.
fn canonical(output: &str) -> String {
    let Ok(document) = roxmltree::Document::parse(output) else { return output.trim_end().to_owned() };
    let describe = |node: roxmltree::Node| {
        let mut attributes: Vec<_> = node.attributes().map(|it| (it.namespace(), it.name(), it.value())).collect();
        attributes.sort_unstable();
        let text = node.text().filter(|_| !node.is_element());
        format!("{:?}\n", (node.ancestors().count(), node.node_type(), node.tag_name(), attributes, text, node.pi()))
    };
    document.descendants().map(describe).collect()
}
