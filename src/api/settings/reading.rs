//! The settings for reading documents.

use super::Settings;

impl Settings {
    /// Lets documents load external DTDs and entities that no catalog lists. A stylesheet is a program, and always may.
    pub fn load_external(mut self, allowed: bool) -> Self {
        self.0.reading.load_external = allowed;
        self
    }

    /// With `false`, a document's external DTD subset is not read even if it may be.
    pub fn external_dtd(mut self, is_read: bool) -> Self {
        self.0.reading.external_subset = is_read;
        self
    }

    /// Replaces each `xi:include` in documents by what it names, which may be any local file.
    pub fn xinclude(mut self, is_on: bool) -> Self {
        self.0.reading.xinclude = is_on;
        self
    }
}
