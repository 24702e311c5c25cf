//! Times everyday recursive programs, as whole processes beside warm Saxon, and checks that the outputs agree.
//!
//! `cargo bench --bench programs -- [PATH]...` prints a table for the stylesheets in this folder, and one for each PATH,
//! which is a stylesheet or a folder of them. Each runs on the input `<a/>`. `SAXON_JAR` may name Saxon's jar.

#[expect(dead_code, reason = "the benchmark `peers` uses the rest")]
#[path = "../peers/engines.rs"]
mod engines;
#[expect(dead_code, reason = "the benchmark `peers` uses the rest")]
#[path = "../peers/measure.rs"]
mod measure;
#[path = "../peers/outputs.rs"]
mod outputs;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;
use std::{env, fs, io};

use engines::Engine;
use measure::Process;

const OWN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/programs");
const PEER: Engine = Engine::WarmSaxonJvm;
/// Enough for the peer's start-up and several passes.
const LIMIT: Duration = Duration::from_secs(60);

fn main() -> io::Result<ExitCode> {
    let Some(version) = PEER.version() else {
        println!("programs: skipped; it needs `java`, and Saxon-HE's jar in SAXON_JAR");
        return Ok(ExitCode::SUCCESS);
    };
    let given = env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let groups = [OWN.to_owned()].into_iter().chain(given).map(|path| Ok((stylesheets(path.as_ref())?, path)));
    let groups = groups.collect::<io::Result<Vec<_>>>()?;
    let scratch = tempfile::tempdir()?;
    let inputs = [scratch.path().join("input.xml")];
    fs::write(&inputs[0], "<a/>")?;

    println!("{version}\n\nThe ratio is the peer's quickest warm pass over Tailfold's median process.");
    let mut is_sound = true;
    for (stylesheets, path) in groups {
        println!("\n{path}\n");
        is_sound &= print_table(&stylesheets, &inputs, scratch.path());
    }
    Ok(if is_sound { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// The file itself, or the stylesheets in a folder.
fn stylesheets(path: &Path) -> io::Result<Vec<PathBuf>> {
    if path.is_file() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = fs::read_dir(path).map_err(|error| io::Error::other(format!("{}: {error}", path.display())))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "xsl"));
    paths.sort();
    Ok(paths)
}

/// Tells whether Tailfold ran them all, and agreed with the peer wherever that finished.
fn print_table(stylesheets: &[PathBuf], inputs: &[PathBuf], scratch: &Path) -> bool {
    println!("| Program | Tailfold | Warm Saxon | Ratio |\n|---|---|---|---|");
    let (mut is_sound, mut ratios) = (true, Vec::new());
    for stylesheet in stylesheets {
        let command = |engine: Engine| engine.command(&stylesheet.display().to_string(), inputs, None);
        let ours = Process { command: &command(Engine::Tailfold), limit: LIMIT, scratch }.median();
        let theirs = Process { command: &command(PEER), limit: LIMIT, scratch }.self_timed();
        let verdict = match (&ours, &theirs) {
            (Ok(ours), Ok(theirs)) if outputs::agree(&ours.output, &theirs.output) => {
                let ratio = theirs.time.div_duration_f64(ours.time);
                ratios.push(ratio);
                format!("{ratio:.2}")
            }
            (Ok(_), Err(_)) => "Left out".to_owned(),
            _ => {
                is_sound = false;
                if ours.is_ok() { "THE OUTPUTS DIFFER" } else { "FAILED" }.to_owned()
            }
        };
        let [ours, theirs] = [ours, theirs].map(|run| match run {
            Ok(run) => format!("{:.3} s", run.time.as_secs_f64()),
            Err(why) => why.trim_end().replace('|', "\\|"),
        });
        let name = stylesheet.file_stem().unwrap_or_default().display();
        println!("| `{name}` | {ours} | {theirs} | {verdict} |");
    }
    if let Some((mean, lowest)) = measure::mean_and_lowest(&ratios) {
        println!("| Geometric mean of {} | | | {mean:.2} |\n| Lowest | | | {lowest:.2} |", ratios.len());
    }
    is_sound
}
