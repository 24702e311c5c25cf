//! Reads `FIELD[=FIELD]`, where a field may be an expression with an `=` of its own.

use super::{Linker, usage};
use crate::model::Result;

impl Linker {
    /// The left and the right name in `FIELD` or `FIELD=FIELD`, as the command reads them. One may be empty.
    ///
    /// ```
    /// assert_eq!(tailfold::Linker::split_field("name[@type='legal']=name")?, ["name[@type='legal']", "name"]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn split_field(text: &str) -> Result<[String; 2]> {
        match &parts(text)[..] {
            parts if parts.iter().all(String::is_empty) => Err(usage("expected a column or an XPath")),
            [both] => Ok([both.clone(), both.clone()]),
            [left, right] => Ok([left.trim().to_owned(), right.trim().to_owned()]),
            _ => Err(usage("expected one = between two fields; write \\= for one in the name of a column")),
        }
    }
}

/// Splits at each `=` that is not in brackets, in a string or in an operator such as `!=`, and not after a backslash.
fn parts(text: &str) -> Vec<String> {
    let (mut parts, mut part, mut depth, mut quote) = (Vec::new(), String::new(), 0_usize, None);
    for (offset, character) in text.char_indices() {
        let rest = &text[offset + character.len_utf8()..];
        match character {
            _ if quote.is_some() => quote = quote.filter(|quote| *quote != character),
            // The apostrophe in a column's name, as in "owner's name", opens nothing.
            '\'' | '"' if rest.contains(character) && !part.ends_with(char::is_alphanumeric) => quote = Some(character),
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            '=' if depth > 0 || part.ends_with(['!', '<', '>', ':']) || rest.starts_with('>') => {}
            '=' if part.ends_with('\\') => drop(part.pop()),
            '=' => {
                parts.push(std::mem::take(&mut part));
                continue;
            }
            _ => {}
        }
        part.push(character);
    }
    parts.push(part);
    parts
}
