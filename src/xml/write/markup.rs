//! The XML output method.

use super::OutputOptions;
use super::indent::{Indenter, new_line};
use super::output::{Context, Output};
use super::prolog::TopLevel;
use crate::model::{Attribute, Namespaces, QName, Receiver, Result};

/// An element whose end tag is still to come.
struct Open {
    /// Where its name starts in `names`.
    name_start: usize,
    has_scope: bool,
    takes_sections: bool,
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
    unclosed: Unclosed,
}

/// The declarations that turn `outer` into `inner`. XML 1.0 can undeclare only the default namespace.
fn declarations<'n>(outer: &'n Namespaces, inner: &'n Namespaces) -> impl Iterator<Item = (&'n str, &'n str)> {
    // An inner set mostly starts with the outer one, which spares the search.
    let shared = inner.iter().zip(outer.iter()).take_while(|(inner, outer)| inner == outer).count();
    let added = inner.iter().skip(shared).filter(|(prefix, uri)| outer.uri(prefix) != Some(uri));
    (outer.uri("").is_some() && inner.uri("").is_none()).then_some(("", "")).into_iter().chain(added)
}

impl<'a> Markup<'a> {
    pub fn new(mut output: Output<'a>, options: &OutputOptions) -> Result<Self> {
        Ok(Self {
            top_level: TopLevel::start(&mut output, options)?,
            output,
            indenter: options.indent.then(|| Indenter::new(options.suppress_indentation.clone())),
            cdata_elements: options.cdata_elements.clone(),
            open: Vec::new(),
            names: String::new(),
            scopes: Vec::new(),
            unclosed: Unclosed::Nothing,
        })
    }

    pub fn finish(mut self) -> Result<()> {
        if let Some(indenter) = &mut self.indenter {
            indenter.between_elements(&mut self.output)?;
        }
        self.output.finish()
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
        parts.iter().try_for_each(|part| self.output.verbatim(part))?;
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

/// Writes `name="value"`.
#[inline]
pub fn attribute(output: &mut Output, name: &str, value: &str) -> Result<()> {
    output.verbatim(name)?;
    output.push("=\"");
    output.escaped(value, Context::Attribute)?;
    output.push("\"");
    Ok(())
}

/// Writes `xmlns:prefix="uri"`.
pub fn declaration(output: &mut Output, prefix: &str, uri: &str) -> Result<()> {
    output.push(if prefix.is_empty() { "xmlns" } else { "xmlns:" });
    attribute(output, prefix, uri)
}

impl Receiver for Markup<'_> {
    #[inline]
    fn start_element(&mut self, name: &QName, namespaces: &Namespaces, attributes: &[Attribute]) -> Result<()> {
        self.close();
        let output = &mut self.output;
        if self.open.is_empty() && self.top_level.element(output, name)? {
            self.indenter.iter_mut().for_each(Indenter::line_ended);
        }
        let none = Namespaces::default();
        let outer = self.scopes.last().unwrap_or(&none);
        let has_scope = outer.identity() != namespaces.identity();
        let column = match &mut self.indenter {
            Some(indenter) => indenter.start_tag(output, name, declarations(outer, namespaces), attributes)?,
            None => None,
        };
        output.push("<");
        output.verbatim(name.lexical())?;
        let mut next_column = None;
        let mut part = |output: &mut Output| match std::mem::replace(&mut next_column, column) {
            Some(column) => new_line(output, column),
            None => output.push(" "),
        };
        if has_scope {
            for (prefix, uri) in declarations(outer, namespaces) {
                part(output);
                declaration(output, prefix, uri)?;
            }
            self.scopes.push(namespaces.clone());
        }
        for Attribute { name, value } in attributes {
            part(output);
            attribute(output, name.lexical(), value)?;
        }
        self.open.push(Open {
            name_start: self.names.len(),
            has_scope,
            takes_sections: self.cdata_elements.contains(name),
        });
        self.names.push_str(name.lexical());
        self.unclosed = Unclosed::StartTag;
        self.output.spill()
    }

    #[inline]
    fn end_element(&mut self) -> Result<()> {
        let Some(open) = self.open.pop() else { return Ok(()) };
        let is_empty = self.unclosed == Unclosed::StartTag;
        if is_empty {
            self.output.push("/");
        }
        self.close();
        if let Some(indenter) = &mut self.indenter {
            indenter.end_tag(&mut self.output)?;
        }
        if !is_empty {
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
        if self.open.last().is_some_and(|open| open.takes_sections) {
            self.before_text(text)?;
            self.sections(text)?;
        } else {
            self.close();
            if !self.indenter.as_mut().is_some_and(|indenter| indenter.holds(text)) {
                self.before_text(text)?;
                self.output.escaped(text, Context::Text)?;
            }
        }
        self.output.spill()
    }

    fn unescaped_text(&mut self, text: &str) -> Result<()> {
        self.close();
        // It may well be markup, so it does not count as text at the top level.
        self.before_text("")?;
        self.output.verbatim(text)?;
        self.output.spill()
    }

    fn comment(&mut self, text: &str) -> Result<()> {
        self.leaf(&["<!--", text, "-->"])
    }

    fn processing_instruction(&mut self, target: &QName, data: &str) -> Result<()> {
        self.leaf(&["<?", target.local(), if data.is_empty() { "" } else { " " }, data, "?>"])
    }
}
