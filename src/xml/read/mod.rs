//! The reader: decode, check well-formedness, apply namespaces and the DTD, build the tree.

mod budget;
mod content;
mod declarations;
mod decode;
mod entities;
mod external;
mod html_entities;
mod names;
mod other_formats;
mod prolog;
mod scanner;
mod spellings;
mod subset;
mod tags;
mod version;

use std::io;
use std::sync::Arc;

pub(super) use budget::{Budget, ITEM_COST};
pub(super) use decode::Claim;
pub use decode::{declared_encoding, json as decode_json, verbatim as decode_verbatim};
pub(super) use entities::Texts;
pub use external::locate;
use other_formats::suggest_html;
pub use other_formats::{empty, starts_like_xml};
pub(super) use prolog::{Part, Prolog};
pub(super) use version::Version;

#[cfg(feature = "html")]
use super::html;
use super::{Encoding, Resolver, xinclude};
use crate::model::setting::RUN_AS_XSLT1;
use crate::model::tree::Origin;
use crate::model::{Error, ErrorKind, Nesting, Node, QName, Result, Source};

/// What a text is meant to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Document,
    /// A document that was not retrieved from its URI, which is only its base.
    Embedded,
    /// Like `Embedded`, with whatever an element can hold at the top, and no DTD.
    Fragment,
    /// A page of HTML, which has no DTD and no inclusions.
    Html,
    /// The same, nearer to how libxml2 reads it, for the XSLT 1.0 dialect.
    Libxml2Html,
}

/// How to read one document.
#[derive(Clone, Copy)]
pub struct ReadOptions<'a> {
    /// What messages call the document. If it is empty they use the URI.
    pub name: &'a str,
    /// The document's absolute URI, which is also its base URI.
    pub uri: Option<&'a str>,
    pub form: Form,
    /// Overrules the declaration of the document, but not those of its entities and inclusions.
    pub encoding: Option<Encoding>,
    /// Whether nodes remember where they were written. The tree then keeps the source text alive.
    pub locations: bool,
    /// Whether those places are in the nodes' own external entities and included files, for `Node::provenance`.
    pub provenance: bool,
    /// Whether nodes remember just their lines, which costs far less.
    pub lines: bool,
    /// Whether the external subset and external entities are loaded where no catalog lists them.
    pub load_external: bool,
    /// Whether the external subset is loaded at all, as it is unless this is turned off.
    pub external_subset: bool,
    pub xinclude: bool,
    /// What evaluates the expressions in XInclude's pointers.
    pub xpath: Option<xinclude::XPathEvaluator>,
    /// Whether white space before the XML declaration is only a warning.
    pub leading_space: bool,
    /// Whether the faults that libxml2 reads past are only warnings, as they are in the XSLT 1.0 dialect.
    pub tolerant: bool,
    /// By how many bytes the document may grow, in place of a limit that depends on its size.
    pub max_expansion: Option<usize>,
    /// How deep the elements of HTML may be nested. Each level makes all later tags slower to read.
    #[cfg_attr(not(feature = "html"), allow(dead_code))]
    pub nesting: Nesting,
    pub warn: &'a (dyn Fn(&str) + Sync),
    /// Whether the DTD's default attributes are added, as they are unless this is turned off.
    pub attribute_defaults: bool,
    /// Whether white space stays in the elements that the DTD allows to hold only elements.
    pub keep_ignorable_space: bool,
    /// Picks the elements that lose their white-space-only text children, where `xml:space` does not keep them.
    pub strip_space: Option<&'a (dyn Fn(&QName) -> bool + Sync)>,
}

impl Default for ReadOptions<'_> {
    fn default() -> Self {
        Self {
            name: "",
            uri: None,
            form: Form::Document,
            encoding: None,
            locations: false,
            provenance: false,
            lines: false,
            load_external: false,
            external_subset: true,
            xinclude: false,
            xpath: None,
            leading_space: false,
            tolerant: false,
            max_expansion: None,
            nesting: Nesting::default(),
            warn: &|_| {},
            attribute_defaults: true,
            keep_ignorable_space: false,
            strip_space: None,
        }
    }
}

impl ReadOptions<'_> {
    pub fn display_name(&self) -> String {
        match (self.name, self.uri) {
            ("", Some(uri)) => Resolver::display_name(uri),
            ("", None) => "<input>".to_owned(),
            (name, _) => name.to_owned(),
        }
    }

    /// What a tree that is read so remembers of that, which is enough to read it again.
    pub(super) fn origin(&self) -> Origin {
        let (document_uri, name) = (self.uri.map(Into::into), Some(self.display_name().into()));
        let requested_encoding = self.encoding.map(|encoding| encoding.name().into());
        Origin { document_uri, name, requested_encoding, ..Origin::default() }
    }

    pub fn warn_of(&self, message: &str) {
        (self.warn)(&format!("{}: {message}", self.display_name()));
    }

    /// Fails with a fault that libxml2 reads past, unless such faults are only warnings.
    #[cold]
    pub(super) fn tolerate(&self, fault: Error) -> Result<()> {
        if fault.kind() != ErrorKind::Input {
            return Err(fault);
        } else if !self.tolerant {
            let advice = format!("{RUN_AS_XSLT1} reads past this with a warning, as xsltproc does");
            let help = fault.help().map(|own| format!("{own}; {advice}")).unwrap_or(advice);
            return Err(fault.with_help(help));
        }
        self.warn_of(fault.message());
        Ok(())
    }
}

/// Reads the document that an absolute URI names. Its own URI is that of the place where it is found.
pub fn load(uri: &str, options: &ReadOptions, resolver: &Resolver) -> Result<Node> {
    let (location, bytes) = resolver.fetch(uri)?;
    read(bytes, &ReadOptions { uri: Some(&location), ..*options }, resolver)
}

/// Reads a document in the encoding that it shows or declares.
pub fn read(bytes: Vec<u8>, options: &ReadOptions, resolver: &Resolver) -> Result<Node> {
    if matches!(options.form, Form::Html | Form::Libxml2Html) {
        return html::read(bytes, options);
    }
    let source = decode::from_bytes(bytes, options.encoding, None, options.display_name(), options.warn);
    source.and_then(|source| parse(source.with_uri(options.uri), options, resolver)).map_err(suggest_html)
}

/// Reads a document that is already decoded, whatever encoding it declares.
pub fn read_text(text: &str, options: &ReadOptions, resolver: &Resolver) -> Result<Node> {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text).to_owned();
    if matches!(options.form, Form::Html | Form::Libxml2Html) {
        return html::read_text(text, options);
    }
    let source = decode::from_text(text, options.display_name(), None);
    source.and_then(|source| parse(source.with_uri(options.uri), options, resolver)).map_err(suggest_html)
}

#[cfg(not(feature = "html"))]
mod html {
    use super::{Error, ErrorKind, Node, ReadOptions, Result};

    pub use read as read_text;

    pub fn read<T>(_: T, _: &ReadOptions) -> Result<Node> {
        Err(Error::new(ErrorKind::Usage, "this build of Tailfold cannot read HTML")
            .with_help("build it with the cargo feature `html`"))
    }
}

/// The text of a document, from the encoding that it shows or declares.
pub fn decode_text(bytes: Vec<u8>, options: &ReadOptions) -> Result<String> {
    decode::from_bytes(bytes, options.encoding, None, options.display_name(), options.warn)
        .map(|source| source.text.clone())
}

/// Reads a document that another includes, at the cost of that one's budget.
pub(super) fn read_part(bytes: Vec<u8>, options: &ReadOptions, resolver: &Resolver, budget: &Budget) -> Result<Node> {
    budget.note_file(&bytes)?;
    let source = decode::from_bytes(bytes, None, None, options.display_name(), options.warn)?;
    build(source.with_uri(options.uri), options, resolver, budget)
}

pub(super) fn parse(source: Arc<Source>, options: &ReadOptions, resolver: &Resolver) -> Result<Node> {
    let budget = Budget::new(options, source.text.len());
    if !options.xinclude {
        return build(source, options, resolver, &budget);
    }
    let plain = ReadOptions { locations: true, strip_space: None, ..*options };
    let document = xinclude::expand(&build(source, &plain, resolver, &budget)?, &plain, resolver, &budget)?;
    options.strip_space.map_or_else(|| Ok(document.clone()), |strips| document.without_space(strips))
}

fn build(source: Arc<Source>, options: &ReadOptions, resolver: &Resolver, budget: &Budget) -> Result<Node> {
    let store = Texts::default();
    let entities = entities::Entities::new(&store, options, resolver, budget);
    let (mut builder, origin) = content::Parser::new(&source, options, entities).document()?;
    if !options.locations {
        builder.take_quotes(Arc::try_unwrap(source).map_or_else(|shared| shared.text.clone(), |source| source.text))?;
    }
    builder.finish_with(origin)
}

/// A reader may have wrapped one of our own errors, such as that of a limit.
pub fn unreadable(name: &str, error: io::Error) -> Error {
    error.downcast().unwrap_or_else(|error| ill_formed(format!("cannot read {name}: {error}")))
}

#[cold]
pub(super) fn ill_formed(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Input, message).with_code("FODC0002")
}
