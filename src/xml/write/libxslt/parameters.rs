//! The serialization parameters as libxslt reads them.

use crate::model::{Error, Result};
use crate::xml::encoding::Encoding;
use crate::xml::write::OutputOptions;

impl OutputOptions {
    /// Sets a parameter, unless it tells that this is left to the rules of XSLT 3.0.
    pub(in crate::xml::write) fn set_as_libxslt(&mut self, name: &str, value: &str) -> Result<bool> {
        match (name, value) {
            ("method", "xhtml" | "json" | "adaptive") => {
                let message = format!("'{value}' is not a method of XSLT 1.0");
                return Err(Error::dynamic("SEPM0016", message).with_help("the methods are xml, html and text"));
            }
            // An identifier may be empty, and may hold anything.
            ("doctype-public", _) => self.doctype_public = Some(value.to_owned()),
            ("doctype-system", _) => self.doctype_system = Some(value.to_owned()),
            ("encoding", "") => self.encoding = Some((Encoding::Utf8, String::new())),
            ("encoding", _) if ["UTF-16", "UTF16"].iter().any(|known| known.eq_ignore_ascii_case(value)) => {
                (self.encoding, self.byte_order_mark) = (Some((Encoding::Utf16LittleEndian, value.into())), Some(true));
            }
            ("encoding", _) => {
                self.byte_order_mark = None;
                return Ok(false);
            }
            ("method" | "version" | "indent" | "omit-xml-declaration" | "standalone" | "cdata-section-elements", _) => {
                return Ok(false);
            }
            // The media type has no effect, and the rest came after XSLT 1.0.
            _ => {}
        }
        Ok(true)
    }
}
