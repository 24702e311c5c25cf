//! Cuts content into tokens. `quick-xml` finds their ends and pairs the tags; their insides are checked by the parser.

use quick_xml::Reader;
use quick_xml::errors::{Error, IllFormedError};
use quick_xml::events::Event;

use super::scanner::Scanner;
use crate::model::Result;

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    StartTag,
    EmptyTag,
    EndTag,
    Text,
    Reference,
    CharacterData,
    Comment,
    Instruction,
    Doctype,
    End,
}

pub struct Tokens<'a> {
    /// Zero-width no-break spaces at the start, which `quick-xml` would drop as a byte-order mark.
    marks: &'a str,
    input: Scanner<'a>,
    reader: Reader<&'a [u8]>,
}

impl<'a> Tokens<'a> {
    pub fn new(mut input: Scanner<'a>) -> Self {
        let marks = input.take(input.rest.len() - input.rest.trim_start_matches('\u{FEFF}').len());
        Self { marks, input, reader: Reader::from_str(input.rest) }
    }

    /// The next token and all of its text, delimiters included.
    #[inline]
    pub fn read(&mut self) -> Result<(Token, Scanner<'a>)> {
        if !self.marks.is_empty() {
            return Ok((Token::Text, self.input.over(std::mem::take(&mut self.marks))));
        }
        let token = match self.reader.read_event() {
            Ok(Event::Start(_)) => Token::StartTag,
            Ok(Event::Empty(_)) => Token::EmptyTag,
            Ok(Event::End(_)) => Token::EndTag,
            Ok(Event::Text(_)) => Token::Text,
            Ok(Event::GeneralRef(_)) | Err(Error::IllFormed(IllFormedError::UnclosedReference)) => Token::Reference,
            Ok(Event::CData(_)) => Token::CharacterData,
            Ok(Event::Comment(_)) => Token::Comment,
            Ok(Event::PI(_) | Event::Decl(_)) => Token::Instruction,
            Ok(Event::DocType(_)) => Token::Doctype,
            Ok(Event::Eof) => Token::End,
            Err(error) => return Err(self.input.error(describe(&error))),
        };
        let text = self.input.take(self.input.rest.len() - self.reader.get_ref().len());
        Ok((token, self.input.over(text)))
    }
}

fn describe(error: &Error) -> String {
    match error {
        Error::IllFormed(IllFormedError::MismatchedEndTag { expected, found }) => {
            format!("expected </{expected}>, found </{found}>")
        }
        Error::IllFormed(IllFormedError::UnmatchedEndTag(name)) => format!("</{name}> closes nothing"),
        Error::IllFormed(error) => error.to_string(),
        Error::Syntax(error) => error.to_string(),
        _ => error.to_string(),
    }
}
