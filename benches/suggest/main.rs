//! Spelling suggestions beside RapidFuzz's `Matcher.within`, on one thread, in processor time, indexing included.
//!
//! Needs `python3` with `rapidfuzz`, `numpy` and `codespell`, and the word list of the package `wamerican`.

use std::error::Error;
use std::fs;
use std::process::{Command, Stdio};

use cpu_time::ProcessTime;
use tailfold::fuzzy::{Dictionary, Options};

const DICTIONARY: &str = "/usr/share/dict/american-english";
const QUERIES: usize = 10_000;
const MAX: usize = 2;

fn main() -> Result<(), Box<dyn Error>> {
    let words = fs::read_to_string(DICTIONARY).map_err(|error| format!("cannot read {DICTIONARY}: {error}"))?;
    let report = run_peer()?;
    let (peer_seconds, answers) = report.split_once('\n').ok_or("RapidFuzz gave no answers")?;
    let peer_seconds: f64 = peer_seconds.parse()?;
    let queries: Vec<_> = answers.lines().filter_map(|line| line.split('\t').next()).collect();

    let start = ProcessTime::now();
    let (dictionary, options) = (Dictionary::new(words.lines()), Options::new().max(MAX));
    let found: Vec<_> = queries.iter().map(|query| dictionary.closest(query, &options, None)).collect();
    let seconds = start.elapsed().as_secs_f64();

    for (answer, found) in answers.lines().zip(&found) {
        if answer.split('\t').skip(1).ne(found.iter().map(|found| format!("{} {}", found.word, found.distance))) {
            return Err(format!("RapidFuzz gave {answer:?}, and Tailfold {found:?}").into());
        }
    }
    println!("{} misspellings, {} equal matches within {MAX}", queries.len(), found.iter().flatten().count());
    println!("RapidFuzz {peer_seconds:.3} s, Tailfold {seconds:.3} s: {:.1}x", peer_seconds / seconds);
    Ok(())
}

fn run_peer() -> Result<String, Box<dyn Error>> {
    let output = Command::new("python3")
        .args(["-X", "utf8", "-c", include_str!("peer.py"), DICTIONARY, &QUERIES.to_string(), &MAX.to_string()])
        .stderr(Stdio::inherit())
        .output()
        .map_err(|error| format!("cannot run python3: {error}"))?;
    if !output.status.success() {
        return Err("RapidFuzz did not run: pip install rapidfuzz numpy codespell".into());
    }
    Ok(String::from_utf8(output.stdout)?)
}
