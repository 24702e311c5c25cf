//! The tree that inclusion builds, in which each element keeps its base URI.

use crate::model::tree::{Builder, Origin};
use crate::model::{Namespaces, Node, QName, Receiver, Result, lexical, ns, uri};

pub struct Copy {
    builder: Builder,
    pub origin: Origin,
    /// How many elements are open.
    depth: usize,
}

impl Copy {
    pub fn of(document: &Node) -> Self {
        let tree = document.tree();
        let [name, requested_encoding] = [tree.document_name(), tree.requested_encoding()].map(|it| it.map(Into::into));
        let mut origin =
            Origin { document_uri: document.document_uri(), name, requested_encoding, ..Origin::default() };
        let builder = Builder::document(document.base_uri());
        inherit_place(document, &builder, &mut origin);
        Self { builder, origin, depth: 0 }
    }

    /// `outer` is the base URI of the new parent of an element that moves. As in libxml2, such an element is given
    /// an `xml:base` only if its folder differs or it had one.
    pub fn start(&mut self, element: &Node, name: &QName, outer: Option<&str>) -> Result<()> {
        let Self { builder, origin, depth } = self;
        let (xml_base, none) = (QName::new("xml", ns::XML, "base"), Namespaces::default());
        let (mut written, kept) = match outer.and_then(|outer| Some((outer, element.base_uri()?))) {
            None => (None, element.entity_uri().cloned()),
            Some((outer, own)) => match (element.attribute(ns::XML, "base"), uri::relative(outer, &own)) {
                (Some(old), _) if uri::resolve(outer, old.as_str()).as_deref() == Some(&own) => {
                    (Some(old.as_str().to_owned()), None)
                }
                (None, reference) if !reference.trim_start_matches("./").contains('/') => (None, Some(own)),
                (_, reference) => (Some(reference), None),
            },
        };
        origin.entity_uris.extend(kept.map(|own| (builder.next_index(), own)));
        builder.start_element(name, element.namespaces(), &[])?;
        *depth += 1;
        inherit_place(element, builder, origin);
        let add = |builder: &mut Builder, name: &QName, value: &str| {
            let label = builder.label(name, &none);
            builder.attribute(label, value)
        };
        for attribute in element.attributes() {
            let Some(name) = attribute.name() else { continue };
            origin.ids.extend(attribute.is_id().then(|| builder.next_index()));
            origin.idrefs.extend(attribute.is_idref().then(|| builder.next_index()));
            add(builder, name, written.take_if(|_| *name == xml_base).as_deref().unwrap_or(attribute.as_str()))?;
            inherit_place(&attribute, builder, origin);
        }
        written.map_or(Ok(()), |reference| add(builder, &xml_base, &reference))?;
        inherit_place(element, builder, origin);
        Ok(())
    }

    /// Copies a comment or a processing instruction.
    pub fn leaf(&mut self, node: &Node) -> Result<()> {
        node.send(&mut self.builder, true).map(|()| inherit_place(node, &self.builder, &mut self.origin))
    }

    pub fn end(&mut self) -> Result<()> {
        self.depth -= 1;
        self.builder.end_element()
    }

    /// A document has no white space beside its element. `original` is the text node, or the `xi:include`.
    pub fn text(&mut self, text: &str, original: &Node) -> Result<()> {
        if self.depth == 0 && lexical::trim(text).is_empty() {
            return Ok(());
        }
        self.builder.text(text).map(|()| inherit_place(original, &self.builder, &mut self.origin))
    }

    pub fn finish(self) -> Result<Node> {
        self.builder.finish_with(self.origin)
    }
}

/// Gives the nodes that were just made the provenance and the line of their original, if it has them.
fn inherit_place(original: &Node, builder: &Builder, origin: &mut Origin) {
    original.provenance().into_iter().for_each(|place| origin.place_nodes(builder.next_index(), place));
    if let Some((file, line)) = original.file_and_line() {
        origin.lines.enter(file);
        origin.lines.place_nodes(builder.next_index(), line);
    }
}
