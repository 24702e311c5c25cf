//! Finds where a node was written by reading its file again, since most trees keep no lines.

use std::io;
use std::sync::Arc;

use super::{Encoding, Form, ReadOptions, Reading, Resolver, read};
use crate::model::{Location, Node, NodeKind, uri};

/// `None` unless the document is a file that can be read again and still gives the same nodes.
pub fn find_again(node: &Node, reading: &Reading, resolver: &Resolver) -> Option<Location> {
    let (tree, uri) = (node.tree(), node.root().document_uri().filter(|_| node.kind() != NodeKind::Document)?);
    let options = ReadOptions {
        name: tree.document_name()?,
        uri: Some(&uri),
        encoding: tree.requested_encoding().and_then(|label| Encoding::requested(label).ok()),
        locations: true,
        provenance: true,
        tolerant: true,
        warn: &|_| {},
        ..reading.options()
    };
    let resolver = resolver.probing().with_hook(Arc::new(refuse_streams));
    // The document itself may lie outside the sandbox, if the user named it.
    let bytes = resolver.unconfined().read(&uri).ok()?;
    let twin = |form, bytes| node.twin_in(&read(bytes, &ReadOptions { form, ..options }, &resolver).ok()?);
    match tree.is_html() {
        true => twin(Form::Html, bytes.clone()).or_else(|| twin(Form::Libxml2Html, bytes)),
        false => twin(Form::Document, bytes),
    }?
    .provenance()
}

/// A pipe or a terminal would wait for more.
fn refuse_streams(uri: &str) -> Option<io::Result<Vec<u8>>> {
    let is_stream = !uri::to_path(uri)?.metadata().ok()?.is_file();
    is_stream.then(|| Err(io::ErrorKind::Unsupported.into()))
}
