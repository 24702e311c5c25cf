//! Tells an author which calls are tail calls and why, and what a recursion costs.
//!
//! 1. `sites` finds the calls. Which are tail calls is the compiler's own mark.
//! 2. `graph` finds those that lead back to their caller.
//! 3. `growth` judges how they multiply, from what `arguments` makes of each. The judgement only chooses advice, so it
//!    may assume what is usual: that the recursion ends, and that a map holds no value twice.
//! 4. `adviser` has `reasons`, `hints` and `portability` put that into words, and `text` and `json` lay them out.

mod adviser;
mod arguments;
mod bindings;
mod calls;
mod cycles;
mod graph;
mod growth;
mod hints;
mod jit;
mod json;
mod linear;
mod logic;
mod parts;
mod places;
mod portability;
mod position;
mod reasons;
mod rules;
mod sites;
mod summary;
mod text;

use std::fmt;

use rustc_hash::FxHashSet;

use crate::ir::{Draft, Mode, Routine, RoutineId, RoutineKind, Span};
use crate::opt;
use adviser::Adviser;
use calls::Call;
use graph::Graph;
use jit::Prospect;
use places::{LineFinder, SourceLine};
use summary::Summary;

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
    /// Only for a template rule.
    modes: Vec<String>,
    summary: Summary,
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
        let written: Vec<_> = ids().map(|id| calls::written(&draft, &categories, id, &mut places)).collect();
        opt::analyse(&mut draft);
        draft.program.modes.iter_mut().for_each(Mode::index);
        let rules = rules::by_template(&draft.program);
        let graph = Graph::of(&draft.program, &rules);
        let (adviser, mut seen) = (Adviser::new(&draft, &categories, &graph), FxHashSet::default());
        let entry = |((routine, written), &category): ((RoutineId, Vec<Call>), _)| {
            let Routine { span, label, .. } = &draft.program[routine];
            let place = places.find(&draft, *span)?;
            // A relay repeats an earlier routine, and so does a module that is read twice.
            let is_new = seen.insert((place.file().to_owned(), place.offset(), label));
            let calls = calls::with_dropped(adviser.calls(routine, &mut places), written);
            (is_new && (category != Category::Other || !calls.is_empty())).then(|| Entry {
                routine,
                category,
                place,
                modes: rules::mode_names(&draft.program, &rules[routine.0 as usize]),
                summary: Summary::of(&calls),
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
        let program = &self.draft.program;
        let routines = program.routines.iter().zip(rules::by_template(program)).filter(|it| it.0.span != Span::NONE);
        let printed = |(routine, rules): (&Routine, Vec<_>)| {
            let title = title(routine, &rules::mode_names(program, &rules));
            let text = self.draft.print(routine).replacen(&routine.label, &title, 1);
            text.lines().map(|line| text::harmless(line) + "\n").collect()
        };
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

/// Its label, with the modes of a rule unless the author need not write them.
fn title(routine: &Routine, modes: &[String]) -> String {
    match modes.iter().all(|mode| mode == rules::UNNAMED) {
        true => routine.label.clone(),
        false => format!("{} mode=\"{}\"", routine.label, modes.join(" ")),
    }
}

/// The signature of an EXSLT function also has the focus, so only the label has what was declared.
fn arity(routine: &Routine) -> usize {
    let declared = routine.label.rsplit_once('#').and_then(|(_, arity)| arity.parse().ok());
    declared.unwrap_or(routine.keywords.len())
}

fn is_exslt_function(routine: &Routine) -> bool {
    routine.kind == RoutineKind::Function && routine.name.is_some() && arity(routine) != routine.parameters.len()
}

/// Without its arity or the word "template".
fn short_name(routine: &Routine) -> String {
    routine.name.as_ref().map_or_else(|| routine.label.trim_start_matches("template ").into(), ToString::to_string)
}
