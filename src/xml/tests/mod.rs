//! The reader and the serializer, tested through each other and against `roxmltree`.

mod differential;
mod reading;
mod writing;

use super::{OutputOptions, ReadOptions, Resolver, Serializer, adaptive, read_text};
use crate::model::{Node, Result};

fn parse(text: &str) -> Result<Node> {
    read_text(text, &ReadOptions::default(), &Resolver::default())
}

fn shown(node: Node) -> String {
    adaptive(&node.into()).unwrap()
}

fn write(node: &Node, options: &OutputOptions) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut serializer = Serializer::new(&mut bytes, options)?;
    node.send(&mut serializer, true)?;
    serializer.finish().map(|()| bytes)
}

fn options(parameters: &[(&str, &str)]) -> Result<OutputOptions> {
    let mut options = OutputOptions::default();
    parameters.iter().try_for_each(|(name, value)| options.set(name, value)).map(|()| options)
}
