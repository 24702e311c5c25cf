//! The hidden built-ins that XSLT's instructions and patterns are lowered to.

pub(super) mod accumulators;
mod buckets;
pub(super) mod content;
pub(super) mod counting;
pub(super) mod groups;
pub(super) mod items;
pub(super) mod keys;
pub(super) mod merge;
pub(super) mod messages;
pub(super) mod names;
pub(super) mod options;
pub(super) mod outputs;
pub(super) mod parcels;
pub(super) mod patterns;
mod per_tree;
pub(super) mod sort;
pub(super) mod substrings;
pub(super) mod trees;

pub use names::constructed_name;
pub use options::option;
pub use per_tree::about;
pub use sort::{SORT_OPTIONS, collation};

use crate::model::lexical;

/// The value of an attribute that XSLT defines as a boolean.
pub fn boolean(text: &str) -> Option<bool> {
    match lexical::trim(text) {
        "yes" | "true" | "1" => Some(true),
        "no" | "false" | "0" => Some(false),
        _ => None,
    }
}
