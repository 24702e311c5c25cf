//! What reading and running are allowed to do.

mod adjusting;
mod files;
mod limits;
mod mismatches;
mod reading;

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use std::time::SystemTime;

use super::{Function, Value, embedded, host, xpointer};
use crate::library;
use crate::limits::suspended;
use crate::model::{Error, ErrorKind, Result, Timezone};
use crate::runtime::{Backend, Environment, Profile, Trace, Tracing};
use crate::xml::{ReadOptions, Resolver};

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
pub struct Settings(pub(crate) Shared);

/// An environment that is copied only when it is changed. A short run would otherwise spend much of its time moving it.
#[derive(Clone)]
pub(crate) struct Shared(triomphe::Arc<Environment>);

impl Deref for Shared {
    type Target = Environment;

    fn deref(&self) -> &Environment {
        &self.0
    }
}

impl DerefMut for Shared {
    fn deref_mut(&mut self) -> &mut Environment {
        triomphe::Arc::make_mut(&mut self.0)
    }
}

impl Settings {
    /// No time limit, a share of the memory, no external entities in documents, and messages dropped.
    pub fn new() -> Self {
        let mut environment = Environment::new(library::BUILTINS, Arc::new(host::Compilers::default()));
        environment.files.resolver = Resolver::embedding(embedded::serve);
        environment.files.reading.xpath = Some(xpointer::evaluate);
        Self::of(environment)
    }

    pub(super) fn of(environment: Environment) -> Self {
        Self(Shared(environment.into()))
    }

    /// With `false`, stylesheets are compiled without tail-call elimination, so that every call nests.
    /// An [`XPath`](crate::XPath), and an expression that `xsl:evaluate` compiles, always have it.
    pub fn tail_calls(mut self, are_eliminated: bool) -> Self {
        self.0.compile.tail_calls = Some(are_eliminated);
        self
    }

    /// Chooses between the evaluator and machine code.
    pub fn backend(mut self, backend: Backend) -> Self {
        self.0.backend = backend;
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

    /// Passes the trace of each run of a stylesheet to `handler`, even if the run fails or reaches a limit.
    ///
    /// It records the first `limit` calls, and the run then goes on. As for a profile, the stylesheet must be compiled
    /// with a handler too.
    ///
    /// ```
    /// use tailfold::{Settings, Stylesheet, XPath};
    ///
    /// let (sender, traces) = std::sync::mpsc::channel();
    /// let settings = Settings::new().on_trace(1000, move |trace| drop(sender.send(trace)));
    /// let text = "let $twice := function($n) { 2 * $n } return $twice(21)";
    /// Stylesheet::builder().settings(&settings).compile_expression(text, &XPath::builder(), [])?.run().to_value()?;
    /// assert!(traces.try_recv().is_ok_and(|trace| trace.to_text().contains("(21) = 42")));
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn on_trace(mut self, limit: usize, handler: impl Fn(Trace) + Send + Sync + 'static) -> Self {
        self.0.tracing = Some(Tracing { limit, handler: Arc::new(handler) });
        self
    }

    /// Adds times to profiles, for which the clock is read twice in each call.
    pub fn profile_time(mut self, is_taken: bool) -> Self {
        self.0.profile_time = is_taken;
        self
    }

    /// Sets the time that `fn:current-dateTime` and its kin give, so that a result can be reproduced.
    ///
    /// ```
    /// let settings = tailfold::Settings::new().current_time(std::time::UNIX_EPOCH)?.implicit_timezone(60)?;
    /// let now = tailfold::XPath::compile("current-dateTime()")?.run().settings(&settings).evaluate()?;
    /// assert_eq!(now.strings()?, ["1970-01-01T01:00:00+01:00"]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn current_time(mut self, now: SystemTime) -> Result<Self> {
        let too_far = |_| Error::new(ErrorKind::Usage, "the current time must be within the years -9999 to 9999");
        self.0.now = Some(now.try_into().map_err(too_far)?);
        Ok(self)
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

    /// Makes EXSLT's `math:random` give the same numbers in every run with this seed.
    pub fn random_seed(mut self, seed: u64) -> Self {
        self.0.random_seed = Some(seed);
        self
    }

    /// Says whether stylesheets are compiled with their `xsl:assert` instructions, as they are to start with.
    pub fn assertions(mut self, checked: bool) -> Self {
        self.0.compile.assertions = Some(checked);
        self
    }

    /// Passes the text of each `xsl:message` and `fn:trace` to `handler`.
    pub fn on_message(mut self, handler: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.0.messages = Some(Arc::new(move |text| suspended(|| handler(text))));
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
        self.0.compile.functions.add(function.0.clone());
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
        self.0.files.collections.insert(uri.map(str::to_owned), items.into().0);
        self
    }

    pub(super) fn environment(&self) -> &Environment {
        &self.0
    }

    pub(super) fn document_options(&self) -> ReadOptions<'_> {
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
        out.debug_struct("Settings").field("limits", &self.0.limits).finish_non_exhaustive()
    }
}
