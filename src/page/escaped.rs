//! Text within HTML or SVG.

use std::fmt::{self, Display, Formatter, Write};

/// Displays as markup that reads as the text, in content or in a quoted attribute.
pub struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '"' => out.write_str("&quot;"),
            '\t' | '\n' | '\r' => out.write_char(character),
            // XML cannot hold these, so their Control Pictures stand in.
            '\0'..' ' => write!(out, "&#{};", 0x2400 + u32::from(character)),
            '\u{FFFE}' | '\u{FFFF}' => out.write_char(char::REPLACEMENT_CHARACTER),
            _ => out.write_char(character),
        })
    }
}
