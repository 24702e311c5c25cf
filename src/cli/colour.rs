//! Colours for edits.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

use tailfold::fuzzy::Edit;

use super::options::is_standard_stream;
use super::terminal::obeys_escapes;

#[derive(Clone, Copy)]
pub struct Palette {
    pub is_coloured: bool,
}

impl Palette {
    /// Colours only what goes to a terminal, and not if `NO_COLOR` is set or the terminal is dumb.
    pub fn for_output(path: Option<&Path>) -> Self {
        let variable = |name| std::env::var_os(name).unwrap_or_default();
        let is_wanted = variable("NO_COLOR").is_empty() && variable("TERM") != "dumb";
        Self { is_coloured: is_wanted && path.is_none_or(is_standard_stream) && obeys_escapes(io::stdout()) }
    }

    /// `text` in the colour of `edit`: green to add, red to subtract and yellow to modify.
    pub fn paint<T: Display>(self, edit: Edit<&str>, text: T) -> impl Display + use<T> {
        let colour = match edit {
            Edit::Keep(..) => None,
            Edit::Add(_) => Some(32),
            Edit::Subtract(_) => Some(31),
            Edit::Modify(..) => Some(33),
        };
        fmt::from_fn(move |out| match colour.filter(|_| self.is_coloured) {
            Some(colour) => write!(out, "\x1b[{colour}m{text}\x1b[0m"),
            None => text.fmt(out),
        })
    }
}
