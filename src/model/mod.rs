//! The data model: names, values, sequences, trees and errors.

pub mod atomic;
mod error;
mod events;
mod function;
mod item;
pub mod lexical;
mod list;
mod name;
mod sequence;
mod source;
pub mod stack;
mod text;
pub mod tree;
mod type_set;
mod types;

pub use atomic::{Atomic, AtomicType};
pub use error::{Error, ErrorKind, Result};
pub use events::{Attribute, Receiver};
pub use function::{Code, Function, NativeBody};
pub use item::Item;
pub use list::{Element, List};
pub use name::{NameId, Namespaces, QName, ns};
pub use sequence::Sequence;
pub use source::{Location, Source};
pub use text::Text;
pub use tree::{Node, NodeKind, Tree};
pub use type_set::TypeSet;
pub use types::{ItemType, NameTest, NodeTest, Occurrence, SequenceType, Signature};
