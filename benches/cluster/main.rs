//! Clusters URLs at 0.1 beside the same rule on Python's RapidFuzz, on one thread, in processor time, and checks that
//! the answers agree. Then clusters a million of the first kind alone.
//!
//! `cargo bench --bench cluster -- [KIND]...` runs the named kinds of URL, or all of them.

mod urls;

use std::error::Error;
use std::process::{Command, Stdio};

use cpu_time::ProcessTime;
use tailfold::fuzzy::{Clusters, Options};

/// The seconds taken, and the cluster of each URL.
type Timed = Result<(f64, Vec<usize>), Box<dyn Error>>;

fn main() -> Result<(), Box<dyn Error>> {
    let names: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    let kinds = || urls::KINDS.into_iter().filter(|kind| names.is_empty() || names.iter().any(|name| name == kind.0));
    if kinds().count() < names.len() {
        return Err(format!("the kinds are {}", urls::KINDS.map(|kind| kind.0).join(", ")).into());
    }
    println!("{:<12} {:>9} {:>9} {:>9} {:>9} {:>8}", "kind", "URLs", "clusters", "seconds", "RapidFuzz", "ratio");
    for kind in kinds() {
        let urls = urls::generate(kind, 8000);
        let ((seconds, numbers), (peer_seconds, peer_numbers)) = (ours(&urls)?, peer(&urls)?);
        if peer_numbers != numbers {
            return Err(format!("the answers differ for {}", kind.0).into());
        }
        println!("{} {peer_seconds:>9.3} {:>7.1}x", row(kind, seconds, &numbers), peer_seconds / seconds);
    }
    if let Some(kind) = kinds().next() {
        let (seconds, numbers) = ours(&urls::generate(kind, 1_000_000))?;
        println!("{}", row(kind, seconds, &numbers));
    }
    Ok(())
}

fn row((name, ..): urls::Kind, seconds: f64, numbers: &[usize]) -> String {
    let clusters = numbers.iter().max().map_or(0, |last| last + 1);
    format!("{name:<12} {:>9} {clusters:>9} {seconds:>9.3}", numbers.len())
}

fn ours(urls: &[String]) -> Timed {
    let (urls, start) = (Vec::from_iter(urls.iter().map(String::as_str)), ProcessTime::now());
    let numbers = Clusters::new("0.1".parse()?, Options::new()).add_all(&urls);
    Ok((start.elapsed().as_secs_f64(), numbers))
}

fn peer(urls: &[String]) -> Timed {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, urls.join("\n"))?;
    let mut python = Command::new("python3");
    python.args(["-c", include_str!("peer.py")]).arg(file.path()).stderr(Stdio::inherit());
    let output = String::from_utf8(python.output()?.stdout)?;
    let (seconds, numbers) = output.split_once(' ').ok_or("the peer failed: run `pip install rapidfuzz`")?;
    Ok((seconds.parse()?, numbers.split_whitespace().map(str::parse).collect::<Result<_, _>>()?))
}
