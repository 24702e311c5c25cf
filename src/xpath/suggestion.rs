//! "Did you mean" for names that are not declared.

use crate::fuzzy;
use crate::model::Error;

/// No declared name is this long, and comparing longer ones would take noticeable time.
const LONGEST_NAME: usize = 200;

/// Adds the nearest candidate to the error, if one is near. Each is a local name, and the way to write it in full.
pub fn suggest<'a>(error: Error, local: &str, candidates: impl Iterator<Item = (&'a str, String)>) -> Error {
    if local.len() > LONGEST_NAME {
        return error;
    }
    let tolerance = (local.chars().count() + 1) / 3;
    let nearest = candidates.map(|(known, written)| (fuzzy::distance(local, known), written)).min();
    match nearest {
        Some((distance, written)) if distance <= tolerance => error.with_help(format!("did you mean {written}?")),
        _ => error,
    }
}
