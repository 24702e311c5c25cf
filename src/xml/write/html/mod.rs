//! The HTML and XHTML output methods.

mod indent;
mod vocabulary;

use rustc_hash::FxHashMap;

use super::escape::Context;
use super::indent::preserves_space;
use super::markup::Markup;
use super::normalization::Form;
use super::options::Method;
use super::output::Output;
use super::tag::{Content, Ending, Tag};
use super::{OutputOptions, Writer};
use crate::model::{Attribute, NameId, Namespaces, QName, Receiver, Result, lexical, uri};
use indent::Indenter;

const XHTML: &str = "http://www.w3.org/1999/xhtml";
const SVG: &str = "http://www.w3.org/2000/svg";
const MATHML: &str = "http://www.w3.org/1998/Math/MathML";
/// The namespaces whose elements HTML5 knows only without a prefix.
const UNPREFIXED: [&str; 3] = [XHTML, SVG, MATHML];

pub fn is_root(name: &QName) -> bool {
    matches!(name.uri(), "" | XHTML) && name.local().eq_ignore_ascii_case("html")
}

/// The method for a result that starts with this element, if none was asked for.
pub fn method_for(name: &QName, infers_xhtml: bool) -> Method {
    match name.uri() {
        "" if is_root(name) => Method::Html,
        XHTML if infers_xhtml && name.local() == "html" => Method::Xhtml,
        _ => Method::Xml,
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Head,
    Meta,
    Other,
    /// It is not an HTML element.
    Foreign,
}

/// How the elements of one name are written.
#[derive(Clone, Copy)]
struct Style {
    role: Role,
    ending: Ending,
    content: Content,
    is_inline: bool,
    /// Whether indentation must leave its content alone.
    keeps_content: bool,
    uri_attributes: &'static [&'static str],
}

pub struct Page<'a> {
    markup: Box<Markup<'a>>,
    indenter: Option<Indenter>,
    options: OutputOptions,
    is_xhtml: bool,
    is_html5: bool,
    styles: FxHashMap<NameId, Style>,
    open: Vec<(Role, Content)>,
    prefixes: Prefixes,
    /// How deep the events are inside a `meta` element that is left out.
    discarded_depth: usize,
}

impl<'a> Page<'a> {
    pub fn new(output: Output<'a>, options: &OutputOptions) -> Result<Self> {
        Ok(Self {
            markup: Box::new(Markup::new(output, options)?),
            indenter: options.indents().then(Indenter::default),
            options: options.clone(),
            is_xhtml: options.method == Some(Method::Xhtml),
            is_html5: options.is_html5()?,
            styles: FxHashMap::default(),
            open: Vec::new(),
            prefixes: Prefixes::default(),
            discarded_depth: 0,
        })
    }

    /// Whether names in this namespace are those of HTML.
    fn is_html(&self, uri: &str) -> bool {
        match uri {
            "" => self.is_html5 || !self.is_xhtml,
            XHTML => self.is_html5 || self.is_xhtml,
            _ => false,
        }
    }

    #[inline]
    fn style(&mut self, name: &QName) -> Style {
        if let Some(style) = self.styles.get(&name.id()) {
            return *style;
        }
        let style = self.classify(name);
        self.styles.insert(name.id(), style);
        style
    }

    fn classify(&self, name: &QName) -> Style {
        let is_html = self.is_html(name.uri());
        let lowered = name.local().to_ascii_lowercase();
        let local = if is_html { lowered.as_str() } else { "" };
        let void_in_version = if self.is_html5 { vocabulary::VOID_IN_HTML5 } else { vocabulary::VOID_IN_HTML4 };
        let is_void = vocabulary::VOID.contains(&local) || void_in_version.contains(&local);
        let is_suppressed = self.options.suppress_indentation.iter().any(|listed| {
            let is_comparable = |uri: &str| uri.is_empty() || (self.is_html5 && uri == XHTML);
            listed == name
                || (is_comparable(listed.uri())
                    && is_comparable(name.uri())
                    && listed.local().eq_ignore_ascii_case(&lowered))
        });
        Style {
            role: match local {
                "" => Role::Foreign,
                "head" => Role::Head,
                "meta" => Role::Meta,
                _ => Role::Other,
            },
            ending: match (self.is_xhtml, is_void) {
                (false, false) if !is_html => Ending::Minimized,
                (_, false) => Ending::Paired,
                (false, true) => Ending::Omitted,
                (true, true) if self.is_html5 => Ending::Minimized,
                (true, true) => Ending::Spaced,
            },
            content: match local {
                "script" | "style" if !self.is_xhtml => Content::Script,
                _ if (self.is_xhtml || !is_html) && self.markup.takes_sections(name) => Content::Sections,
                _ => Content::Escaped,
            },
            is_inline: match (name.uri(), lowered.as_str()) {
                (SVG, "svg") | (MATHML, "math") => true,
                ("" | XHTML, local) => !vocabulary::BLOCKS.contains(&local),
                _ => false,
            },
            keeps_content: is_suppressed
                || (matches!(name.uri(), "" | XHTML) && vocabulary::FORMATTED.contains(&lowered.as_str())),
            uri_attributes: if self.options.keep_uri_attributes { &[] } else { vocabulary::uri_attributes(local) },
        }
    }

    fn start_tag(
        &mut self,
        name: &QName,
        style: Style,
        namespaces: &Namespaces,
        attributes: &[Attribute],
    ) -> Result<()> {
        let is_in_script = matches!(self.open.last(), Some((_, Content::Script)));
        let content = if is_in_script { Content::Script } else { style.content };
        if let Some(indenter) = &mut self.indenter {
            let keeps_content = style.keeps_content || content == Content::Sections || preserves_space(attributes);
            indenter.start_tag(&mut self.markup, style.is_inline, keeps_content);
        }
        self.open.push((style.role, content));
        let normalized = self.is_html5.then(|| self.prefixes.normalize(name, namespaces, attributes)).flatten();
        let spelling =
            if normalized.is_some() && UNPREFIXED.contains(&name.uri()) { name.local() } else { name.lexical() };
        let namespaces = normalized.as_ref().unwrap_or(namespaces);
        let minimizes = !self.is_xhtml && style.role != Role::Foreign;
        let tag = Tag { name, spelling, namespaces, attributes, ending: style.ending, content };
        self.markup.start_tag(tag, |output, Attribute { name, value }| {
            let is_among = |names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name.lexical()));
            if minimizes && value.eq_ignore_ascii_case(name.lexical()) && is_among(vocabulary::BOOLEAN_ATTRIBUTES) {
                Ok(())
            } else if is_in_script {
                output.push("=\"");
                output.expanded(value, Context::Literal).map(|()| output.push("\""))
            } else if is_among(style.uri_attributes) {
                escaped_uri(output, value)
            } else {
                output.attribute_value(value)
            }
        })
    }

    /// Writes the `meta` element that names the encoding, as the first child of `head`.
    fn content_type(&mut self, head: &QName, namespaces: &Namespaces) -> Result<()> {
        let media_type = self.options.media_type.as_deref().unwrap_or("text/html");
        let content = format!("{media_type}; charset={}", self.options.encoding().1);
        let attributes = [("http-equiv", "Content-Type"), ("content", &content)]
            .map(|(name, value)| Attribute { name: QName::unqualified(name), value: value.into() });
        let name = QName::new(head.prefix(), head.uri(), "meta");
        let style = self.style(&name);
        self.start_tag(&name, style, namespaces, &attributes)?;
        self.end_element()
    }

    /// Passes an event on, unless it is part of a discarded element.
    #[inline]
    fn pass(&mut self, event: impl FnOnce(&mut Markup, Option<&mut Indenter>) -> Result<()>) -> Result<()> {
        if self.discarded_depth > 0 { Ok(()) } else { event(&mut self.markup, self.indenter.as_mut()) }
    }
}

/// Prefix normalization. It follows the changes from one element to the next, as there may be thousands of namespaces.
#[derive(Default)]
struct Prefixes {
    latest: Namespaces,
    /// Those of `latest` that are in `UNPREFIXED`.
    known: Namespaces,
}

impl Prefixes {
    /// The namespaces of an element after prefix normalization, if that changes them.
    fn normalize(&mut self, name: &QName, namespaces: &Namespaces, attributes: &[Attribute]) -> Option<Namespaces> {
        if namespaces.identity() != self.latest.identity() {
            for (prefix, uri) in namespaces.changes_from(&self.latest) {
                self.known.bind(prefix, if UNPREFIXED.contains(&uri) { uri } else { "" });
            }
            self.latest = namespaces.clone();
        }
        if self.known.len() == usize::from(self.known.uri("").is_some()) {
            return None;
        }
        let is_used = |prefix: &str| !prefix.is_empty() && attributes.iter().any(|given| given.name.prefix() == prefix);
        let mut kept = namespaces.clone();
        self.known.iter().filter(|(prefix, _)| !is_used(prefix)).for_each(|(prefix, _)| kept.bind(prefix, ""));
        if UNPREFIXED.contains(&name.uri()) {
            kept.bind("", name.uri());
        }
        Some(kept)
    }
}

fn escaped_uri(output: &mut Output, value: &str) -> Result<()> {
    let is_printable = |byte| matches!(byte, b' '..=b'~');
    if value.bytes().all(is_printable) {
        return output.uri_value(value);
    }
    output.uri_value(&uri::escape(Form::Nfc.apply(value)?.as_bytes(), is_printable))
}

fn names_encoding(Attribute { name, value }: &Attribute) -> bool {
    let is = |known: &str| name.lexical().eq_ignore_ascii_case(known);
    is("charset") || (is("http-equiv") && lexical::trim(value).eq_ignore_ascii_case("Content-Type"))
}

impl Writer for Page<'_> {
    fn finish(self: Box<Self>) -> Result<()> {
        self.markup.finish()
    }
}

impl Receiver for Page<'_> {
    fn start_element(&mut self, name: &QName, namespaces: &Namespaces, attributes: &[Attribute]) -> Result<()> {
        let style = self.style(name);
        let adds_meta = !self.options.omit_content_type;
        let is_head_meta = style.role == Role::Meta && matches!(self.open.last(), Some((Role::Head, _)));
        if self.discarded_depth > 0 || (adds_meta && is_head_meta && attributes.iter().any(names_encoding)) {
            self.discarded_depth += 1;
            return Ok(());
        }
        self.start_tag(name, style, namespaces, attributes)?;
        if adds_meta && style.role == Role::Head { self.content_type(name, namespaces) } else { Ok(()) }
    }

    fn end_element(&mut self) -> Result<()> {
        if self.discarded_depth > 0 {
            self.discarded_depth -= 1;
            return Ok(());
        }
        self.open.pop();
        if let Some(indenter) = &mut self.indenter {
            indenter.end_tag(&mut self.markup);
        }
        self.markup.end_element()
    }

    fn text(&mut self, text: &str) -> Result<()> {
        self.pass(|markup, indenter| match indenter {
            Some(indenter) if !text.is_empty() => indenter.text(markup, text),
            _ => markup.text(text),
        })
    }

    fn unescaped_text(&mut self, text: &str) -> Result<()> {
        self.pass(|markup, indenter| {
            indenter.into_iter().for_each(Indenter::unbroken_text);
            markup.unescaped_text(text)
        })
    }

    fn comment(&mut self, text: &str) -> Result<()> {
        self.pass(|markup, indenter| {
            indenter.into_iter().for_each(|indenter| indenter.comment(markup));
            markup.comment(text)
        })
    }

    fn processing_instruction(&mut self, target: &QName, data: &str) -> Result<()> {
        self.pass(|markup, _| markup.processing_instruction(target, data))
    }
}
