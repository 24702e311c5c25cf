//! Generated programs give the same result however they are compiled.

mod programs;

use fastrand::Rng;

use super::{Input, Settings, Stylesheet};

const PROGRAMS: u64 = 400;

fn run(text: &str, settings: &Settings) -> String {
    Stylesheet::compile(Input::text(text), settings)
        .and_then(|stylesheet| stylesheet.run().input(Input::text(programs::DOCUMENT)).to_text())
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[test]
fn optimising_changes_no_result() {
    let mut as_written = Settings::new();
    as_written.0.optimises = false;
    for seed in 0..PROGRAMS {
        let text = programs::stylesheet(&mut Rng::with_seed(seed));
        assert_eq!(run(&text, &Settings::new()), run(&text, &as_written), "seed {seed}: {text}");
    }
}
