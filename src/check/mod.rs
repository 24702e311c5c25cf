//! Finds what is allowed in a stylesheet but cannot be meant: the warnings of `tailfold check`.
//!
//! It reads the program as the compiler has left it. `graph` has what refers to what, and `mentions` the names in code
//! that the compiler has dropped. From those, `unused`, `rules` and `extensions` make their findings, which a `Report`
//! merges for all the stylesheets. Each of them keeps silent where it cannot be sure.

mod diagnostic;
mod extensions;
mod graph;
mod mentions;
mod names;
mod patterns;
mod report;
mod rules;
mod unused;

pub use diagnostic::Diagnostic;
pub use report::Report;

use crate::ir::{Program, Warning};
use crate::model::setting::Setting;
use crate::model::{Error, ErrorKind, QName, Region, ns};
use crate::xslt::{Definition, Outline, Symbol};
use diagnostic::Lint;
use graph::Graph;
use mentions::Mentions;

/// A warning, as one stylesheet sees it.
struct Finding {
    warning: Error,
    scope: Scope,
}

/// When a finding is a fault.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Scope {
    /// Whichever stylesheet its module is part of.
    Anywhere,
    /// Other modules could give it a use. So it counts only in a module that is itself being checked, and only if all
    /// the stylesheets that have this module agree. In any other, it is something that a library offers.
    Named,
    /// The same, but this stylesheet is only a library, so one that can be run must find it too.
    Seconded,
}

/// One stylesheet, with what all the analyses need.
struct Subject<'a> {
    outline: &'a Outline,
    program: &'a Program,
    has_errors: bool,
    graph: Graph,
    mentions: Mentions,
    /// The templates and modes that runs are said to start with.
    entry_points: &'a [QName],
}

fn findings(outline: &Outline, has_errors: bool, entry_points: &[QName]) -> Vec<Finding> {
    let program = &outline.draft.program;
    let mentions = Mentions::of(outline, has_errors || !outline.draft.warnings.is_empty());
    let subject = Subject { outline, program, has_errors, graph: Graph::of(program), mentions, entry_points };
    let mut findings = Vec::from_iter(outline.draft.warnings.iter().map(tolerated));
    let missing = extensions::missing(&subject);
    findings.extend(unused::locals(&subject, &missing));
    findings.extend(unused::definitions(&subject));
    findings.extend(rules::dead(&subject));
    findings.extend(missing.findings);
    findings
}

fn tolerated(Warning { mistake, consequence }: &Warning) -> Finding {
    let message = format!("{}; {consequence}", mistake.message());
    let finding = Finding::new(Lint::ToleratedError, message, mistake.region().cloned(), Scope::Anywhere);
    mistake.help().into_iter().fold(finding, Finding::with_help)
}

/// The setting with a name for its value, which needs no prefix to be declared.
fn with_name(setting: Setting, name: &QName) -> String {
    match name.uri() {
        "" => setting.with_text(name.local()),
        uri => setting.with_text(&format!("Q{{{uri}}}{}", name.local())),
    }
}

impl Finding {
    fn new(lint: Lint, message: String, region: Option<Region>, scope: Scope) -> Self {
        let warning = Error::new(ErrorKind::Static, message).with_name(QName::unqualified(lint.code())).over(region);
        Self { warning, scope }
    }

    fn with_help(self, help: impl Into<String>) -> Self {
        Self { warning: self.warning.with_help(help), ..self }
    }
}

impl Subject<'_> {
    /// Whether it is a template that runs start with. By custom, one that is called `main` is.
    fn is_entry_point(&self, definition: &Definition) -> bool {
        let Some(Symbol::Template(name)) = &definition.symbol else { return false };
        name.is(ns::XSL, "initial-template") || name.is("", "main") || self.entry_points.contains(name)
    }

    /// The scope of the finding that nothing calls a routine or applies a mode.
    fn scope_of_uncalled(&self) -> Scope {
        let Outline { definitions, open_modes, .. } = self.outline;
        let has_start = definitions.iter().any(|definition| self.is_entry_point(definition))
            || (0..).zip(&self.program.modes).any(|(id, mode)| {
                let is_named = mode.name.as_ref().is_some_and(|name| self.entry_points.contains(name));
                !mode.rules.is_empty() && (is_named || open_modes.iter().any(|open| open.0 == id))
            });
        if has_start { Scope::Named } else { Scope::Seconded }
    }
}
