//! Indentation of XML. White space is added or replaced only between two tags, so text is never changed.

use super::escape::Context;
use super::output::{DEEPEST_INDENTATION, Output};
use crate::model::{Attribute, QName, Result, Text, lexical, ns};

const STEP: usize = 3;
/// The attributes of a tag get a line each if together they measure more than this.
const LINE_LENGTH: usize = 80;

#[derive(Clone, Copy, PartialEq)]
enum Last {
    Nothing,
    StartTag,
    EndTag,
    Text,
}

pub struct Indenter {
    last: Last,
    depth: usize,
    /// White space that a new line may yet replace.
    held: String,
    suppressing: Vec<QName>,
    /// The depth of the element whose content is left alone.
    suppressed_at: Option<usize>,
}

/// The column at which a line starts, inside so many elements.
pub fn column(depth: usize) -> usize {
    depth.min(DEEPEST_INDENTATION) * STEP
}

pub fn preserves_space(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|given| given.name.is(ns::XML, "space") && lexical::trim(&given.value) == "preserve")
}

impl Indenter {
    pub fn new(suppressing: Vec<QName>) -> Self {
        Self { last: Last::Nothing, depth: 0, held: String::new(), suppressing, suppressed_at: None }
    }

    fn before_markup(&mut self, output: &mut Output, breaks: bool) -> Result<()> {
        if breaks && self.suppressed_at.is_none() {
            output.new_line(column(self.depth));
        } else if !self.held.is_empty() {
            output.expanded(&self.held, Context::Text)?;
        }
        self.held.clear();
        Ok(())
    }

    /// Gives the column of the second and later attributes, if they need lines of their own.
    pub fn start_tag<'d>(
        &mut self,
        output: &mut Output,
        name: &QName,
        declarations: Option<impl Iterator<Item = (&'d str, &'d str)>>,
        attributes: &[Attribute],
    ) -> Result<Option<usize>> {
        self.before_markup(output, matches!(self.last, Last::StartTag | Last::EndTag))?;
        let column = column(self.depth);
        if self.suppressing.contains(name) || preserves_space(attributes) {
            self.suppressed_at.get_or_insert(self.depth);
        }
        (self.last, self.depth) = (Last::StartTag, self.depth + 1);
        // Saxon's measure, so that the lines break where its users expect them to.
        let measure = |(prefix, uri): (&str, &str)| prefix.len() + usize::from(!prefix.is_empty()) + uri.len() + 9;
        let declared = declarations.map_or(0, |declarations| declarations.map(measure).sum());
        let is_long = |length: fn(&str) -> usize| {
            let given = attributes.iter().map(|given| given.name.lexical().len() + length(&given.value) + 8);
            declared + given.sum::<usize>() > LINE_LENGTH
        };
        let is_long = is_long(str::len) && is_long(|value| value.chars().count());
        Ok(is_long.then(|| column + name.lexical().chars().count() + "< ".len()))
    }

    pub fn end_tag(&mut self, output: &mut Output) -> Result<()> {
        self.depth = self.depth.saturating_sub(1);
        self.before_markup(output, self.last == Last::EndTag)?;
        self.suppressed_at.take_if(|depth| *depth == self.depth);
        self.last = Last::EndTag;
        Ok(())
    }

    /// Before a comment or a processing instruction, or at the end of the result.
    pub fn between_elements(&mut self, output: &mut Output) -> Result<()> {
        self.before_markup(output, self.last == Last::EndTag)?;
        if self.last == Last::Nothing {
            self.last = Last::EndTag;
        }
        Ok(())
    }

    /// After something that has ended its own line.
    pub fn line_ended(&mut self) {
        self.last = Last::Nothing;
    }

    /// Holds white space back, and tells whether it did.
    pub fn holds(&mut self, text: &str) -> Result<bool> {
        let holds = self.last != Last::Text && text.chars().all(lexical::is_space);
        if holds {
            Text::extend(&mut self.held, text)?;
        }
        Ok(holds)
    }

    pub fn text(&mut self, output: &mut Output) -> Result<()> {
        self.last = Last::Text;
        self.before_markup(output, false)
    }
}
