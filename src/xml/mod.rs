//! XML in and out: bytes to a tree, events to bytes, and the resolver through which files are reached.

mod catalog;
mod encoding;
mod plain_text;
mod read;
mod reading;
mod resolver;
mod sandbox;
mod saved_form;
mod store;
#[cfg(test)]
mod tests;
mod whole_file;
mod write;
mod xinclude;

pub use plain_text::{EncodingHint, decode_plain_text};
pub use read::{Form, ReadOptions, decode_text, load, locate, read, read_text};
pub use reading::Reading;
pub use resolver::Resolver;
pub use saved_form::SavedForm;
pub use store::{Drafts, Store};
pub use whole_file::WholeFile;
pub use write::{
    NormalizationForm, OutputOptions, Serializer, adaptive, is_parameter_element, parameter_document, unwritable_item,
};
