//! The diagnostics of several stylesheets, each once and in source order.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Diagnostic, Finding, Lint, Scope, findings};
use crate::model::{Error, LineCounter, Location, Node, QName};
use crate::xslt::Outline;

#[derive(Default)]
pub struct Report {
    /// The place in `modules` of each URI, or of each name that has none.
    ranks: FxHashMap<String, usize>,
    /// In the order in which they were first read.
    modules: Vec<Module>,
    entries: BTreeMap<Key, Entry>,
    stylesheet_count: usize,
}

#[derive(Default)]
struct Module {
    /// Whether it is the principal module of a stylesheet.
    is_named: bool,
    /// How many of the stylesheets have it.
    user_count: usize,
}

/// Diagnostics with equal keys are the same.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    module: usize,
    offset: Option<usize>,
    is_warning: bool,
    message: String,
}

struct Entry {
    diagnostic: Diagnostic,
    scope: Scope,
    /// The numbers of the stylesheets that have found it.
    finders: FxHashSet<usize>,
}

impl Report {
    /// Takes in what has come of compiling a stylesheet. `remarks` are the warnings of reading its files.
    pub fn add(
        &mut self,
        stylesheet: &str,
        outline: Option<&Outline>,
        failure: Option<&Error>,
        remarks: Vec<String>,
        entry_points: &[QName],
    ) {
        self.stylesheet_count += 1;
        let places = outline.iter().flat_map(|outline| &outline.modules).filter_map(Node::location);
        let ranks: Vec<_> = places.map(|place| self.rank(module_of(&place, self.stylesheet_count))).collect();
        let principal = ranks.first().copied().unwrap_or_else(|| self.rank(stylesheet.to_owned()));
        self.modules[principal].is_named = true;
        FxHashSet::from_iter(ranks).into_iter().for_each(|rank| self.modules[rank].user_count += 1);

        let errors = failure.iter().flat_map(|failure| failure.all());
        let errors = errors.map(|error| (true, error.clone(), Scope::Anywhere));
        let remarks = remarks.into_iter().map(|remark| Finding::new(Lint::Reading, remark, None, Scope::Anywhere));
        let findings = outline.map(|outline| findings(outline, failure.is_some(), entry_points)).unwrap_or_default();
        let warnings = remarks.chain(findings).map(|Finding { warning, scope }| (false, warning, scope));
        for (is_error, details, scope) in errors.chain(warnings) {
            let place = details.location();
            let module = place.map_or(principal, |place| self.rank(module_of(place, self.stylesheet_count)));
            let offset = place.map(|place| place.offset);
            let key = Key { module, offset, is_warning: !is_error, message: details.message().to_owned() };
            let diagnostic = Diagnostic { details, is_error, stylesheet: stylesheet.to_owned(), is_imported: false };
            let entry = self.entries.entry(key).or_insert(Entry { diagnostic, scope, finders: FxHashSet::default() });
            entry.scope = entry.scope.min(scope);
            entry.finders.insert(self.stylesheet_count);
        }
    }

    fn rank(&mut self, module: String) -> usize {
        *self.ranks.entry(module).or_insert_with(|| {
            self.modules.push(Module::default());
            self.modules.len() - 1
        })
    }

    pub fn finish(self) -> Vec<Diagnostic> {
        let (mut lines, mut line) = (LineCounter::default(), None);
        let confirmed = |(key, Entry { diagnostic, scope, finders }): (Key, Entry)| {
            let Module { is_named, user_count } = self.modules[key.module];
            let holds = match scope {
                Scope::Anywhere => true,
                Scope::Named => is_named && finders.len() >= user_count,
                Scope::Seconded => false,
            };
            line = diagnostic.details.location().map(|place| lines.line_of(place, line.as_ref()));
            holds.then(|| Diagnostic {
                details: diagnostic.details.on_line(line.clone()),
                is_imported: !is_named,
                ..diagnostic
            })
        };
        self.entries.into_iter().filter_map(confirmed).collect()
    }
}

/// What tells a module from all others. A text without a URI belongs to its stylesheet alone.
fn module_of(Location { source, .. }: &Location, stylesheet: usize) -> String {
    source.uri.clone().unwrap_or_else(|| format!("{stylesheet} {}", source.name))
}
