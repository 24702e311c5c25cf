//! `xsl:namespace-alias`.

use rustc_hash::FxHashMap;

use crate::model::{Namespaces, QName, Result};
use crate::xslt::compiler::Compiler;
use crate::xslt::element::Element;
use crate::xslt::load::Declaration;
use crate::xslt::xslt1;

/// By the namespace that is written in the stylesheet.
#[derive(Default)]
pub struct Aliases(FxHashMap<String, Alias>);

struct Alias {
    /// `None` if names keep their own, as they do in libxslt.
    prefix: Option<String>,
    uri: String,
    precedence: u32,
    /// Whether a declaration with the same precedence has another target.
    is_disputed: bool,
}

pub fn declare(compiler: &mut Compiler, declaration: &Declaration) -> Result<()> {
    let (element, precedence) = (declaration.element.clone(), declaration.precedence());
    let ((_, literal), (prefix, uri)) = (binding(&element, "stylesheet-prefix")?, binding(&element, "result-prefix")?);
    let aliases = &mut compiler.declared.aliases.0;
    let peer = aliases.get(&literal).filter(|earlier| earlier.precedence == precedence);
    let is_disputed = peer.is_some_and(|peer| peer.is_disputed || peer.uri != uri);
    let prefix = Some(prefix).filter(|_| !element.inherited.is_xslt1() || uri.is_empty() || literal.is_empty());
    aliases.insert(literal.clone(), Alias { prefix, uri, precedence, is_disputed });
    compiler.defer(move |compiler| match compiler.declared.aliases.0.get_mut(&literal) {
        Some(alias) if alias.is_disputed && alias.precedence == precedence => {
            // The other declarations need not say so too.
            alias.is_disputed = false;
            Err(element.error("XTSE0810", format!("'{literal}' has two aliases with the same import precedence")))
        }
        _ => Ok(()),
    });
    Ok(())
}

/// The prefix that an attribute names, and its namespace.
fn binding(element: &Element, name: &str) -> Result<(String, String)> {
    let (attribute, namespaces) = (element.required(name)?, element.node.namespaces());
    let (prefix, uri) = match attribute.value.trimmed() {
        "#default" => ("", namespaces.uri("").or(Some(""))),
        prefix => (prefix, namespaces.uri(prefix)),
    };
    let uri = uri.ok_or_else(|| attribute.error("XTSE0812", format!("the prefix {prefix} is not declared")))?;
    Ok((prefix.to_owned(), uri.to_owned()))
}

impl Aliases {
    /// The name that a literal result element has in the result.
    pub fn element_name(&self, name: &QName) -> QName {
        let Some(Alias { prefix, uri, .. }) = self.0.get(name.uri()) else { return name.clone() };
        QName::new(prefix.as_deref().unwrap_or(name.prefix()), uri, name.local())
    }

    /// An attribute in no namespace stays there.
    pub fn attribute_name(&self, name: &QName) -> QName {
        if name.uri().is_empty() { name.clone() } else { self.element_name(name) }
    }

    /// Those that a literal result element copies: never one that has an alias, and always one that is an alias.
    pub fn namespaces(&self, element: &Element) -> Namespaces {
        if element.inherited.is_xslt1() {
            let literal = xslt1::namespaces::of_literal(element);
            return literal.iter().map(|(prefix, uri)| (prefix, self.0.get(uri).map_or(uri, |it| &it.uri))).collect();
        }
        let mut copied = element.inherited.result_namespaces.clone();
        if self.0.is_empty() {
            return copied;
        }
        for (prefix, uri) in element.node.namespaces().iter() {
            if self.0.values().any(|alias| alias.uri == uri) {
                copied.bind(prefix, uri);
            } else if self.0.contains_key(uri) {
                copied.bind(prefix, "");
            }
        }
        copied
    }
}
