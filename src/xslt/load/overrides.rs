//! The global parameters that the caller gives as expressions, which rank above all that the stylesheet declares.

use super::{Declaration, Loader, Package};
use crate::model::{Error, ErrorKind, Node, Result, lexical, ns};

impl Loader<'_> {
    /// Each becomes a module of its own, so that an error shows which one is at fault.
    pub(super) fn override_parameters(&mut self, package: &mut Package) -> Result<()> {
        for (name, select) in &self.options.parameter_expressions {
            let (root, label) = (&package.root.node, format!("parameter {name}"));
            let module = self.reader.read_text(&module(root, name, select)?, &label, root.base_uri().as_deref())?;
            self.level(&module)?;
            for parameter in std::mem::take(&mut self.reading.declarations) {
                let name = parameter.element.declared_name()?;
                let is_fixed = |own: &Declaration| {
                    let is_variable = own.precedence() == package.precedence && own.element.is("variable");
                    is_variable && own.element.declared_name().is_ok_and(|own| own == name)
                };
                if !package.declarations.iter().any(is_fixed) {
                    package.declarations.push(parameter);
                }
            }
        }
        Ok(())
    }
}

/// The text of a module that has the prefixes of `root`, and declares nothing but the parameter.
fn module(root: &Node, name: &str, select: &str) -> Result<String> {
    let mut namespaces = root.namespaces().clone();
    namespaces.bind("", ns::XSL);
    let name = match name.strip_prefix("Q{").or(name.strip_prefix('{')).and_then(|rest| rest.split_once('}')) {
        Some(("", local)) => local.to_owned(),
        Some((uri, local)) => {
            namespaces.bind("parameter", uri);
            format!("parameter:{local}")
        }
        None => name.to_owned(),
    };
    if lexical::split_qname(&name).is_none_or(|(prefix, _)| !prefix.is_empty() && namespaces.uri(prefix).is_none()) {
        return Err(Error::new(ErrorKind::Usage, format!("'{name}' is not a name, or its prefix is not declared")));
    }
    let declarations: String = namespaces
        .iter()
        .map(|(prefix, uri)| format!(" xmlns{}{prefix}=\"{}\"", if prefix.is_empty() { "" } else { ":" }, escaped(uri)))
        .collect();
    let version = root.attribute("", "version").filter(|_| root.name().is_some_and(|name| name.uri() == ns::XSL));
    let version = version.or_else(|| root.attribute(ns::XSL, "version"));
    let (version, select) = (escaped(version.as_ref().map_or("1.0", Node::as_str)), escaped(select));
    Ok(format!(
        "<transform version=\"{version}\"{declarations}>\n<param name=\"{name}\" select=\"{select}\"/>\n</transform>"
    ))
}

fn escaped(value: &str) -> String {
    let escape = |character| match character {
        '"' | '&' | '<' | '\t' | '\n' | '\r' => format!("&#{};", u32::from(character)),
        _ => character.to_string(),
    };
    value.chars().map(escape).collect()
}
