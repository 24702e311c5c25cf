//! What is said of an item that two template rules match equally well. The later of the two templates comes last.

use crate::ir::{Program, RoutineId};
use crate::model::{Error, InputNode, Sequence};

const ADVICE: &str = "give one of them a higher priority";

#[cold]
pub fn error(program: &Program, templates: [RoutineId; 2], item: &Sequence) -> Error {
    Error::dynamic("XTDE0540", format!("{} matches {}", item.describe(), both(program, templates))).with_help(ADVICE)
}

/// It does without the node's line, for which a run that is going well would have to read the document again.
#[cold]
pub fn warning(program: &Program, templates: [RoutineId; 2], item: &Sequence) -> String {
    let item = item.as_node().map_or_else(|| item.describe(), |node| format!("{},", InputNode::new(node, || None)));
    format!("{item} matches {}; the latter is used, unless you {ADVICE}", both(program, templates))
}

fn both(program: &Program, templates: [RoutineId; 2]) -> String {
    let [one, other] = templates.map(|id| match program.sources.location(program[id].span) {
        Some(place) => format!("{} at {}:{}", program[id].label, place.source.name, place.line()),
        None => program[id].label.clone(),
    });
    format!("both {one} and {other}")
}
