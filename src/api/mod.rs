//! The public face of the engine: compile once, run many times, from any thread.

mod annotator;
mod associated;
mod check;
mod clustering;
mod document;
mod embedded;
mod expression;
mod function;
mod host;
mod input;
mod invocation;
mod item;
mod linker;
mod names;
mod nested;
mod node;
mod pipeline;
mod records;
mod selectors;
mod serialized;
mod settings;
mod start;
mod strategy;
mod stripping;
mod stylesheet;
mod stylesheet_builder;
#[cfg(test)]
mod tests;
mod transform;
mod value;
mod walk;
mod xpointer;

use std::sync::LazyLock;

pub use annotator::{Annotation, Annotator};
pub use clustering::Clustering;
pub use document::Document;
pub use expression::{Evaluation, XPath, XPathBuilder};
pub use function::Function;
pub use input::{Input, InputFormat};
pub use item::{Item, ItemKind};
pub use linker::{LinkSummary, Linkage, Linker, Match, Record};
pub use node::Node;
pub use records::Records;
pub(crate) use selectors::Selectors;
pub use serialized::Serialized;
pub use settings::Settings;
pub use strategy::Strategy;
pub use stylesheet::Stylesheet;
pub use stylesheet_builder::StylesheetBuilder;
pub use transform::Transform;
pub use value::{Items, Value};
pub use walk::{Found, Walk};

use crate::xpath::Builtins;
use crate::{library, limits};

/// The compilers' index of the library.
static BUILTINS: LazyLock<Builtins> = LazyLock::new(|| {
    limits::suspended(|| Builtins::new(library::BUILTINS.iter().map(|it| (it.declaration, &it.properties))))
});

const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(
        Annotator,
        Document,
        Function,
        Input,
        Linker,
        Node,
        Settings,
        Stylesheet,
        Value,
        XPath,
        crate::Error,
    )>();
};
