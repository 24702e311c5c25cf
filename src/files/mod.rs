//! Writing files so that nothing is lost: each appears whole, and those of one run appear together. Also globs.

mod draft;
mod glob;
mod packed;
mod place;
mod set;
mod whole_file;

pub use draft::is_draft;
pub use glob::Glob;
pub use packed::Packed;
pub use place::{Identity, is_lasting, real_path, simplified};
pub(crate) use set::Replaceable;
pub use set::{FileSet, unwritable};
pub use whole_file::WholeFile;
