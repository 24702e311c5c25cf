//! The serialization parameters.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::normalization::Form;
use crate::model::tree::Doctype;
use crate::model::{Error, Namespaces, QName, Result, Tree, lexical};
use crate::xml::encoding::Encoding;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Method {
    Xml,
    Html,
    Xhtml,
    Text,
    Json,
    Adaptive,
}

impl Method {
    fn named(name: &str) -> Option<Self> {
        Some(match name.strip_prefix("Q{}").unwrap_or(name) {
            "xml" => Self::Xml,
            "html" => Self::Html,
            "xhtml" => Self::Xhtml,
            "text" => Self::Text,
            "json" => Self::Json,
            "adaptive" => Self::Adaptive,
            _ => return None,
        })
    }

    /// Whether it writes any items, rather than one document.
    pub fn writes_items(self) -> bool {
        matches!(self, Self::Json | Self::Adaptive)
    }
}

pub(super) type CharacterMap = FxHashMap<char, String>;

/// What stood before the root element of a document that is written back.
#[derive(Clone, Debug)]
pub(super) struct Prolog {
    pub declaration: Option<String>,
    pub doctype: Option<Doctype>,
}

/// How to write a result. The default is XML in UTF-8, with a declaration, or HTML if the root is `html`.
#[derive(Clone, Debug, Default)]
pub struct OutputOptions {
    /// Without one, the first element decides.
    pub(super) method: Option<Method>,
    /// The defaults are XSLT 1.0's: HTML is version 4, written as xsltproc does, and no first element calls for xhtml.
    pub(crate) has_1_0_defaults: bool,
    /// The bytes are to be those of libxslt's serializer.
    pub(crate) as_libxslt: bool,
    /// It is not the principal result, which to libxslt makes a difference in the DOCTYPE.
    pub(crate) is_secondary: bool,
    /// It is to follow what its file holds already.
    pub(crate) appends: bool,
    pub(super) version: Option<String>,
    html_version: Option<f64>,
    /// With its name as it was given.
    pub(super) encoding: Option<(Encoding, String)>,
    pub(super) byte_order_mark: Option<bool>,
    pub(super) indent: Option<bool>,
    pub(super) suppress_indentation: Vec<QName>,
    pub(super) omit_declaration: bool,
    pub(super) standalone: Option<bool>,
    pub(super) doctype_system: Option<String>,
    pub(super) doctype_public: Option<String>,
    pub(super) cdata_elements: Vec<QName>,
    pub(super) item_separator: Option<String>,
    pub(super) undeclare_prefixes: bool,
    pub(super) normalization: Option<Form>,
    pub(super) character_map: Option<Arc<CharacterMap>>,
    pub(super) media_type: Option<String>,
    pub(super) omit_content_type: bool,
    pub(super) keep_uri_attributes: bool,
    pub(super) allow_duplicate_names: bool,
    pub(super) json_node_method: Option<Method>,
    build_tree: Option<bool>,
    pub(super) prolog: Option<Prolog>,
}

impl OutputOptions {
    /// Sets a parameter by its name in the specification. Names, written `local` or `Q{uri}local`, add to a list.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        self.set_in_scope(name, value, &Namespaces::default())
    }

    /// Like `set`, where names in a list may also use these namespaces, the default one included.
    pub fn set_in_scope(&mut self, name: &str, value: &str, namespaces: &Namespaces) -> Result<()> {
        let token = lexical::trim(value);
        if self.as_libxslt && self.set_as_libxslt(name, value)? {
            return Ok(());
        }
        let invalid = || Error::dynamic("SEPM0016", format!("'{value}' is not a valid value of {name}"));
        let unsupported = |code| Error::dynamic(code, format!("{name}=\"{value}\" is not supported"));
        let flag = || match token {
            "yes" | "true" | "1" => Ok(true),
            "no" | "false" | "0" => Ok(false),
            _ => Err(invalid()),
        };
        let names = || {
            let names = lexical::tokens(value).map(|name| expanded_name(name, namespaces));
            names.collect::<Option<Vec<_>>>().ok_or_else(invalid)
        };
        let identifier = || (!value.is_empty()).then(|| value.to_owned());
        match (name, token) {
            ("method", _) => {
                let unknown = || invalid().with_help("the methods are xml, html, xhtml, text, json and adaptive");
                self.method = Some(Method::named(token).ok_or_else(unknown)?);
            }
            ("json-node-output-method", _) => {
                let method = Method::named(token).filter(|method| !method.writes_items());
                self.json_node_method = Some(method.ok_or_else(invalid)?);
            }
            ("html-version", _) => self.html_version = Some(decimal(token).ok_or_else(invalid)?),
            ("version", _) => self.version = Some(token.to_owned()),
            ("encoding", _) => {
                self.encoding = Some((Encoding::named(token).ok_or_else(|| unsupported("SESU0007"))?, token.into()));
            }
            ("byte-order-mark", _) => self.byte_order_mark = Some(flag()?),
            ("indent", _) => self.indent = Some(flag()?),
            ("suppress-indentation", _) => self.suppress_indentation.extend(names()?),
            ("omit-xml-declaration", _) => self.omit_declaration = flag()?,
            ("standalone", "omit") => self.standalone = None,
            ("standalone", _) => self.standalone = Some(flag()?),
            ("doctype-system", _) if value.contains('"') && value.contains('\'') => return Err(invalid()),
            ("doctype-system", _) => self.doctype_system = identifier(),
            ("doctype-public", _) if !value.chars().all(lexical::is_public_id_char) => return Err(invalid()),
            ("doctype-public", _) => self.doctype_public = identifier(),
            ("cdata-section-elements", _) => self.cdata_elements.extend(names()?),
            ("item-separator", _) => self.item_separator = Some(value.to_owned()),
            ("normalization-form", "none") => self.normalization = None,
            ("normalization-form", _) => {
                self.normalization = Some(Form::named(token).ok_or_else(|| unsupported("SESU0011"))?);
            }
            ("use-character-maps", "") => self.character_map = None,
            ("use-character-maps", _) => return Err(unsupported("SEPM0016")),
            ("undeclare-prefixes", _) => self.undeclare_prefixes = flag()?,
            ("media-type", _) => self.media_type = Some(token.to_owned()),
            ("include-content-type", _) => self.omit_content_type = !flag()?,
            ("escape-uri-attributes", _) => self.keep_uri_attributes = !flag()?,
            ("allow-duplicate-names", _) => self.allow_duplicate_names = flag()?,
            ("build-tree", _) => self.build_tree = Some(flag()?),
            _ => return Err(Error::dynamic("SEPM0017", format!("{name} is not a serialization parameter"))),
        }
        Ok(())
    }

    /// Adds to the character map. A later replacement of one character wins.
    pub fn map_character(&mut self, character: &str, replacement: &str) -> Result<()> {
        let single = character.parse().map_err(|_| {
            Error::dynamic("SEPM0016", format!("a character map replaces single characters, not {character:?}"))
        })?;
        Arc::make_mut(self.character_map.get_or_insert_default()).insert(single, replacement.to_owned());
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

    /// Whether its bytes start with a byte-order mark.
    pub fn is_marked(&self) -> bool {
        let (encoding, name) = self.encoding();
        encoding.is_unicode() && self.byte_order_mark.unwrap_or(Encoding::is_marked(name))
    }

    /// The same options for a result that is to become a string.
    pub fn in_utf8(&self) -> Self {
        let encoding = self.encoding.as_ref().map(|(encoding, name)| {
            (Encoding::Utf8, if self.as_libxslt && *encoding == Encoding::Utf8 { name } else { "UTF-8" }.to_owned())
        });
        Self { encoding, byte_order_mark: None, ..self.clone() }
    }

    /// Leaves out what can only start a file.
    pub(crate) fn omit_prolog(&mut self) {
        (self.omit_declaration, self.standalone, self.byte_order_mark) = (true, None, Some(false));
        (self.doctype_public, self.doctype_system) = (None, None);
    }

    /// Options that write a node inside another result: no parameter is set but the method.
    pub(super) fn bare(method: Method) -> Self {
        Self { method: Some(method), omit_declaration: true, indent: Some(false), ..Self::default() }
    }

    pub fn item_separator(&self) -> Option<&str> {
        self.item_separator.as_deref()
    }

    /// Whether the result must be given as items: a stream of events no longer shows where one of them ends.
    pub fn needs_items(&self) -> bool {
        self.is_raw() || self.item_separator.is_some() || self.build_tree == Some(false)
    }

    /// The value of `build-tree`, or its default for the method.
    pub fn builds_tree(&self) -> bool {
        self.build_tree.unwrap_or(!self.method.is_some_and(Method::writes_items))
    }

    /// Whether items are written as they are, with no document made of them.
    pub(super) fn is_raw(&self) -> bool {
        self.method.is_some_and(Method::writes_items) && self.build_tree != Some(true)
    }

    pub(super) fn indents(&self) -> bool {
        self.indent.unwrap_or(matches!(self.method, Some(Method::Html | Method::Xhtml)))
    }

    pub(super) fn xml_version(&self) -> &str {
        self.version.as_deref().unwrap_or("1.0")
    }

    /// There was no HTML 1.0: that is the version of XML, left in the declaration.
    pub(super) fn has_html_version(&self) -> bool {
        self.html_version.is_some() || self.version.as_deref().is_some_and(|version| decimal(version) != Some(1.0))
    }

    /// Unless a version is given, HTML is HTML5 and XHTML is XHTML 1.
    pub(super) fn is_html5(&self) -> Result<bool> {
        let version = match (self.html_version, self.method, &self.version) {
            (Some(version), ..) => Some(version),
            (None, Some(Method::Html), Some(version)) => decimal(version),
            (None, method, _) => return Ok(method == Some(Method::Html) && !self.has_1_0_defaults),
        };
        let supported = version.filter(|version| (1.0..=5.0).contains(version));
        supported.map(|version| version == 5.0).ok_or_else(|| {
            Error::dynamic("SESU0013", "this version of HTML cannot be written").with_help("ask for 4.01 or 5")
        })
    }

    pub fn encoding(&self) -> (Encoding, &str) {
        self.encoding.as_ref().map_or((Encoding::Utf8, "UTF-8"), |(encoding, name)| (*encoding, name))
    }
}

fn decimal(text: &str) -> Option<f64> {
    text.parse().ok().filter(|_| !text.contains(char::is_alphabetic))
}

fn expanded_name(text: &str, namespaces: &Namespaces) -> Option<QName> {
    let (uri, local) = match text.strip_prefix("Q{") {
        Some(rest) => rest.split_once('}')?,
        None => match lexical::split_qname(text)? {
            ("", local) => (namespaces.uri("").unwrap_or(""), local),
            (prefix, local) => (namespaces.uri(prefix)?, local),
        },
    };
    lexical::is_ncname(local).then(|| QName::new("", uri, local))
}
