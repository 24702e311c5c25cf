//! The record stream: a document of any size as a series of small trees.
//!
//! The text is cut into pieces, never within a record. Each piece is read by the reader of whole documents, inside the
//! start tags of the elements that are open where it begins. So it is checked by the same code, and a record in it
//! knows its ancestors' names, attributes and namespaces.

mod cutter;
mod decoder;
mod head;
mod outline;
mod piece;
mod splicer;
mod splices;
mod window;

pub use cutter::Stream;
pub use head::{Head, PieceReader};
pub use piece::Piece;
pub use splicer::Splicer;
pub use splices::Splices;
