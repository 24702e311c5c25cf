//! Whether two engines wrote the same.

/// Whether they have the same documents, but for the choices that are left to a serializer.
pub fn agree(ours: &str, theirs: &str) -> bool {
    let [ours, theirs] = [ours, theirs].map(documents);
    let is_same = |(ours, theirs): (&&str, &&str)| {
        ours == theirs || outline(ours).is_some_and(|ours| Some(ours) == outline(theirs))
    };
    ours.len() == theirs.len() && ours.iter().zip(&theirs).all(is_same)
}

/// Without their XML declarations, or the document type that marks HTML 5.
fn documents(output: &str) -> Vec<&str> {
    let mut parts = output.trim_start_matches("<!DOCTYPE HTML>").split("<?xml ");
    let undeclared = parts.next().filter(|first| !first.is_empty());
    let declared = parts.filter_map(|part| Some(part.split_once("?>")?.1));
    undeclared.into_iter().chain(declared).map(str::trim).collect()
}

/// A line for each node that is not indentation, or `None` if it is not XML.
fn outline(output: &str) -> Option<Vec<String>> {
    let document = roxmltree::Document::parse(output).ok()?;
    let describe = |node: roxmltree::Node| {
        // Java spells the URI of a file with one slash.
        let value = |attribute: &roxmltree::Attribute| attribute.value().replace("file:///", "file:/");
        let mut attributes: Vec<_> = node.attributes().map(|it| (it.namespace(), it.name(), value(&it))).collect();
        attributes.sort_unstable();
        let text = node.text().filter(|_| !node.is_element());
        format!("{:?}", (node.ancestors().count(), node.node_type(), node.tag_name(), attributes, text, node.pi()))
    };
    let is_indentation =
        |node: &roxmltree::Node| node.is_text() && node.text().is_some_and(|text| text.trim().is_empty());
    Some(document.descendants().filter(|node| !is_indentation(node)).map(describe).collect())
}
