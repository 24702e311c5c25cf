//! The batch kernel on one thread and on two, beside Python RapidFuzz's `cpdist` where that and NumPy are installed.
//!
//! The pairs are generated, unless `TAILFOLD_PAIRS` names a CSV file. Each time is the best of several, by the clock.

#[path = "../pairs/mod.rs"]
mod pairs;

use std::error::Error;
use std::io::Seek;
use std::process::Command;
use std::thread;
use std::time::Instant;

use tailfold::fuzzy::Options;

const RUNS: usize = 7;

struct Timed {
    seconds: f64,
    distances: Vec<Option<usize>>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let pairs = pairs::given()?.unwrap_or_else(|| pairs::generate(&Vec::from_iter('a'..='z'), 60, 1_000_000));
    let (one, two) = (tailfold(&pairs, 1), tailfold(&pairs, 2));
    assert!(one.distances == two.distances, "one thread and two disagree");
    println!("{} pairs", pairs.len());
    println!("one thread   {:.3} s", one.seconds);
    println!("two threads  {:.3} s: {:.2} times as fast as one", two.seconds, one.seconds / two.seconds);
    match cpdist(&pairs) {
        Ok(peer) => {
            assert!(one.distances == peer.distances, "cpdist disagrees");
            let ratio = peer.seconds / one.seconds;
            println!("cpdist       {:.3} s: one thread is {ratio:.2} times as fast, with equal answers", peer.seconds);
        }
        Err(error) => println!("cpdist       not run: {error}"),
    }
    Ok(())
}

fn tailfold(pairs: &pairs::Pairs, threads: usize) -> Timed {
    let measure = |share: &[(String, String)]| Options::new().distances(share.iter().map(|(a, b)| (&**a, &**b)));
    let run = |_| {
        let start = Instant::now();
        let shares: Vec<_> = thread::scope(|scope| {
            let shares = pairs.chunks(pairs.len().div_ceil(threads).max(1));
            let workers: Vec<_> = shares.map(|share| scope.spawn(move || measure(share))).collect();
            workers.into_iter().map(|worker| worker.join().expect("the kernel does not panic")).collect()
        });
        Timed { seconds: start.elapsed().as_secs_f64(), distances: shares.concat() }
    };
    (0..RUNS).map(run).min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("there is a run")
}

fn cpdist(pairs: &pairs::Pairs) -> Result<Timed, Box<dyn Error>> {
    let mut writer = csv::Writer::from_writer(tempfile::tempfile()?);
    pairs.iter().try_for_each(|(a, b)| writer.write_record([a, b]))?;
    let mut input = writer.into_inner()?;
    input.rewind()?;
    let arguments = ["-c", include_str!("cpdist.py"), &RUNS.to_string()];
    let output = Command::new("python3").args(arguments).stdin(input).output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).lines().last().unwrap_or("python3 failed").into());
    }
    let mut numbers = str::from_utf8(&output.stdout)?.split_whitespace();
    let seconds = numbers.next().ok_or("python3 printed nothing")?.parse()?;
    Ok(Timed { seconds, distances: numbers.map(|number| number.parse().ok()).collect() })
}
