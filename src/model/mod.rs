//! The data model: names, values, sequences, trees and errors.

mod address;
pub mod atomic;
mod callee;
pub mod category;
mod collation;
mod content;
mod convert;
mod error;
mod events;
mod footprint;
mod function;
mod item;
pub mod lexical;
mod list;
mod map;
pub mod memory;
mod name;
mod namespaces;
mod nesting;
mod positions;
mod sequence;
mod shared;
mod source;
pub mod stack;
mod subtype;
mod teardown;
mod text;
pub mod tree;
mod type_set;
mod type_syntax;
mod types;
pub mod uri;

pub use address::Address;
pub use atomic::{Atomic, AtomicType, Clock, Timezone};
pub use collation::{Anchoring, Collation, CollationKey};
pub use content::{Content, Recording};
pub use error::{Error, ErrorKind, Result};
pub use events::{Attribute, Receiver};
pub use footprint::{Footprint, Weigh};
pub use function::{Code, Function, Prototype};
pub use item::Item;
pub use list::{Element, List, check_length};
pub use map::Map;
pub use name::{NameId, QName, ns};
pub use namespaces::Namespaces;
pub use nesting::Nesting;
pub use positions::positions;
pub use sequence::{Items, Sequence};
pub use source::{Extent, Location, Source};
pub use text::{ShortText, Text};
pub use tree::{Node, NodeKind, Tree};
pub use type_set::TypeSet;
pub use types::{ItemType, NameTest, NodeTest, Occurrence, QuickType, SequenceType, Signature};

/// An XPath array: a list whose members are sequences.
pub type Array = List<Sequence>;
