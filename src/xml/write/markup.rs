//! The XML output method, on whose tags the HTML and XHTML methods build.

use super::escape::Context;
use super::indent::Indenter;
use super::options::Method;
use super::output::Output;
use super::prolog::TopLevel;
use super::tag::{Content, Ending, Tag, declaration, declarations};
use super::{OutputOptions, Writer};
use crate::model::{Attribute, Error, Namespaces, QName, Receiver, Result};

/// An element whose end tag is still to come.
struct Open {
    /// Where its name starts in `names`.
    name_start: usize,
    has_scope: bool,
    ending: Ending,
    content: Content,
}

/// What the last event left unclosed.
#[derive(Clone, Copy, PartialEq)]
enum Unclosed {
    Nothing,
    StartTag,
    /// A CDATA section, with the number of `]` at its end.
    Section(u8),
}

pub struct Markup<'a> {
    output: Output<'a>,
    top_level: TopLevel,
    indenter: Option<Indenter>,
    cdata_elements: Vec<QName>,
    open: Vec<Open>,
    names: String,
    /// The namespaces of those open elements that do not share their parent's.
    scopes: Vec<Namespaces>,
    undeclares_prefixes: bool,
    unclosed: Unclosed,
}

impl<'a> Markup<'a> {
    pub fn new(mut output: Output<'a>, options: &OutputOptions) -> Result<Self> {
        let is_xml = options.method == Some(Method::Xml);
        Ok(Self {
            top_level: TopLevel::start(&mut output, options)?,
            output,
            indenter: (is_xml && options.indents()).then(|| Indenter::new(options.suppress_indentation.clone())),
            cdata_elements: options.cdata_elements.clone(),
            open: Vec::new(),
            names: String::new(),
            scopes: Vec::new(),
            undeclares_prefixes: options.undeclare_prefixes && options.method != Some(Method::Html),
            unclosed: Unclosed::Nothing,
        })
    }

    #[inline]
    pub fn start_tag(
        &mut self,
        Tag { name, spelling, namespaces, attributes, ending, content }: Tag,
        write_value: impl Fn(&mut Output, &Attribute) -> Result<()>,
    ) -> Result<()> {
        self.close();
        let output = &mut self.output;
        if self.open.is_empty() && self.top_level.element(output, name, spelling)? {
            self.indenter.iter_mut().for_each(Indenter::line_ended);
        }
        let none = Namespaces::default();
        let outer = self.scopes.last().unwrap_or(&none);
        let has_scope = outer.identity() != namespaces.identity();
        let declarations = || declarations(outer, namespaces, self.undeclares_prefixes);
        let column = match &mut self.indenter {
            Some(indenter) => indenter.start_tag(output, name, has_scope.then(declarations), attributes)?,
            None => None,
        };
        output.push("<");
        output.verbatim(spelling)?;
        let mut next_column = None;
        let mut part = |output: &mut Output| match std::mem::replace(&mut next_column, column) {
            Some(column) => output.new_line(column),
            None => output.push(" "),
        };
        if has_scope {
            for (prefix, uri) in declarations() {
                part(output);
                declaration(output, prefix, uri)?;
            }
            self.scopes.push(namespaces.clone());
        }
        for attribute in attributes {
            part(output);
            output.verbatim(attribute.name.lexical())?;
            write_value(output, attribute)?;
        }
        self.open.push(Open { name_start: self.names.len(), has_scope, ending, content });
        self.names.push_str(spelling);
        self.unclosed = Unclosed::StartTag;
        self.output.spill()
    }

    pub fn new_line(&mut self, column: usize) {
        self.close();
        self.output.new_line(column);
    }

    #[inline]
    pub fn takes_sections(&self, name: &QName) -> bool {
        self.cdata_elements.contains(name)
    }

    #[inline]
    fn close(&mut self) {
        match std::mem::replace(&mut self.unclosed, Unclosed::Nothing) {
            Unclosed::Nothing => {}
            Unclosed::StartTag => self.output.push(">"),
            Unclosed::Section(_) => self.output.push("]]>"),
        }
    }

    #[inline]
    fn after_node(&mut self) -> Result<()> {
        if self.open.is_empty() {
            self.top_level.after_node(&mut self.output);
        }
        self.output.spill()
    }

    /// A comment or a processing instruction.
    fn leaf(&mut self, parts: &[&str]) -> Result<()> {
        self.close();
        if self.open.is_empty() {
            self.top_level.node(&mut self.output)?;
        }
        if let Some(indenter) = &mut self.indenter {
            indenter.between_elements(&mut self.output)?;
        }
        parts.iter().try_for_each(|part| self.output.escaped(&self.output.normalized(part)?, Context::Literal))?;
        self.after_node()
    }

    #[inline]
    fn before_text(&mut self, text: &str) -> Result<()> {
        if self.open.is_empty() {
            self.top_level.text(text)?;
        }
        self.indenter.as_mut().map_or(Ok(()), |indenter| indenter.text(&mut self.output))
    }

    /// Writes text in CDATA sections, leaving them for what they cannot hold.
    fn sections(&mut self, text: &str) -> Result<()> {
        for (offset, character) in text.char_indices() {
            let piece = &text[offset..offset + character.len_utf8()];
            let needs_reference = matches!(character, ..'\t' | '\u{B}'..' ' | '\u{7F}'..='\u{9F}' | '\u{2028}');
            if needs_reference || !self.output.has(character) {
                self.close();
                self.output.escaped(piece, Context::Text)?;
                continue;
            }
            let brackets = match self.unclosed {
                Unclosed::Section(brackets) if character != '>' || brackets < 2 => brackets,
                _ => {
                    self.close();
                    self.output.push("<![CDATA[");
                    0
                }
            };
            self.output.push(piece);
            self.unclosed = Unclosed::Section(if character == ']' { brackets.saturating_add(1) } else { 0 });
        }
        Ok(())
    }
}

impl Writer for Markup<'_> {
    fn finish(mut self: Box<Self>) -> Result<()> {
        if let Some(indenter) = &mut self.indenter {
            indenter.between_elements(&mut self.output)?;
        }
        self.output.finish()
    }
}

impl Receiver for Markup<'_> {
    #[inline]
    fn start_element(&mut self, name: &QName, namespaces: &Namespaces, attributes: &[Attribute]) -> Result<()> {
        let content = if self.takes_sections(name) { Content::Sections } else { Content::Escaped };
        let tag = Tag { name, spelling: name.lexical(), namespaces, attributes, ending: Ending::Minimized, content };
        self.start_tag(tag, |output, attribute| output.attribute_value(&attribute.value))
    }

    #[inline]
    fn end_element(&mut self) -> Result<()> {
        let Some(open) = self.open.pop() else { return Ok(()) };
        let needs_end_tag = match (open.ending, self.unclosed) {
            (Ending::Minimized | Ending::Spaced, Unclosed::StartTag) => {
                self.output.push(if open.ending == Ending::Spaced { " /" } else { "/" });
                false
            }
            (ending, _) => ending != Ending::Omitted,
        };
        self.close();
        if let Some(indenter) = &mut self.indenter {
            indenter.end_tag(&mut self.output)?;
        }
        if needs_end_tag {
            self.output.push("</");
            self.output.push(&self.names[open.name_start..]);
            self.output.push(">");
        }
        self.names.truncate(open.name_start);
        if open.has_scope {
            self.scopes.pop();
        }
        self.after_node()
    }

    #[inline]
    fn text(&mut self, text: &str) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        match self.open.last().map(|open| open.content) {
            Some(Content::Sections) => {
                self.before_text(text)?;
                self.sections(&self.output.normalized(text)?)?;
            }
            Some(Content::Script) => {
                self.close();
                self.output.expanded(text, Context::Literal)?;
            }
            Some(Content::Escaped) | None => {
                self.close();
                if !self.indenter.as_mut().map_or(Ok(false), |indenter| indenter.holds(text))? {
                    self.before_text(text)?;
                    self.output.expanded(text, Context::Text)?;
                }
            }
        }
        self.output.spill()
    }

    fn unescaped_text(&mut self, text: &str) -> Result<()> {
        self.close();
        // It may well be markup, so it does not count as text at the top level.
        self.before_text("")?;
        self.output.unescaped(&self.output.normalized(text)?)?;
        self.output.spill()
    }

    fn comment(&mut self, text: &str) -> Result<()> {
        self.leaf(&["<!--", text, "-->"])
    }

    fn processing_instruction(&mut self, target: &QName, data: &str) -> Result<()> {
        let is_html = self.output.syntax.is_html();
        if is_html && data.contains('>') {
            return Err(Error::dynamic("SERE0015", "in HTML, a processing instruction cannot hold '>'"));
        }
        self.leaf(&[
            "<?",
            target.local(),
            if data.is_empty() { "" } else { " " },
            data,
            if is_html { ">" } else { "?>" },
        ])
    }
}
