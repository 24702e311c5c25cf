//! A result that has been written to memory.

use crate::model::{Error, ErrorKind, Result};
use crate::xml::{Encoding, OutputOptions};

/// The bytes of a principal result, with the encoding that the run chose for them. It comes from
/// [`Transform::to_bytes`](crate::Transform::to_bytes).
///
/// ```
/// let stylesheet = tailfold::Stylesheet::parse(
///     r#"<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
///          <xsl:template name="xsl:initial-template">
///            <xsl:result-document method="text" encoding="ISO-8859-1">café</xsl:result-document>
///          </xsl:template>
///        </xsl:stylesheet>"#,
/// )?;
/// let result = stylesheet.run().to_bytes()?;
/// assert_eq!((result.as_bytes(), result.encoding()), (&b"caf\xE9"[..], "ISO-8859-1"));
/// assert_eq!(result.to_text()?, "café");
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Serialized {
    bytes: Vec<u8>,
    encoding: Encoding,
    encoding_name: String,
    /// Otherwise a U+FEFF at the start is part of the text.
    is_marked: bool,
}

impl Serialized {
    pub(super) fn new(bytes: Vec<u8>, options: &OutputOptions) -> Self {
        let (encoding, name) = options.encoding();
        Self { bytes, encoding, encoding_name: name.to_owned(), is_marked: options.is_marked() }
    }

    /// What a file of it holds.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The name of the encoding, as the stylesheet wrote it.
    pub fn encoding(&self) -> &str {
        &self.encoding_name
    }

    /// The characters that the bytes stand for, without a byte-order mark. A declaration still names their encoding.
    pub fn to_text(&self) -> Result<String> {
        let undecodable = |_| Error::new(ErrorKind::Output, format!("the result is not {}", self.encoding_name));
        let text = self.encoding.decode(self.bytes.clone()).map_err(undecodable)?;
        Ok(text.strip_prefix('\u{FEFF}').filter(|_| self.is_marked).map(str::to_owned).unwrap_or(text))
    }
}
