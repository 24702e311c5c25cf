//! The one vendor option of Saxon that `fn:transform` heeds: the library packages in a configuration file.

use super::options::{Options, invalid, written};
use crate::api::{Input, Settings, StylesheetBuilder, XPath};
use crate::model::{Item, Node, NodeKind, QName, Result, uri};

const OPTIONS: &str = "http://saxon.sf.net/";
const CONFIGURATION: &str = "http://saxon.sf.net/ns/configuration";

/// The `package` elements.
pub fn packages(options: &Options) -> Vec<Node> {
    let lists = configuration(options).into_iter().flat_map(|root| children(&root, "xsltPackages"));
    lists.flat_map(|list| children(&list, "package")).collect()
}

/// Offers a package, and sets its static parameters. As ever, those hold for all packages.
pub fn offer(builder: StylesheetBuilder, package: &Node, settings: &Settings) -> Result<StylesheetBuilder> {
    let attribute = |element: &Node, name| Some(element.attribute("", name)?.string_value());
    let base = package.base_uri().unwrap_or_default();
    let location = attribute(package, "sourceLocation").and_then(|location| uri::resolve(&base, &location));
    // A package that cannot be read is missed only by a stylesheet that uses it.
    let Some(Ok(input)) = location.map(|uri| Input::uri(&uri).fetched(settings)) else { return Ok(builder) };
    children(package, "withParam").iter().try_fold(builder.package(input), |builder, parameter| {
        let name = attribute(parameter, "name").and_then(|name| parameter.namespaces().resolve(&name));
        let needed = || invalid("in a Saxon configuration, withParam needs a name and a select attribute");
        let (name, select) = name.zip(attribute(parameter, "select")).ok_or_else(needed)?;
        Ok(builder.static_parameter(written(&name), XPath::compile(&select)?.run().evaluate_under(settings)?))
    })
}

/// The option is the element `configuration`, or its document.
fn configuration(options: &Options) -> Option<Node> {
    let vendor_options = options.nested_map("vendor-options").ok()??;
    match vendor_options.get(&QName::new("", OPTIONS, "configuration").into())?.single()? {
        Item::Node(node) if node.kind() == NodeKind::Document => children(node, "configuration").pop(),
        Item::Node(node) => Some(node.clone()),
        _ => None,
    }
}

fn children(parent: &Node, local: &str) -> Vec<Node> {
    parent.children().filter(|child| child.name().is_some_and(|name| name.is(CONFIGURATION, local))).collect()
}
