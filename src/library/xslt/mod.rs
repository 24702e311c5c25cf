//! The hidden built-ins that XSLT's instructions and patterns are lowered to.

pub(super) mod content;
pub(super) mod items;
pub(super) mod messages;
pub(super) mod names;
pub(super) mod patterns;
pub(super) mod trees;

pub use names::constructed_name;

use crate::model::lexical;

/// The value of an attribute that XSLT defines as a boolean.
pub fn boolean(text: &str) -> Option<bool> {
    match lexical::trim(text) {
        "yes" | "true" | "1" => Some(true),
        "no" | "false" | "0" => Some(false),
        _ => None,
    }
}
