//! Short ways to run one stylesheet on every backend.

use tailfold::{Backend, Input, Settings, Stylesheet};

use crate::support::stylesheet;

pub const BACKENDS: [Backend; 4] = [Backend::Plain, Backend::Evaluator, Backend::Native, Backend::Auto];
/// `Plain` may compute, and fail on, what these can do without.
pub const OPTIMISED: [Backend; 3] = [Backend::Evaluator, Backend::Native, Backend::Auto];

/// Settings under which a recursion that should have stopped early fails before it fills the memory.
pub fn bounded(backend: Backend) -> Settings {
    Settings::new().backend(backend).max_depth(100_000)
}

/// A stylesheet whose initial template has this body.
pub fn program(declarations: &str, body: &str) -> String {
    stylesheet(&format!("{declarations}<xsl:template name='xsl:initial-template'>{body}</xsl:template>"))
}

pub fn value_of(expression: &str) -> String {
    format!(r#"<xsl:value-of select="{expression}"/>"#)
}

/// What the stylesheet writes, or its error's code.
pub fn run(text: &str, settings: &Settings) -> String {
    let result = Stylesheet::compile(Input::text(text), settings).unwrap().run().settings(settings).to_text();
    result.unwrap_or_else(|error| error.code().unwrap_or(error.message()).to_owned())
}

#[track_caller]
pub fn check(declarations: &str, body: &str, expected: &str) {
    for backend in BACKENDS {
        let settings = Settings::new().backend(backend);
        assert_eq!(run(&program(declarations, body), &settings), expected, "{backend:?}: {body}");
    }
}

/// Each expression must give what stands beside it.
#[track_caller]
pub fn check_values(declarations: &str, cases: &[(&str, &str)]) {
    cases.iter().for_each(|(expression, expected)| check(declarations, &value_of(expression), expected));
}

/// The same on the optimised backends alone.
#[track_caller]
pub fn check_optimised(declarations: &str, cases: &[(&str, &str)]) {
    for (backend, (expression, expected)) in OPTIMISED.iter().flat_map(|it| cases.iter().map(move |case| (it, case))) {
        let text = program(declarations, &value_of(expression));
        assert_eq!(run(&text, &bounded(*backend)), *expected, "{backend:?}: {expression}");
    }
}
