//! The code of a function item that is written in Rust.

use std::sync::Arc;

use super::{Item, Result, Sequence};

type Body = dyn Fn(Option<&Item>, Vec<Sequence>) -> Result<Sequence> + Send + Sync;

#[derive(Clone)]
pub struct Native {
    /// Takes the context item and the arguments.
    body: Arc<Body>,
    /// Whether it closes over the context item of the place where it is named, as `fn:string#0` does.
    pub reads_context: bool,
    pub(super) context_item: Option<Item>,
    /// Whether a call matters even if nothing reads its value.
    pub has_effects: bool,
}

impl Native {
    pub fn new(body: impl Fn(Option<&Item>, Vec<Sequence>) -> Result<Sequence> + Send + Sync + 'static) -> Self {
        Self { body: Arc::new(body), reads_context: false, context_item: None, has_effects: false }
    }

    pub(super) fn in_context(&self, context_item: Option<Item>) -> Self {
        Self { context_item, body: self.body.clone(), ..*self }
    }

    pub fn call(&self, arguments: Vec<Sequence>) -> Result<Sequence> {
        let result = (self.body)(self.context_item.as_ref(), arguments);
        if self.has_effects { result.map_err(|error| error.urgent()) } else { result }
    }
}
