//! The kernels beside the `rapidfuzz` crate, on one thread, in processor time.
//!
//! The pairs are generated, unless `TAILFOLD_PAIRS` names a CSV file with a header and a pair in its last two columns.

mod pairs;

use std::error::Error;
use std::hint::black_box;
use std::time::Duration;

use cpu_time::ProcessTime;
use criterion::{Criterion, SamplingMode, Throughput};
use pairs::{Pairs, generate};
use rapidfuzz::distance::{indel, jaro_winkler, levenshtein, osa};
use tailfold::fuzzy::{self, Metric, Options};

fn main() -> Result<(), Box<dyn Error>> {
    let mut criterion = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    if let Some(pairs) = pairs::given()? {
        compare(&mut criterion, "file", &pairs);
    } else {
        let latin: Vec<_> = ('a'..='z').collect();
        let cyrillic: Vec<_> = ('а'..='я').collect();
        compare(&mut criterion, "words", &generate(&latin, 8, 50_000));
        compare(&mut criterion, "sentences", &generate(&latin, 60, 50_000));
        compare(&mut criterion, "cyrillic", &generate(&cyrillic, 60, 20_000));
        compare(&mut criterion, "pages", &generate(&latin, 3000, 60));
    }
    criterion.final_summary();
    Ok(())
}

/// Gives a function of the peer's the bytes where it can, as that is its fastest way.
macro_rules! peer {
    ($function:path $(, $arguments:expr)?) => {
        |a: &str, b: &str| match a.is_ascii() && b.is_ascii() {
            true => $function(a.bytes(), b.bytes() $(, $arguments)?),
            false => $function(a.chars(), b.chars() $(, $arguments)?),
        }
    };
}

fn compare(criterion: &mut Criterion, name: &str, pairs: &Pairs) {
    race(criterion, name, pairs, fuzzy::distance, peer!(levenshtein::distance), PartialEq::eq);
    let options = Options::new().metric(Metric::JaroWinkler);
    let ours = |a: &str, b: &str| options.similarity(a, b).unwrap_or_default();
    // The peer rounds some Jaro scores of exactly 0.7 upwards, and then gives them a bonus.
    let agree = |ours: &f64, peer: &f64| (ours - peer).abs() < 1e-12 || *ours == 0.7 && (0.7..0.821).contains(peer);
    race(criterion, &format!("{name}-jaro-winkler"), pairs, ours, peer!(jaro_winkler::similarity), agree);
    for (metric, peer) in
        [(Metric::Osa, peer!(osa::distance) as fn(&str, &str) -> _), (Metric::Indel, peer!(indel::distance))]
    {
        let options = Options::new().metric(metric);
        let name = format!("{name}-{metric}");
        race(criterion, &name, pairs, |a, b| options.distance(a, b), |a, b| Some(peer(a, b)), PartialEq::eq);
    }
    for max in [2, 10] {
        let mut within = |name: String, metric, peer: &dyn Fn(&str, &str) -> Option<usize>| {
            let options = Options::new().metric(metric).max(max);
            race(criterion, &format!("{name}-max-{max}"), pairs, |a, b| options.distance(a, b), peer, PartialEq::eq);
        };
        let arguments = levenshtein::Args::default().score_cutoff(max);
        within(name.to_owned(), Metric::Levenshtein, &peer!(levenshtein::distance_with_args, &arguments));
        let arguments = osa::Args::default().score_cutoff(max);
        within(format!("{name}-osa"), Metric::Osa, &peer!(osa::distance_with_args, &arguments));
        let arguments = indel::Args::default().score_cutoff(max);
        within(format!("{name}-indel"), Metric::Indel, &peer!(indel::distance_with_args, &arguments));
    }
}

/// Times both. Unless a filter leaves ours out, also checks that they agree and prints the ratio.
fn race<T: std::fmt::Debug>(
    criterion: &mut Criterion,
    name: &str,
    pairs: &Pairs,
    ours: impl Fn(&str, &str) -> T,
    peer: impl Fn(&str, &str) -> T,
    agree: impl Fn(&T, &T) -> bool,
) {
    let mut timed = false;
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(pairs.len() as u64));
    group.bench_function("rapidfuzz", |bencher| bencher.iter_custom(|passes| time(passes, pairs, &peer)));
    group.bench_function("tailfold", |bencher| {
        timed = true;
        bencher.iter_custom(|passes| time(passes, pairs, &ours));
    });
    group.finish();
    if timed {
        for (a, b) in pairs {
            let (ours, peer) = (ours(a, b), peer(a, b));
            assert!(agree(&ours, &peer), "{a:?} to {b:?} is {ours:?}, and for the peer {peer:?}");
        }
        // Taking turns exposes both to the same changes in the machine's load.
        let mut ratios = [(); 15].map(|()| time(1, pairs, &peer).div_duration_f64(time(1, pairs, &ours)));
        ratios.sort_by(f64::total_cmp);
        let [lowest, median, highest] = [ratios[0], ratios[7], ratios[14]];
        println!("{name}: {median:.2} times as fast as rapidfuzz ({lowest:.2} to {highest:.2})\n");
    }
}

fn time<T>(passes: u64, pairs: &Pairs, distance: impl Fn(&str, &str) -> T) -> Duration {
    let start = ProcessTime::now();
    for _ in 0..passes {
        for (a, b) in pairs {
            black_box(distance(black_box(a), black_box(b)));
        }
    }
    start.elapsed()
}
