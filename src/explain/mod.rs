//! Tells an author which calls are tail calls, and why.
//!
//! The verdicts are the compiler's own marks. `calls` finds the marked calls, `reasons` and `hints` put their
//! surroundings into words, and `text` and `json` lay the result out.

mod calls;
mod cycles;
mod hints;
mod jit;
mod json;
mod places;
mod reasons;
mod text;

use std::fmt;

use rustc_hash::FxHashSet;

use crate::ir::{Draft, Routine, RoutineId, RoutineKind, Span};
use crate::opt;
use calls::{Call, Finder};
use jit::Prospect;
use places::{LineFinder, SourceLine};

/// How the functions and templates of a stylesheet recurse, from [`StylesheetBuilder::explain`].
///
/// ```
/// use tailfold::{Input, Stylesheet};
///
/// let explanation = Stylesheet::builder().explain(Input::uri("tailfold:naive.xsl"))?;
/// assert!(explanation.to_text().contains("not a tail call: its result is added to"));
/// # Ok::<(), tailfold::Error>(())
/// ```
///
/// [`StylesheetBuilder::explain`]: crate::StylesheetBuilder::explain
pub struct Explanation {
    draft: Draft,
    entries: Vec<Entry>,
}

/// A declaration with its calls, in the order in which they are written.
struct Entry {
    routine: RoutineId,
    category: Category,
    place: SourceLine,
    calls: Vec<Call>,
    /// Only for a function.
    native: Option<Prospect>,
}

#[derive(Clone, Copy, PartialEq)]
enum Category {
    Function,
    Template,
    /// A global variable, a key, a pattern or an attribute set.
    Other,
}

impl Explanation {
    /// Analyses a program as its front end left it.
    pub(crate) fn new(mut draft: Draft) -> Self {
        let (categories, mut places) = (categories(&draft), LineFinder::default());
        let ids = || (0..categories.len() as u32).map(RoutineId);
        let finder = Finder::new(&draft, &categories);
        let written: Vec<_> = ids().map(|id| finder.calls(id, &mut places)).collect();
        opt::analyse(&mut draft);
        let (finder, mut seen) = (Finder::new(&draft, &categories), FxHashSet::default());
        let entry = |((routine, written), &category): ((RoutineId, Vec<Call>), _)| {
            let Routine { span, label, .. } = &draft.program[routine];
            let place = places.find(&draft, *span)?;
            // A relay repeats an earlier routine, and so does a module that is read twice.
            let is_new = seen.insert((place.file().to_owned(), place.offset(), label));
            let calls = calls::with_dropped(finder.calls(routine, &mut places), written);
            (is_new && (category != Category::Other || !calls.is_empty())).then(|| Entry {
                routine,
                category,
                place,
                calls,
                native: (category == Category::Function).then(|| Prospect::of(&draft, routine, &mut places)),
            })
        };
        let mut entries: Vec<_> = ids().zip(written).zip(&categories).filter_map(entry).collect();
        entries.sort_by_key(|entry| draft.program[entry.routine].span);
        Self { draft, entries }
    }

    /// Each call on its source line, with its verdict and reason. The only control character is the line feed.
    pub fn to_text(&self) -> String {
        text::render(self, false)
    }

    /// The same with a terminal's colours.
    pub fn to_coloured_text(&self) -> String {
        text::render(self, true)
    }

    /// The same as JSON, in the form that `tailfold explain --json` documents.
    pub fn to_json(&self) -> String {
        json::render(self)
    }

    /// The program in the compiler's core language. The notation is for people, and may change.
    pub fn to_ir(&self) -> String {
        let routines = self.draft.program.routines.iter().filter(|routine| routine.span != Span::NONE);
        let printed = |routine| self.draft.print(routine).lines().map(|line| text::harmless(line) + "\n").collect();
        routines.map(printed).collect::<Vec<String>>().join("\n")
    }
}

impl fmt::Debug for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Explanation").finish_non_exhaustive()
    }
}

/// What the author would call each routine. An attribute set runs as a template, but has neither a name nor a rule.
fn categories(draft: &Draft) -> Vec<Category> {
    let rules: FxHashSet<_> = draft.program.modes.iter().flat_map(|mode| &mode.rules).map(|it| it.template).collect();
    let category = |(id, routine): (u32, &Routine)| match routine.kind {
        RoutineKind::Function => Category::Function,
        RoutineKind::Template if routine.name.is_some() || rules.contains(&RoutineId(id)) => Category::Template,
        _ => Category::Other,
    };
    (0..).zip(&draft.program.routines).map(category).collect()
}

/// Without its arity or the word "template".
fn short_name(routine: &Routine) -> String {
    routine.name.as_ref().map_or_else(|| routine.label.trim_start_matches("template ").into(), ToString::to_string)
}
