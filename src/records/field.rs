//! A string that is read from each record.

use crate::model::setting::{KEY, LEFT, RIGHT, Setting};

/// A column of a table, or an expression from an element.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    /// The option that names it, for errors.
    pub option: Setting,
    /// Only the two strings of a pair can do without one.
    pub name: Option<&'a str>,
    /// Its name, or the expression that XML has in place of one.
    pub expression: &'a str,
    pub content: Content,
}

/// What a table whose cells have types may hold in a field.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Text,
    /// Also an integer, which stands for its digits.
    Key,
    /// Also any number, a date or a truth value, which stands for its text.
    Scalar,
}

impl<'a> Field<'a> {
    pub fn left(name: Option<&'a str>) -> Self {
        Self { option: LEFT, name, expression: name.unwrap_or("*[1]"), content: Content::Text }
    }

    pub fn right(name: Option<&'a str>) -> Self {
        Self { option: RIGHT, name, expression: name.unwrap_or("*[2]"), content: Content::Text }
    }

    pub fn key(name: &'a str) -> Self {
        Self { content: Content::Key, ..Self::scalar(KEY, name) }
    }

    pub fn scalar(option: Setting, name: &'a str) -> Self {
        Self { option, name: Some(name), expression: name, content: Content::Scalar }
    }

    /// What to do about a column of the wrong type.
    pub fn advice(&self) -> String {
        match self.content {
            Content::Text => format!("choose two columns of strings with {LEFT} and {RIGHT}"),
            Content::Key => format!("choose a column of strings or integers with {}", self.option),
            Content::Scalar => format!("choose a column of strings, numbers or dates with {}", self.option),
        }
    }
}
