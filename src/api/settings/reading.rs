//! The settings for reading documents.

use std::sync::Arc;

use super::Settings;
use crate::limits::suspended;

impl Settings {
    /// Passes each warning to `handler`, such as that a document's DTD was skipped. They are dropped otherwise.
    /// A warning about a stylesheet's module may come on another thread than the caller's.
    ///
    /// ```
    /// use tailfold::{Document, Input, Settings};
    ///
    /// let (sender, warnings) = std::sync::mpsc::channel();
    /// let settings = Settings::new().on_warning(move |text| drop(sender.send(text.to_owned())));
    /// Document::read(Input::text("<!DOCTYPE a SYSTEM 'a.dtd'><a/>"), &settings)?;
    /// assert!(warnings.try_recv().is_ok_and(|text| text.contains("a.dtd")));
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn on_warning(mut self, handler: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.0.files.reading.has_listener = true;
        self.0.files.reading.warn = Arc::new(move |text| suspended(|| handler(text)));
        self
    }

    /// Makes white space before the XML declaration a warning instead of an error, except in `fn:parse-xml`.
    pub fn leading_space(mut self, allowed: bool) -> Self {
        self.0.files.reading.leading_space = allowed;
        self
    }

    /// Sets by how many bytes entities, default attributes, inherited namespaces and XInclude may enlarge a document.
    /// It starts as 16 MiB and 10 times the size of the document's files, or 100 times with XInclude.
    pub fn max_expansion(mut self, bytes: usize) -> Self {
        self.0.files.reading.max_expansion = Some(bytes);
        self
    }

    /// Lets documents load external DTDs and entities that no catalog lists. A stylesheet is a program, and always may.
    pub fn load_external(mut self, allowed: bool) -> Self {
        self.0.files.reading.load_external = allowed;
        self
    }

    /// With `false`, a document's external DTD subset is not read even if it may be.
    pub fn external_dtd(mut self, is_read: bool) -> Self {
        self.0.files.reading.external_subset = is_read;
        self
    }

    /// With `false`, the elements of a document do not get the default attributes of its DTD.
    pub fn attribute_defaults(mut self, are_added: bool) -> Self {
        self.0.files.reading.attribute_defaults = are_added;
        self
    }

    /// As [`xinclude`](Self::xinclude), for the modules of stylesheets.
    pub fn xinclude_in_stylesheets(mut self, is_on: bool) -> Self {
        self.0.files.reading.xinclude_in_modules = is_on;
        self
    }

    /// Replaces each `xi:include` in documents by what it names, which may be any local file.
    pub fn xinclude(mut self, is_on: bool) -> Self {
        self.0.files.reading.xinclude = is_on;
        self
    }
}
