//! Each strategy by the length of its strings, and each shape of recursion by its depth.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use tailfold::{Input, Settings, Strategy, Stylesheet, Transform, fuzzy};

const SHAPES: [&str; 5] = ["self-tail", "mutual", "non-tail", "template", "iterate"];
const DEPTHS: [i64; 3] = [100, 10_000, 1_000_000];

fn lengths(strategy: Strategy) -> [usize; 3] {
    match strategy {
        Strategy::Naive => [4, 6, 8],
        Strategy::Memo => [10, 100, 300],
        _ => [10, 100, 1000],
    }
}

fn caller_of(strategy: Strategy) -> Stylesheet {
    let text = format!(
        r#"<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
             <xsl:import href="tailfold:{strategy}.xsl"/>
             <xsl:param name="from"/>
             <xsl:param name="to"/>
             <xsl:template name="xsl:initial-template">
               <xsl:sequence select="Q{{urn:tailfold:strategy}}{strategy}($from, $to)"/>
             </xsl:template>
           </xsl:stylesheet>"#
    );
    Stylesheet::parse(&text).unwrap()
}

fn answer(run: Transform) -> i64 {
    run.to_value().unwrap().get(0).unwrap().as_integer().unwrap()
}

fn strategies(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("strategy");
    for strategy in Strategy::all() {
        let stylesheet = caller_of(strategy);
        for length in lengths(strategy) {
            let mut random = fastrand::Rng::with_seed(1);
            let [from, to] = [(); 2].map(|()| (0..length).map(|_| random.lowercase()).collect::<String>());
            let expected = fuzzy::distance(&from, &to) as i64;
            let run = || answer(stylesheet.run().parameter("from", from.as_str()).parameter("to", to.as_str()));
            group.throughput(Throughput::Elements((length * length) as u64));
            group.bench_function(BenchmarkId::new(strategy.name(), length), |bencher| {
                bencher.iter(|| assert_eq!(run(), expected));
            });
        }
    }
}

fn shapes(criterion: &mut Criterion) {
    let stylesheet = Stylesheet::compile(Input::uri("tailfold:shapes.xsl"), &Settings::new()).unwrap();
    let mut group = criterion.benchmark_group("shape");
    for shape in SHAPES {
        for depth in DEPTHS {
            let run = || answer(stylesheet.run().template(shape).parameter("depth", depth));
            group.throughput(Throughput::Elements(depth as u64));
            group.bench_function(BenchmarkId::new(shape, depth), |bencher| {
                bencher.iter(|| assert_eq!(run(), depth * (depth + 1) / 2));
            });
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    targets = strategies, shapes
}
criterion_main!(benches);
