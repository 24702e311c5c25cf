//! Checking stylesheets without running them.

use std::mem;
use std::sync::{Arc, Mutex, PoisonError};

use super::{BUILTINS, Input, StylesheetBuilder, names};
use crate::check::{Diagnostic, Report};
use crate::model::{Error, ErrorKind, QName, Result};
use crate::xslt;

impl StylesheetBuilder {
    /// Compiles each stylesheet only to find its errors and its warnings, and gives those of all in source order.
    ///
    /// A module that several of them share has each diagnostic once. A stylesheet that cannot be read, or that reaches a
    /// limit, has that as its error, and the others are still checked.
    ///
    /// `entry_points` are the templates and modes that runs start with, as `local` or `Q{uri}local`. They count as used.
    /// It fails only if one is no name, or if it is cancelled.
    ///
    /// ```
    /// use tailfold::{Input, Stylesheet};
    ///
    /// let stylesheet = Input::text(
    ///     r#"<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
    ///          <xsl:template name="start"><xsl:variable name="spare" select="1"/></xsl:template>
    ///        </xsl:stylesheet>"#,
    /// );
    /// let diagnostics = Stylesheet::builder().check([stylesheet], &["start"])?;
    /// assert!(!diagnostics[0].is_error());
    /// assert_eq!(diagnostics[0].details().message(), "the variable $spare is never used");
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn check(
        &self,
        stylesheets: impl IntoIterator<Item = Input>,
        entry_points: &[&str],
    ) -> Result<Vec<Diagnostic>> {
        let entry_points = entry_points.iter().map(|name| names::expanded(name)).collect::<Result<Vec<_>>>()?;
        let mut report = Report::default();
        for stylesheet in stylesheets {
            self.check_one(stylesheet, &entry_points, &mut report)?;
        }
        Ok(report.finish())
    }

    fn check_one(&self, input: Input, entry_points: &[QName], report: &mut Report) -> Result<()> {
        let (name, remarks) = (input.label().to_owned(), Arc::new(Mutex::new(Vec::new())));
        let heard = Arc::clone(&remarks);
        let note = move |remark: &str| heard.lock().unwrap_or_else(PoisonError::into_inner).push(remark.to_owned());
        let builder = self.clone().settings(&self.settings.clone().on_warning(note));
        let outcome = builder.with_module(input, |principal| {
            let environment = builder.settings.environment();
            let (outline, failure) =
                builder.with_options(|options| Ok(xslt::outline(principal, &BUILTINS, environment, options)))?;
            let failure = failure.map(|error| builder.advise(error, principal));
            if let Some(error) = failure.as_ref().filter(|error| error.kind().ends_run()) {
                return Err(error.clone());
            }
            let remarks = mem::take(&mut *remarks.lock().unwrap_or_else(PoisonError::into_inner));
            report.add(&name, outline.as_ref(), failure.as_ref(), remarks, entry_points);
            Ok(())
        });
        outcome.or_else(|error: Error| {
            if matches!(error.kind(), ErrorKind::Cancelled | ErrorKind::Usage) {
                return Err(error);
            }
            report.add(&name, None, Some(&error), Vec::new(), entry_points);
            Ok(())
        })
    }
}
