//! What reading and running are allowed to do.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;
use std::{fmt, io};

use super::{Function, Value, embedded, host};
use crate::eval::{Environment, Profile};
use crate::library;
use crate::model::{Error, ErrorKind, Result, Timezone, uri};
use crate::xml::{ReadOptions, Store};

/// Limits, access to files, and where messages go. Cheap to clone, and to share between threads.
///
/// ```
/// use std::time::Duration;
/// use tailfold::{ErrorKind, Settings, XPath};
///
/// let endless = XPath::compile("let $loop := function($loop) { $loop($loop) } return $loop($loop)")?;
/// let settings = Settings::new().timeout(Duration::from_millis(10));
/// assert_eq!(endless.run().settings(&settings).evaluate().unwrap_err().kind(), ErrorKind::Limit);
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Settings(pub(crate) Environment);

impl Settings {
    /// No time limit, a share of the memory, no external entities in documents, and messages dropped.
    pub fn new() -> Self {
        Self(Environment::new(library::BUILTINS, Arc::new(host::Compilers::default()))).resolver(|_| None)
    }

    /// Stops a run when the process uses more than `bytes` of stack and heap together.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.0.limits.memory = Some(bytes);
        self
    }

    /// Stops a run that has evaluated for longer than `time`.
    pub fn timeout(mut self, time: Duration) -> Self {
        self.0.limits.time = Some(time);
        self
    }

    /// Stops a run when more than `calls` functions and templates are nested. A tail call replaces its caller.
    pub fn max_depth(mut self, calls: usize) -> Self {
        self.0.limits.depth = Some(calls);
        self
    }

    /// Runs on a stack of `bytes` that does not grow. A call that finds it full is an error of the kind `Limit`.
    pub fn fixed_stack(mut self, bytes: usize) -> Self {
        self.0.limits.stack = Some(bytes);
        self
    }

    /// With `false`, stylesheets are compiled without tail-call elimination, so that every call nests.
    /// An [`XPath`](crate::XPath), and an expression that `xsl:evaluate` compiles, always have it.
    pub fn tail_calls(mut self, are_eliminated: bool) -> Self {
        self.0.tail_calls = are_eliminated;
        self
    }

    /// Passes the profile of each run of a stylesheet to `handler`, even if the run fails or reaches a limit.
    ///
    /// The stylesheet must be compiled with a handler too. That puts the counting in, and makes its calls slower.
    ///
    /// ```
    /// use tailfold::{Input, Settings, Stylesheet};
    ///
    /// let (sender, profiles) = std::sync::mpsc::channel();
    /// let settings = Settings::new().on_profile(move |profile| drop(sender.send(profile)));
    /// let text = r#"<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
    ///                 <xsl:template match="*"><li><xsl:apply-templates/></li></xsl:template>
    ///               </xsl:stylesheet>"#;
    /// Stylesheet::compile(Input::text(text), &settings)?.run().input(Input::text("<a><b/><c/></a>")).to_text()?;
    /// assert_eq!(profiles.try_recv().map(|profile| (profile.calls(), profile.depth())), Ok((3, 2)));
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn on_profile(mut self, handler: impl Fn(Profile) + Send + Sync + 'static) -> Self {
        self.0.profiles = Some(Arc::new(handler));
        self
    }

    /// Adds times to profiles, for which the clock is read twice in each call.
    pub fn profile_time(mut self, is_taken: bool) -> Self {
        self.0.profile_time = is_taken;
        self
    }

    /// Lets documents load external DTDs and entities that no catalog lists. A stylesheet is a program, and always may.
    pub fn load_external(mut self, allowed: bool) -> Self {
        self.0.load_external = allowed;
        self
    }

    /// With `false`, a document's external DTD subset is not read even if it may be.
    pub fn external_dtd(mut self, is_read: bool) -> Self {
        self.0.external_subset = is_read;
        self
    }

    /// Replaces each `xi:include` in documents by what it names, which may be any local file.
    pub fn xinclude(mut self, is_on: bool) -> Self {
        self.0.xinclude = is_on;
        self
    }

    /// Consults this XML or SGML catalog too, after those in `XML_CATALOG_FILES`, or else after `/etc/xml/catalog`.
    pub fn catalog(mut self, path: impl AsRef<Path>) -> Self {
        self.0.resolver.add_catalog(uri::from_path(path.as_ref()));
        self
    }

    /// Looks in this folder too, by file name, for a resource that is neither at its URI nor in a catalog.
    pub fn search_folder(mut self, folder: impl AsRef<Path>) -> Self {
        self.0.resolver.add_folder(folder.as_ref().to_owned());
        self
    }

    /// Sets the timezone of dates and times that have none, in minutes ahead of UTC. It starts as the machine's.
    ///
    /// ```
    /// let india = tailfold::Settings::new().implicit_timezone(330)?;
    /// let zone = tailfold::XPath::compile("implicit-timezone()")?.run().settings(&india).evaluate()?;
    /// assert_eq!(zone.strings()?, ["PT5H30M"]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn implicit_timezone(mut self, minutes: i32) -> Result<Self> {
        let too_far =
            || Error::new(ErrorKind::Usage, format!("a timezone is within 840 minutes of UTC, not {minutes}"));
        self.0.timezone = Some(Timezone::from_minutes(minutes.into()).ok_or_else(too_far)?);
        Ok(self)
    }

    /// Says whether stylesheets are compiled with their `xsl:assert` instructions, as they are to start with.
    pub fn assertions(mut self, checked: bool) -> Self {
        self.0.assertions = checked;
        self
    }

    /// Passes the text of each `xsl:message` and `fn:trace` to `handler`.
    pub fn on_message(mut self, handler: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.0.messages = Some(Arc::new(handler));
        self
    }

    /// Passes each secondary result to `handler`, serialized and with its absolute URI, in place of writing a file.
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
        self.0.store = Store::Handler(Arc::new(handler));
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
        self.0.resolver =
            self.0.resolver.with_hook(Arc::new(move |uri| embedded::serve(uri).or_else(|| resolver(uri))));
        self
    }

    /// Offers a function to the stylesheets that are compiled with these settings.
    /// An `xsl:function` with the same name and arity hides it, unless that has `override-extension-function="no"`.
    ///
    /// ```
    /// use tailfold::{Function, Input, Settings, Stylesheet};
    ///
    /// let vat = Function::new("Q{urn:my}vat", "function() as xs:integer", |_| Ok(19.into()))?;
    /// let text = r#"<rate xsl:version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my"
    ///                     percent="{my:vat()}"/>"#;
    /// let stylesheet = Stylesheet::compile(Input::text(text), &Settings::new().function(&vat))?;
    /// assert!(stylesheet.run().input(Input::text("<order/>")).to_text()?.contains(r#"percent="19""#));
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn function(mut self, function: &Function) -> Self {
        self.0.functions.add(function.0.clone());
        self
    }

    /// Sets what `fn:collection` gives for an absolute URI, or for no URI with `None`.
    /// `fn:uri-collection` gives the URIs of the documents among the items.
    ///
    /// ```
    /// use tailfold::{Document, Settings, XPath};
    ///
    /// let settings = Settings::new().collection(Some("urn:orders"), Document::parse("<order/>")?);
    /// let names = XPath::compile("collection('urn:orders')/*/name()")?;
    /// assert_eq!(names.run().settings(&settings).evaluate()?.strings()?, ["order"]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn collection(mut self, uri: Option<&str>, items: impl Into<Value>) -> Self {
        self.0.collections.insert(uri.map(str::to_owned), items.into().0);
        self
    }

    pub(super) fn environment(&self) -> &Environment {
        &self.0
    }

    pub(super) fn document_options(&self) -> ReadOptions<'static> {
        self.0.read_options()
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Environment { limits, load_external, .. } = &self.0;
        out.debug_struct("Settings")
            .field("limits", limits)
            .field("load_external", load_external)
            .finish_non_exhaustive()
    }
}
