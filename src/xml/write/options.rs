//! The serialization parameters.

use crate::model::tree::Doctype;
use crate::model::{Error, QName, Result, Tree, lexical};
use crate::xml::encoding::Encoding;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Method {
    Xml,
    Text,
}

/// What stood before the root element of a document that is written back.
#[derive(Clone, Debug)]
pub(super) struct Prolog {
    pub declaration: Option<String>,
    pub doctype: Option<Doctype>,
}

/// How to write a result. The default is XML in UTF-8, with a declaration and no indentation.
#[derive(Clone, Debug, Default)]
pub struct OutputOptions {
    /// Without one, the first element decides.
    pub(super) method: Option<Method>,
    pub(super) version: Option<String>,
    /// With its name as it was given.
    encoding: Option<(Encoding, String)>,
    pub(super) byte_order_mark: Option<bool>,
    pub(super) indent: bool,
    pub(super) suppress_indentation: Vec<QName>,
    pub(super) omit_declaration: bool,
    pub(super) standalone: Option<bool>,
    pub(super) doctype_system: Option<String>,
    pub(super) doctype_public: Option<String>,
    pub(super) cdata_elements: Vec<QName>,
    item_separator: Option<String>,
    pub(super) prolog: Option<Prolog>,
}

impl OutputOptions {
    /// Sets a parameter by its name in the specification. Names in a list are written `local` or `Q{uri}local`.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let token = lexical::trim(value);
        let invalid = || Error::dynamic("SEPM0016", format!("'{value}' is not a valid value of {name}"));
        let unsupported = |code| Error::dynamic(code, format!("{name}=\"{value}\" is not supported"));
        let flag = || match token {
            "yes" | "true" | "1" => Ok(true),
            "no" | "false" | "0" => Ok(false),
            _ => Err(invalid()),
        };
        let names = || lexical::tokens(value).map(expanded_name).collect::<Option<Vec<_>>>().ok_or_else(invalid);
        let identifier = || (!value.is_empty()).then(|| value.to_owned());
        match (name, token) {
            ("method", "xml") => self.method = Some(Method::Xml),
            ("method", "text") => self.method = Some(Method::Text),
            ("method", _) => return Err(unsupported("SEPM0016").with_help("the output methods are xml and text")),
            ("version", _) => self.version = Some(token.to_owned()),
            ("encoding", _) => {
                self.encoding = Some((Encoding::named(token).ok_or_else(|| unsupported("SESU0007"))?, token.into()));
            }
            ("byte-order-mark", _) => self.byte_order_mark = Some(flag()?),
            ("indent", _) => self.indent = flag()?,
            ("suppress-indentation", _) => self.suppress_indentation = names()?,
            ("omit-xml-declaration", _) => self.omit_declaration = flag()?,
            ("standalone", "omit") => self.standalone = None,
            ("standalone", _) => self.standalone = Some(flag()?),
            ("doctype-system", _) if value.contains('"') && value.contains('\'') => return Err(invalid()),
            ("doctype-system", _) => self.doctype_system = identifier(),
            ("doctype-public", _) if !value.chars().all(lexical::is_public_id_char) => return Err(invalid()),
            ("doctype-public", _) => self.doctype_public = identifier(),
            ("cdata-section-elements", _) => self.cdata_elements = names()?,
            ("item-separator", _) => self.item_separator = Some(value.to_owned()),
            ("normalization-form", "none") | ("use-character-maps", "") => {}
            ("normalization-form", _) => return Err(unsupported("SESU0011")),
            ("use-character-maps", _) => return Err(unsupported("SEPM0016")),
            ("undeclare-prefixes", _) if flag()? => return Err(unsupported("SEPM0010")),
            // The specification gives these no effect on the bytes of the xml and text methods.
            ("undeclare-prefixes" | "media-type" | "html-version" | "json-node-output-method", _) => {}
            ("escape-uri-attributes" | "include-content-type" | "allow-duplicate-names", _) => flag().map(drop)?,
            _ => return Err(Error::dynamic("SEPM0017", format!("{name} is not a serialization parameter"))),
        }
        Ok(())
    }

    /// Options that write a copy of `original` as XML in its own encoding, with its own declaration and DOCTYPE.
    pub fn like(original: &Tree) -> Self {
        let declaration = original.declaration();
        let encoding_name = declaration.and_then(|declaration| declaration.encoding.clone());
        Self {
            method: Some(Method::Xml),
            encoding: encoding_name.and_then(|name| Some((Encoding::named(&name)?, name))),
            prolog: Some(Prolog {
                declaration: declaration.map(|declaration| declaration.text.clone()),
                doctype: original.doctype().cloned(),
            }),
            ..Self::default()
        }
    }

    /// What goes between all top-level items, in place of a space between atomic values.
    pub fn item_separator(&self) -> Option<&str> {
        self.item_separator.as_deref()
    }

    pub(super) fn encoding(&self) -> (Encoding, &str) {
        self.encoding.as_ref().map_or((Encoding::Utf8, "UTF-8"), |(encoding, name)| (*encoding, name))
    }
}

fn expanded_name(text: &str) -> Option<QName> {
    let (uri, local) = text.strip_prefix("Q{").and_then(|rest| rest.split_once('}')).unwrap_or(("", text));
    lexical::is_ncname(local).then(|| QName::new("", uri, local))
}
