//! Generated programs give the same result however they are compiled.

mod grammar;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(feature = "native")]
mod numeric;
mod programs;

use std::sync::mpsc;

use fastrand::Rng;

use super::{Input, Settings, Stylesheet};
use crate::runtime::Backend;
use crate::runtime::trace::{Entry, Outcome};

const PROGRAMS: u64 = 400;

fn run(text: &str, settings: &Settings) -> String {
    Stylesheet::compile(Input::text(text), settings)
        .and_then(|stylesheet| stylesheet.run().input(Input::text(programs::DOCUMENT)).to_text())
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[test]
fn optimising_changes_no_result() {
    for seed in 0..PROGRAMS {
        let text = programs::stylesheet(&mut Rng::with_seed(seed));
        let expected = run(&text, &Settings::new().backend(Backend::Plain));
        for backend in [Backend::Evaluator, Backend::Native] {
            assert_eq!(run(&text, &Settings::new().backend(backend)), expected, "{backend:?}, seed {seed}: {text}");
        }
    }
}

#[test]
fn tracing_changes_no_result_and_no_count() {
    for (seed, backend) in (0..PROGRAMS / 2).zip([Backend::Evaluator, Backend::Plain].into_iter().cycle()) {
        let text = programs::stylesheet(&mut Rng::with_seed(seed));
        let ((to_profiles, profiles), (to_traces, traces)) = (mpsc::channel(), mpsc::channel());
        let settings = Settings::new().backend(backend);
        let expected = run(&text, &settings.clone().on_profile(move |profile| to_profiles.send(profile).unwrap()));
        let traced = run(&text, &settings.on_trace(usize::MAX, move |trace| to_traces.send(trace).unwrap()));
        assert_eq!(traced, expected, "seed {seed}: {text}");
        let (profile, trace) = (profiles.try_recv().unwrap(), traces.try_recv().unwrap());
        let calls = || trace.entries.iter().filter_map(Entry::as_call);
        assert_eq!(
            (calls().count() as u64, calls().filter(|it| it.is_tail).count() as u64, calls().map(|it| it.depth).max()),
            (profile.calls(), profile.tail_calls(), Some(profile.depth())),
            "seed {seed}: {text}"
        );
        assert!(calls().all(|call| call.outcome != Outcome::Unfinished), "seed {seed}: {text}");
    }
}

#[cfg(feature = "native")]
#[test]
fn native_code_gives_the_results_and_the_errors_of_the_evaluator() {
    const PROGRAMS: u64 = 60;
    let programs = std::env::var("TAILFOLD_PROGRAMS").map_or(PROGRAMS, |count| count.parse().unwrap());
    let mut failed = 0;
    for seed in 0..programs {
        let text = numeric::stylesheet(&mut Rng::with_seed(seed));
        let stylesheet = Stylesheet::parse(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        let [native, evaluated, plain] = [Backend::Native, Backend::Evaluator, Backend::Plain].map(|backend| {
            let result = stylesheet.run().settings(&Settings::new().backend(backend)).to_text();
            result.map_err(|error| format!("{error} in {:?}", Vec::from_iter(error.calls())))
        });
        assert_eq!(native, evaluated, "seed {seed}: {text}");
        assert_eq!(evaluated, plain, "seed {seed}: {text}");
        failed += u64::from(evaluated.is_err());
    }
    assert!(failed > 0 && failed < programs / 2, "{failed} of {programs} programs fail");
}

#[cfg(feature = "native")]
#[test]
fn a_panic_unwinds_past_native_code() {
    use crate::runtime::Builtin;

    let broken = |builtin: &Builtin| match builtin.declaration.starts_with("math:sin(") {
        true => Builtin { body: |_| panic!("a bug"), ..*builtin },
        false => *builtin,
    };
    let mut settings = Settings::new().backend(Backend::Native);
    settings.0.builtins = Vec::from_iter(settings.0.builtins.iter().map(broken)).leak();
    let text = r#"<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my">
        <xsl:function name="my:f"><xsl:param name="n"/><xsl:sequence xmlns:math="http://www.w3.org/2005/xpath-functions/math"
          select="if ($n = 0) then math:sin($n * 1e0) else 1 + my:f($n - 1)"/></xsl:function>
        <xsl:template match="/"><xsl:value-of select="my:f(100000)"/></xsl:template></xsl:stylesheet>"#;
    let explained = Stylesheet::builder().explain(Input::text(text)).unwrap().to_text();
    assert!(explained.contains("native code: can be compiled\n"), "{explained}");
    let payload = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| run(text, &settings))).unwrap_err();
    assert_eq!(payload.downcast_ref(), Some(&"a bug"));
}
