//! The settings that say where files are found and kept.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Settings;
use crate::files::FileSet;
use crate::model::{Error, ErrorKind, Result, uri};

impl Settings {
    /// Confines all that stylesheets, expressions and documents read and write to a folder, and hides the environment.
    ///
    /// Neither a symbolic link nor `..` leads out, and a catalog's entry for a file outside is ignored. What the
    /// caller chooses is not confined: an [`Input::file`](crate::Input::file), the catalogs themselves, and whatever
    /// [`resolver`](Self::resolver) and [`on_result_document`](Self::on_result_document) do.
    /// No other process may change the folder's links during a run.
    ///
    /// ```
    /// let settings = tailfold::Settings::new().sandbox("src")?;
    /// let probe = tailfold::XPath::builder().base_path(".").compile("unparsed-text-available('Cargo.toml')")?;
    /// assert_eq!(probe.run().settings(&settings).evaluate()?.strings()?, ["false"]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn sandbox(mut self, folder: impl AsRef<Path>) -> Result<Self> {
        let folder = folder.as_ref();
        let unusable =
            |error| Error::new(ErrorKind::Usage, format!("{} cannot be a sandbox: {error}", folder.display()));
        self.0.files.resolver.confine(folder).map_err(unusable)?;
        Ok(self)
    }

    /// The path by which to reach a file, unless the [sandbox](Self::sandbox) keeps it out. With this a
    /// [`resolver`](Self::resolver), or a handler of result documents, can keep to the sandbox too.
    ///
    /// ```
    /// let settings = tailfold::Settings::new().sandbox("src")?;
    /// assert!(settings.admit("src/lib.rs").is_ok() && settings.admit("src/../Cargo.toml").is_err());
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn admit(&self, path: impl AsRef<Path>) -> io::Result<PathBuf> {
        self.0.files.resolver.admit(path.as_ref())
    }

    /// Consults this XML or SGML catalog too, after those in `XML_CATALOG_FILES`, or else after `/etc/xml/catalog`.
    pub fn catalog(mut self, path: impl AsRef<Path>) -> Self {
        self.0.files.resolver.add_catalog(uri::from_path(path.as_ref()));
        self
    }

    /// Looks in this folder too, by file name, for a resource that is neither at its URI nor in a catalog.
    pub fn search_folder(mut self, folder: impl AsRef<Path>) -> Self {
        self.0.files.resolver.add_folder(folder.as_ref().to_owned());
        self
    }

    /// Makes all runs one job with `job`: each file that they read is [protected](FileSet::protect), and their result
    /// documents are in [forks](FileSet::fork) of it. Otherwise each run is a job of its own.
    pub fn file_set(mut self, job: &FileSet) -> Self {
        self.0.files.resolver.protect_from(job);
        self
    }

    /// Passes each secondary result to `handler`, serialized and with its absolute URI, in place of writing a file.
    /// That happens as soon as it is finished, so the run may still fail.
    ///
    /// ```
    /// let (sender, results) = std::sync::mpsc::channel();
    /// let settings = tailfold::Settings::new().on_result_document(move |uri, bytes| {
    ///     sender.send((uri.to_owned(), bytes.to_vec())).map_err(std::io::Error::other)
    /// });
    /// let stylesheet = tailfold::Stylesheet::parse(
    ///     r#"<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
    ///          <xsl:template name="xsl:initial-template">
    ///            <xsl:result-document href="note.txt" method="text">Hello</xsl:result-document>
    ///          </xsl:template>
    ///        </xsl:stylesheet>"#,
    /// )?;
    /// stylesheet.run().settings(&settings).base_output_uri("memory:/out/").to_text()?;
    /// assert_eq!(results.try_recv(), Ok(("memory:/out/note.txt".to_owned(), b"Hello".to_vec())));
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn on_result_document(
        mut self,
        handler: impl Fn(&str, &[u8]) -> io::Result<()> + Send + Sync + 'static,
    ) -> Self {
        self.0.files.store.handler = Some(Arc::new(handler));
        self
    }

    /// Passes `handler` the path of each file that is read, perhaps more than once and on another thread.
    pub fn on_read(mut self, handler: impl Fn(&Path) + Send + Sync + 'static) -> Self {
        self.0.files.resolver.observe(Arc::new(handler));
        self
    }

    /// Passes `handler` each path whose change may change a result, as a build tool needs them: the files that are read
    /// or found to be available, and the folders that are listed. It may get one more than once and on another thread.
    ///
    /// ```no_run
    /// let settings = tailfold::Settings::new().on_prerequisite(|path| {
    ///     println!("cargo::rerun-if-changed={}", path.display());
    /// });
    /// tailfold::Stylesheet::compile(tailfold::Input::file("tables.xsl"), &settings)?.run().to_text()?;
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn on_prerequisite(mut self, handler: impl Fn(&Path) + Send + Sync + 'static) -> Self {
        self.0.files.resolver.observe_prerequisites(Arc::new(handler));
        self
    }

    /// Asks `check` before a secondary result is written to a file. Its error becomes that of the run.
    pub fn check_result_files(mut self, check: impl Fn(&Path) -> io::Result<()> + Send + Sync + 'static) -> Self {
        self.0.files.store.check = Some(Arc::new(check));
        self
    }

    /// Asks `resolver` for the bytes of each absolute URI other than `tailfold:`. `None` leaves it to the file system.
    ///
    /// ```
    /// use tailfold::{Document, Input, Settings, XPath};
    ///
    /// let settings = Settings::new().resolver(|uri| (uri == "memory:answer").then(|| Ok(b"<a>42</a>".to_vec())));
    /// let document = Document::read(Input::uri("memory:answer"), &settings)?;
    /// assert_eq!(XPath::compile("/a")?.run().context(document).evaluate()?.strings()?, ["42"]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn resolver(mut self, resolver: impl Fn(&str) -> Option<io::Result<Vec<u8>>> + Send + Sync + 'static) -> Self {
        self.0.files.resolver = self.0.files.resolver.clone().with_hook(Arc::new(resolver));
        self
    }
}
