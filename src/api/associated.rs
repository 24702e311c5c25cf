//! The stylesheet that a document names in an `xml-stylesheet` instruction.

use super::{Input, Settings};
use crate::model::{Error, ErrorKind, Node, NodeKind, Result, lexical, ns};
use crate::xml::{self, ReadOptions};

const TARGET: &str = "xml-stylesheet";
const MEDIA_TYPES: [&str; 4] = ["text/xsl", "application/xslt+xml", "text/xml", "application/xml"];

impl Input {
    /// The XSLT stylesheet that this document's `xml-stylesheet` instruction names. A stylesheet has none,
    /// unless it embeds another. To run it is to trust the document as a program.
    ///
    /// ```
    /// use tailfold::{Input, Settings};
    ///
    /// let page = Input::text(r#"<?xml-stylesheet type="text/xsl" href="page.xsl"?><page/>"#).base_path(".");
    /// assert!(page.associated_stylesheet(&Settings::new())?.is_some());
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn associated_stylesheet(&self, settings: &Settings) -> Result<Option<Self>> {
        // Whoever reads the document for its content is warned, or refuses it.
        let settings = &settings.clone().on_warning(|_| {});
        if !self.is_xml() || !self.decode(settings)?.contains(&format!("<?{TARGET}")) {
            return Ok(None);
        }
        let document = self.clone().read(ReadOptions { tolerant: true, ..settings.document_options() }, settings)?;
        let is_stylesheet = |root: Node| {
            root.name().is_some_and(|name| name.uri() == ns::XSL) || root.attribute(ns::XSL, "version").is_some()
        };
        let prolog = document.children().take_while(|node| node.kind() != NodeKind::Element);
        let mut instructions = prolog.filter(|node| node.name().is_some_and(|name| name.is("", TARGET)));
        let href = instructions.find_map(|instruction| href(instruction.as_str(), settings));
        let Some(href) =
            href.filter(|href| href.starts_with('#') || !document.document_element().is_some_and(is_stylesheet))
        else {
            return Ok(None);
        };
        let uri = xml::locate(lexical::trim(&href), document.base_uri().as_deref());
        let invalid = || Error::new(ErrorKind::Input, format!("{TARGET} names '{href}', which is not a URI"));
        uri.map(|uri| Some(Self::uri(uri))).ok_or_else(invalid)
    }
}

/// A media type has no letter case, and may have parameters.
fn is_xslt(media_type: &str) -> bool {
    let name = media_type.split_once(';').map_or(media_type, |(name, _)| name);
    MEDIA_TYPES.iter().any(|known| known.eq_ignore_ascii_case(lexical::trim(name)))
}

/// Where an instruction's stylesheet is, if that is XSLT and no alternative. Its data is written like attributes.
fn href(data: &str, settings: &Settings) -> Option<String> {
    let tag = Input::text(format!("<tag {data}/>")).read(ReadOptions::default(), settings).ok()?.document_element()?;
    let value = |name| tag.attribute("", name).map(|attribute| attribute.as_str().to_owned());
    let is_wanted = is_xslt(&value("type")?) && value("alternate").as_deref() != Some("yes");
    value("href").filter(|_| is_wanted)
}
