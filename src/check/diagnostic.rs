//! What a check tells its caller.

use serde_json::{Value, json};

use crate::model::{Error, LineCounter, Location, Region, lexical};

/// The kinds of warning.
#[derive(Clone, Copy)]
pub(super) enum Lint {
    UnusedVariable,
    UnusedParameter,
    UnusedTemplate,
    UnusedFunction,
    UnusedMode,
    ImpossiblePattern,
    HiddenRule,
    MissingFunction,
    MissingInstruction,
    ToleratedError,
    Reading,
}

impl Lint {
    pub fn code(self) -> &'static str {
        Diagnostic::WARNING_CODES[self as usize]
    }
}

/// An error or a warning, from [`StylesheetBuilder::check`](crate::StylesheetBuilder::check).
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(super) details: Error,
    pub(super) is_error: bool,
    /// That in whose check it first came up.
    pub(super) stylesheet: String,
    pub(super) is_imported: bool,
}

impl Diagnostic {
    /// The codes that warnings have. More may be added.
    // In the order of `Lint`.
    pub const WARNING_CODES: &[&str] = &[
        "unused-variable",
        "unused-parameter",
        "unused-template",
        "unused-function",
        "unused-mode",
        "impossible-pattern",
        "hidden-rule",
        "missing-function",
        "missing-instruction",
        "tolerated-error",
        "reading",
    ];

    /// Whether it keeps the stylesheet from being compiled. If not, it is a warning.
    pub fn is_error(&self) -> bool {
        self.is_error
    }

    /// Its code, message, help and place.
    pub fn details(&self) -> &Error {
        &self.details
    }

    /// The file at fault, or the stylesheet if the fault has no place.
    pub fn file(&self) -> &str {
        self.details.file().unwrap_or(&self.stylesheet)
    }

    /// Whether it lies in a module that the checked stylesheets only import, include or use.
    pub fn is_imported(&self) -> bool {
        self.is_imported
    }

    /// Some diagnostics as JSON, in the form that `tailfold check --json` documents.
    pub fn to_json(diagnostics: &[Self]) -> String {
        let mut lines = LineCounter::default();
        let entry = |diagnostic: &Self| {
            let details = &diagnostic.details;
            let culprit = details.region().map(|Region { location, bytes }| {
                [bytes.start, bytes.end].map(|offset| lines.count_to(Location { offset, ..location.clone() }))
            });
            let point = |(line, column)| json!({ "line": line, "column": column });
            json!({
                "severity": if diagnostic.is_error { "error" } else { "warning" },
                "code": details.code(),
                "message": details.message(),
                "file": diagnostic.file(),
                "line": details.line(),
                "column": details.column(),
                "range": culprit.map(|[start, end]| json!({ "start": point(start), "end": point(end) })),
                "help": details.help(),
            })
        };
        let whole = json!({ "diagnostics": Value::from_iter(diagnostics.iter().map(entry)) });
        lexical::harmless_json(&format!("{whole:#}\n"))
    }
}
