//! The tree that inclusion builds, in which each element keeps its base URI.

use crate::model::tree::{Builder, Origin};
use crate::model::{Namespaces, Node, QName, Receiver, Result, lexical, ns, uri};

pub struct Copy {
    pub builder: Builder,
    pub origin: Origin,
    /// How many elements are open.
    depth: usize,
}

impl Copy {
    pub fn of(document: &Node) -> Self {
        let origin = Origin { document_uri: document.document_uri(), ..Origin::default() };
        Self { builder: Builder::document(document.base_uri()), origin, depth: 0 }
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
        let add = |builder: &mut Builder, name: &QName, value: &str| {
            let label = builder.label(name, &none);
            builder.attribute(label, value)
        };
        for attribute in element.attributes() {
            let Some(name) = attribute.name() else { continue };
            origin.ids.extend(attribute.is_id().then(|| builder.next_index()));
            origin.idrefs.extend(attribute.is_idref().then(|| builder.next_index()));
            add(builder, name, written.take_if(|_| *name == xml_base).as_deref().unwrap_or(attribute.as_str()))?;
        }
        written.map_or(Ok(()), |reference| add(builder, &xml_base, &reference))
    }

    pub fn end(&mut self) -> Result<()> {
        self.depth -= 1;
        self.builder.end_element()
    }

    /// A document has no white space beside its element.
    pub fn text(&mut self, text: &str) -> Result<()> {
        if self.depth == 0 && lexical::trim(text).is_empty() { Ok(()) } else { self.builder.text(text) }
    }

    pub fn finish(self) -> Result<Node> {
        self.builder.finish_with(self.origin)
    }
}
