//! The top level of an XML result: its declaration, its DOCTYPE, and what may stand beside its root.

use super::OutputOptions;
use super::output::Output;
use crate::model::tree::Doctype;
use crate::model::{Error, QName, Result, lexical};

const XHTML: &str = "http://www.w3.org/1999/xhtml";

pub struct TopLevel {
    /// Whether the result must be a document: one element and no text.
    is_document: bool,
    /// Whether the first element may still call for the HTML method.
    is_method_open: bool,
    /// The external identifier of the DOCTYPE to write before the root.
    external_id: Option<String>,
    /// The DOCTYPE of a document that is written back.
    original_doctype: Option<Doctype>,
    /// Such a document gets a line for each top-level node: its tree has no text between them.
    ends_lines: bool,
    nodes: usize,
    has_root: bool,
}

impl TopLevel {
    /// Writes the XML declaration.
    pub fn start(output: &mut Output, options: &OutputOptions) -> Result<Self> {
        if let Some(version) = options.version.as_deref().filter(|version| *version != "1.0") {
            return Err(Error::dynamic("SESU0013", format!("XML {version} cannot be written, only XML 1.0")));
        }
        if options.omit_declaration && options.standalone.is_some() {
            return Err(Error::dynamic("SEPM0009", "standalone needs the XML declaration, which is omitted"));
        }
        let declaration = match &options.prolog {
            Some(prolog) => prolog.declaration.clone(),
            None => (!options.omit_declaration).then(|| declaration(options)),
        };
        if let Some(declaration) = declaration {
            output.push(&declaration);
            output.push(if options.indent || options.prolog.is_some() { "\n" } else { "" });
        }
        Ok(Self {
            is_document: options.standalone.is_some() || options.doctype_system.is_some(),
            is_method_open: options.method.is_none(),
            external_id: external_id(options),
            original_doctype: options.prolog.as_ref().and_then(|prolog| prolog.doctype.clone()),
            ends_lines: options.prolog.is_some(),
            nodes: 0,
            has_root: false,
        })
    }

    /// Before an element. Tells whether a DOCTYPE was written, which ends its line.
    pub fn element(&mut self, output: &mut Output, name: &QName) -> Result<bool> {
        let is_html = name.is(XHTML, "html") || (name.uri().is_empty() && name.local().eq_ignore_ascii_case("html"));
        if std::mem::take(&mut self.is_method_open) && is_html {
            let message = "a result that starts with <html> calls for the HTML output method, which is not supported";
            return Err(Error::dynamic("SEPM0016", message).with_help("add <xsl:output method=\"xml\"/>"));
        }
        if std::mem::replace(&mut self.has_root, true) {
            self.refuse_in_document("a second element")?;
        }
        self.node(output)?;
        let Some(external_id) = self.external_id.take() else { return Ok(false) };
        output.push(if output.is_at_line_start() { "" } else { "\n" });
        output.verbatim(&format!("<!DOCTYPE {}\n  {external_id}>\n", name.lexical()))?;
        Ok(true)
    }

    /// Before a comment or a processing instruction.
    pub fn node(&mut self, output: &mut Output) -> Result<()> {
        if let Some(doctype) = self.original_doctype.take_if(|doctype| self.has_root || doctype.position <= self.nodes)
        {
            output.verbatim(&doctype.text)?;
            output.push("\n");
        }
        self.nodes += 1;
        Ok(())
    }

    pub fn after_node(&self, output: &mut Output) {
        output.push(if self.ends_lines { "\n" } else { "" });
    }

    pub fn text(&mut self, text: &str) -> Result<()> {
        if text.chars().all(lexical::is_space) {
            return Ok(());
        }
        self.is_method_open = false;
        self.refuse_in_document("text")
    }

    fn refuse_in_document(&self, what: &str) -> Result<()> {
        if !self.is_document {
            return Ok(());
        }
        Err(Error::dynamic("SEPM0004", format!("with standalone or doctype-system, {what} cannot be at the top level")))
    }
}

fn declaration(options: &OutputOptions) -> String {
    let standalone = match options.standalone {
        Some(true) => " standalone=\"yes\"",
        Some(false) => " standalone=\"no\"",
        None => "",
    };
    format!("<?xml version=\"1.0\" encoding=\"{}\"{standalone}?>", options.encoding().1)
}

fn external_id(options: &OutputOptions) -> Option<String> {
    let system = options.doctype_system.as_ref()?;
    let quote = if system.contains('"') { '\'' } else { '"' };
    Some(match &options.doctype_public {
        Some(public) => format!("PUBLIC \"{public}\" {quote}{system}{quote}"),
        None => format!("SYSTEM {quote}{system}{quote}"),
    })
}
