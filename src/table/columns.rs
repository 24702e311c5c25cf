//! Finds the two columns that the user means.

use crate::fuzzy;
use crate::model::{Error, ErrorKind, Result};

/// How many columns an error lists, and how many characters of each name.
const LONGEST_LIST: usize = 100;
const LONGEST_NAME: usize = 60;

/// The names of the two columns to read, and of the one to add.
#[derive(Clone, Copy)]
pub struct Columns<'a> {
    pub sides: [Option<&'a str>; 2],
    pub added: &'a str,
}

impl Columns<'_> {
    /// How many of the two columns are named and among `names`.
    pub(super) fn found_among(&self, names: &[impl AsRef<str>]) -> usize {
        self.sides.iter().flatten().filter(|wanted| !matches(wanted, names).is_empty()).count()
    }

    /// The places of the two columns. They need no names if only two columns can hold text.
    pub(super) fn find(&self, table: &str, names: &[&str], is_text: impl Fn(usize) -> bool) -> Result<[usize; 2]> {
        let texts: Vec<usize> = (0..names.len()).filter(|index| is_text(*index)).collect();
        let sides = match (self.sides, &texts[..]) {
            ([Some(left), Some(right)], _) => [place(table, left, names)?, place(table, right, names)?],
            ([None, None], &[left, right]) => [left, right],
            _ => {
                self.sides.iter().flatten().try_for_each(|wanted| place(table, wanted, names).map(drop))?;
                return Err(Error::new(ErrorKind::Usage, format!("the columns of {table} are {}", list(names)))
                    .with_help("choose two with --left and --right"));
            }
        };
        if names.iter().any(|name| name.trim() == self.added) {
            return Err(Error::new(ErrorKind::Usage, format!("{table} already has a column '{}'", self.added))
                .with_help("give the new one another name with --name"));
        }
        Ok(sides)
    }
}

/// The columns with exactly this name, or else those that differ only in case and in the space around them.
fn matches(wanted: &str, names: &[impl AsRef<str>]) -> Vec<usize> {
    let such = |is_match: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..names.len()).filter(|index| is_match(names[*index].as_ref())).collect()
    };
    let (exact, plain) = (such(&|name| name == wanted), wanted.trim().to_lowercase());
    if exact.is_empty() { such(&|name| name.trim().to_lowercase() == plain) } else { exact }
}

fn place(table: &str, wanted: &str, names: &[&str]) -> Result<usize> {
    let (problem, help) = match matches(wanted, names)[..] {
        [place] => return Ok(place),
        [] => {
            let loose = fuzzy::Options::new().ignore_case(true);
            let nearest = names.iter().min_by_key(|name| loose.distance(wanted, name));
            ("no column", nearest.map(|name| format!("the nearest is {}", quoted(name))))
        }
        _ => ("more than one column", Some("write its name exactly, or rename the others".to_owned())),
    };
    let message = format!("{table} has {problem} {}; its columns are {}", quoted(wanted), list(names));
    Err(help.into_iter().fold(Error::new(ErrorKind::Input, message), Error::with_help))
}

fn list(names: &[&str]) -> String {
    let listed: Vec<_> = names.iter().take(LONGEST_LIST).map(|name| quoted(name)).collect();
    listed.join(", ") + if names.len() > LONGEST_LIST { " and others" } else { "" }
}

/// With nothing that a terminal would obey.
fn quoted(name: &str) -> String {
    let shown: String = name.chars().take(LONGEST_NAME).map(|it| if it.is_control() { ' ' } else { it }).collect();
    format!("'{shown}'")
}
