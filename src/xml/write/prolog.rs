//! The top level of a result in markup: its declaration, its DOCTYPE, and what may stand beside its root.

use super::OutputOptions;
use super::escape::Syntax;
use super::html;
use super::options::Method;
use super::output::Output;
use crate::model::tree::Doctype;
use crate::model::{Error, QName, Result, lexical};

pub struct TopLevel {
    /// Whether the result must be a document: one element and no text.
    is_document: bool,
    /// The method, for as long as an `html` root would get the DOCTYPE of HTML5.
    html5_doctype: Option<Method>,
    indents: bool,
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
    /// Settles the syntax, and writes the XML declaration.
    pub fn start(output: &mut Output, options: &OutputOptions) -> Result<Self> {
        output.syntax = syntax(options)?;
        let is_html = output.syntax.is_html();
        let declaration = match &options.prolog {
            Some(prolog) => prolog.declaration.clone(),
            None => (!options.omit_declaration && !is_html).then(|| declaration(options)),
        };
        if let Some(declaration) = declaration {
            output.push(&declaration);
            let is_indented = options.indents() && options.method == Some(Method::Xml);
            output.push(if is_indented || options.prolog.is_some() { "\n" } else { "" });
        }
        let is_html5 = matches!(options.method, Some(Method::Html | Method::Xhtml)) && options.is_html5()?;
        Ok(Self {
            is_document: !is_html && (options.standalone.is_some() || options.doctype_system.is_some()),
            html5_doctype: options.method.filter(|_| is_html5),
            indents: options.indents(),
            external_id: external_id(options, is_html),
            original_doctype: options.prolog.as_ref().and_then(|prolog| prolog.doctype.clone()),
            ends_lines: options.prolog.is_some(),
            nodes: 0,
            has_root: false,
        })
    }

    /// Before an element. Tells whether a DOCTYPE was written, which ends its line.
    pub fn element(&mut self, output: &mut Output, name: &QName, spelling: &str) -> Result<bool> {
        if std::mem::replace(&mut self.has_root, true) {
            self.refuse_in_document("a second element")?;
        }
        self.node(output)?;
        let html5_doctype = self.html5_doctype.take().filter(|_| html::is_root(name));
        let Some(external_id) = self.external_id.take() else {
            match html5_doctype {
                Some(Method::Html) => output.push(if self.indents { "<!DOCTYPE HTML>\n" } else { "<!DOCTYPE HTML>" }),
                Some(_) => output.formatted(format_args!("<!DOCTYPE {spelling}>")),
                None => {}
            }
            return Ok(false);
        };
        let root = if output.syntax.is_html() { "html" } else { spelling };
        output.push(if output.is_at_line_start() { "" } else { "\n" });
        output.verbatim(&format!("<!DOCTYPE {root}\n  {external_id}>\n"))?;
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
        self.html5_doctype = None;
        self.refuse_in_document("text")
    }

    fn refuse_in_document(&self, what: &str) -> Result<()> {
        if !self.is_document {
            return Ok(());
        }
        Err(Error::dynamic("SEPM0004", format!("with standalone or doctype-system, {what} cannot be at the top level")))
    }
}

fn syntax(options: &OutputOptions) -> Result<Syntax> {
    if options.method == Some(Method::Html) {
        let earlier = if options.has_html_version() { Syntax::Html4 } else { Syntax::AnyHtml };
        return Ok(if options.is_html5()? { Syntax::Html5 } else { earlier });
    }
    let syntax = match options.xml_version() {
        "1.0" => Syntax::Xml10,
        "1.1" => Syntax::Xml11,
        other => return Err(Error::dynamic("SESU0013", format!("XML {other} cannot be written, only 1.0 and 1.1"))),
    };
    let (code, conflict) = match syntax {
        _ if options.omit_declaration && options.standalone.is_some() => {
            ("SEPM0009", "standalone needs the XML declaration, which is omitted")
        }
        Syntax::Xml11 if options.omit_declaration && options.doctype_system.is_some() => {
            ("SEPM0009", "a document of XML 1.1 needs the XML declaration, which is omitted")
        }
        Syntax::Xml10 if options.undeclare_prefixes => ("SEPM0010", "undeclare-prefixes needs version=\"1.1\""),
        _ => return Ok(syntax),
    };
    Err(Error::dynamic(code, conflict))
}

fn declaration(options: &OutputOptions) -> String {
    let standalone = match options.standalone {
        Some(true) => " standalone=\"yes\"",
        Some(false) => " standalone=\"no\"",
        None => "",
    };
    format!("<?xml version=\"{}\" encoding=\"{}\"{standalone}?>", options.xml_version(), options.encoding().1)
}

fn external_id(options: &OutputOptions, is_html: bool) -> Option<String> {
    let Some(system) = &options.doctype_system else {
        return options.doctype_public.as_ref().filter(|_| is_html).map(|public| format!("PUBLIC \"{public}\""));
    };
    let quote = if system.contains('"') { '\'' } else { '"' };
    Some(match &options.doctype_public {
        Some(public) => format!("PUBLIC \"{public}\" {quote}{system}{quote}"),
        None => format!("SYSTEM {quote}{system}{quote}"),
    })
}
