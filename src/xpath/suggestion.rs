//! "Did you mean" for names that are not declared.

use crate::fuzzy::{self, Metric, Options};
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
        candidates.map(|(known, full)| (fuzzy::distance(local, known), fuzzy::distance(lexical, &full), full, known));
    match nearest.min() {
        Some((distance, _, full, known)) => {
            let error = if is_slip(local, known) { error.about(name) } else { error };
            if distance <= tolerance { error.with_help(format!("did you mean {full}?")) } else { error }
        }
        None => error,
    }
}

/// How many slips of the fingers lead from a known name to the one that is written, unless that takes too many.
pub fn slips(written: &str, known: &str) -> Option<usize> {
    let tolerance = (written.len() + 1) / 3;
    let options = Options::new().metric(Metric::Osa).ignore_case(true);
    let is_comparable = written.len().abs_diff(known.len()) <= tolerance && written.len() <= LONGEST_NAME;
    is_comparable.then(|| options.distance(written, known))?.filter(|distance| *distance <= tolerance)
}

/// Whether a name is so like a known one that it is hardly that of something else. Numbered names come in families.
fn is_slip(written: &str, known: &str) -> bool {
    let digits = |name: &str| name.replace(|character: char| !character.is_ascii_digit(), "");
    written.len() > 3 && slips(written, known).is_some_and(|count| count <= 1) && digits(written) == digits(known)
}
