//! The text output method.

use super::Writer;
use super::escape::Context;
use super::output::Output;
use crate::model::{Attribute, Namespaces, QName, Receiver, Result};

pub struct Plain<'a>(pub Output<'a>);

impl Writer for Plain<'_> {
    fn finish(self: Box<Self>) -> Result<()> {
        self.0.finish()
    }
}

impl Receiver for Plain<'_> {
    fn start_element(&mut self, _: &QName, _: &Namespaces, _: &[Attribute]) -> Result<()> {
        Ok(())
    }

    fn end_element(&mut self) -> Result<()> {
        Ok(())
    }

    fn text(&mut self, text: &str) -> Result<()> {
        self.0.expanded(text, Context::Plain)?;
        self.0.spill()
    }

    fn comment(&mut self, _: &str) -> Result<()> {
        Ok(())
    }

    fn processing_instruction(&mut self, _: &QName, _: &str) -> Result<()> {
        Ok(())
    }
}
