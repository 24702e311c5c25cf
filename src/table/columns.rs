//! Finds the columns that the user means.

use crate::fuzzy;
use crate::model::setting::{LEFT, NAME, RIGHT};
use crate::model::{Error, ErrorKind, Result};
use crate::records::Job;

/// How many columns an error lists, and how many characters of each name.
const LONGEST_LIST: usize = 100;
const LONGEST_NAME: usize = 60;

/// Whether one of `names` is meant by `wanted`.
pub fn has(wanted: &str, names: &[impl AsRef<str>]) -> bool {
    !matches(wanted, names).is_empty()
}

/// The place of each of the job's fields. The string of a pair needs no name if no other column could hold it.
pub fn find(job: &Job, names: &[impl AsRef<str>], is_text: impl Fn(usize) -> bool) -> Result<Vec<usize>> {
    let named = job.fields.iter().map(|field| field.name.map(|wanted| place(job.name, wanted, names)).transpose());
    let named = named.collect::<Result<Vec<_>>>()?;
    let texts = Vec::from_iter((0..names.len()).filter(|index| is_text(*index) && !named.contains(&Some(*index))));
    let places: Vec<_> = match (&named[..], &texts[..]) {
        _ if !named.contains(&None) => named.into_iter().flatten().collect(),
        ([None, None], [_, _]) => texts,
        (&[None, Some(key)], &[string]) if job.task.is_keyed() => vec![string, key],
        _ => {
            return Err(Error::new(ErrorKind::Usage, format!("the columns of {} are {}", job.name, list(names)))
                .with_help(format!("choose two with {LEFT} and {RIGHT}")));
        }
    };
    job.ledger().columns = places.iter().map(|place| names[*place].as_ref().trim().to_owned()).collect();
    names.iter().try_for_each(|name| check_not_added(job, name.as_ref().trim())).map(|()| places)
}

/// Fails if a column that the table has would get a namesake.
pub fn check_not_added(job: &Job, name: &str) -> Result<()> {
    if !job.added.iter().any(|added| added == name) {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Usage, format!("{} already has a column '{name}'", job.name))
        .with_help(format!("give the new one another name with {NAME}")))
}

/// The columns with exactly this name, or else those that differ only in case and in the space around them.
/// Failing those, `@id` means `id`, so that one `--key` can serve a document and a table.
fn matches(wanted: &str, names: &[impl AsRef<str>]) -> Vec<usize> {
    let such = |is_match: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..names.len()).filter(|index| is_match(names[*index].as_ref())).collect()
    };
    let (exact, plain) = (such(&|name| name == wanted), wanted.trim().to_lowercase());
    let loose = |wanted: &str| such(&|name| name.trim().to_lowercase() == wanted);
    let found = if exact.is_empty() { loose(&plain) } else { exact };
    plain.strip_prefix('@').filter(|_| found.is_empty()).map_or(found, loose)
}

pub fn place(table: &str, wanted: &str, names: &[impl AsRef<str>]) -> Result<usize> {
    let (problem, help) = match matches(wanted, names)[..] {
        [place] => return Ok(place),
        [] => {
            let loose = fuzzy::Options::new().ignore_case(true);
            let nearest = names.iter().map(AsRef::as_ref).min_by_key(|name| loose.distance(wanted, name));
            ("no column", nearest.map(|name| format!("the nearest is {}", quoted(name))))
        }
        _ => ("more than one column", Some("write its name exactly, or rename the others".to_owned())),
    };
    let message = format!("{table} has {problem} {}; its columns are {}", quoted(wanted), list(names));
    Err(help.into_iter().fold(Error::new(ErrorKind::Input, message), Error::with_help))
}

pub fn list(names: &[impl AsRef<str>]) -> String {
    let listed: Vec<_> = names.iter().take(LONGEST_LIST).map(|name| quoted(name.as_ref())).collect();
    listed.join(", ") + if names.len() > LONGEST_LIST { " and others" } else { "" }
}

/// With nothing that a terminal would obey.
fn quoted(name: &str) -> String {
    let shown: String = name.chars().take(LONGEST_NAME).map(|it| if it.is_control() { ' ' } else { it }).collect();
    format!("'{shown}'")
}
