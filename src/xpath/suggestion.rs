//! "Did you mean" for names that are not declared.

use crate::fuzzy;
use crate::model::{Error, QName};

/// No declared name is this long, and comparing longer ones would take noticeable time.
const LONGEST_NAME: usize = 200;

/// Adds the nearest candidate to the error, if one is near. Each is a local name, and the way to write it in full.
///
/// Local names decide, so that a forgotten prefix is found. The prefix breaks a tie.
pub fn suggest<'a>(error: Error, name: &QName, candidates: impl Iterator<Item = (&'a str, String)>) -> Error {
    let (local, lexical) = (name.local(), name.lexical());
    if lexical.len() > LONGEST_NAME {
        return error;
    }
    let tolerance = (local.chars().count() + 1) / 3;
    let nearest =
        candidates.map(|(known, full)| (fuzzy::distance(local, known), fuzzy::distance(lexical, &full), full));
    match nearest.min() {
        Some((distance, _, full)) if distance <= tolerance => error.with_help(format!("did you mean {full}?")),
        _ => error,
    }
}
