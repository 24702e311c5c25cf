//! XML in and out: bytes of XML or HTML to a tree or a stream of trees, events to bytes, and the resolver through which files are reached.

mod catalog;
mod encoding;
#[cfg(feature = "html")]
mod html;
mod lines;
mod plain_text;
mod read;
mod reading;
mod rereading;
mod resolver;
mod sandbox;
mod store;
mod stream;
#[cfg(test)]
mod tests;
mod write;
mod xinclude;

pub use encoding::{Encoding, Support};
pub use plain_text::{EncodingHint, decode_plain_text};
pub use read::{
    Form, ReadOptions, declared_encoding, decode_json, decode_text, decode_verbatim, empty, load, locate, read,
    read_text, starts_like_xml, unreadable,
};
pub use reading::Reading;
pub use rereading::find_again;
pub use resolver::{Resolver, Resource};
pub use store::Store;
pub use stream::{Head, Piece, PieceReader, Splicer, Splices, Stream};
pub use write::{
    NormalizationForm, OutputOptions, Serializer, adaptive, adaptive_start, is_parameter_element, parameter_document,
};
pub use xinclude::follow as follow_pointer;
