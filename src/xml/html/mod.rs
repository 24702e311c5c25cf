//! HTML, read as browsers read it, into a tree that XML can hold.
//!
//! html5ever may move a node long after it has made it, and our trees only grow at their ends. So a page is first
//! built as a linked `dom`, and then copied.

mod copy;
mod dom;
mod encoding;
mod names;
mod parser;
mod tokens;

use super::read::{Version, empty};
use super::{Form, ReadOptions};
use crate::model::{Error, Location, Node, Result, Source, lexical};
use parser::Parser;

/// html5ever panics at a text of 2 GB, and can make a text three times as long as it is written.
const LONGEST_PAGE: usize = 512 << 20;

/// How much is parsed between two looks at the limits.
const PIECE: usize = 1 << 12;

/// Reads a page in the encoding that it shows or declares.
pub fn read(bytes: Vec<u8>, options: &ReadOptions) -> Result<Node> {
    read_text(encoding::decode(bytes, options)?, options)
}

/// Reads a page that is already decoded.
pub fn read_text(text: String, options: &ReadOptions) -> Result<Node> {
    let source = Source::new(options.display_name(), Version::Xml10.normalize_line_ends(text)?).with_uri(options.uri);
    let place = |offset| Location { source: source.clone(), offset };
    if lexical::trim(&source.text).is_empty() {
        return Err(empty().at(place(0)));
    } else if source.text.len() > LONGEST_PAGE {
        return Err(Error::limit(format!("{} has more than {} MB of HTML", source.name, LONGEST_PAGE >> 20)));
    }
    let (parser, mut offset) = (Parser::new(options.form == Form::Libxml2Html), 0);
    while offset < source.text.len() {
        let piece = first_piece(&source.text[offset..], options.locations || options.lines);
        parser.feed(piece, offset);
        let (depth, deepest) = parser.depth();
        options.nesting.check(depth, "page").map_err(|error| error.at(place(deepest)))?;
        offset += piece.len();
    }
    if let Some(name) = parser.runaway() {
        options.warn_of(&format!(
            "in HTML, <{name}/> is only a start tag, so what follows was read as its text; read XHTML as XML"
        ));
    }
    copy::tree(&parser.finish(), &source, options)
}

/// html5ever does not say where a node was written. So if that is wanted, each piece is one tag and the text after it.
fn first_piece(text: &str, is_one_tag: bool) -> &str {
    let piece = &text[..text.floor_char_boundary(PIECE)];
    let next_tag = is_one_tag.then(|| memchr::memchr(b'<', &piece.as_bytes()[1..])).flatten();
    next_tag.map_or(piece, |index| &piece[..=index])
}
