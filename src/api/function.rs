//! Extension functions, written in Rust.

use std::fmt;

use super::{Item, Value, host, names};
use crate::limits;
use crate::model::{self, Code, Error, ErrorKind, ItemType, Native, Result};

/// Any failure of the caller's own code.
type Failure = Box<dyn std::error::Error + Send + Sync>;

type Body = dyn Fn(Option<&Item>, &[Value]) -> std::result::Result<Value, Failure> + Send + Sync;

/// A function of your own, for [`Settings::function`](crate::Settings::function) and
/// [`XPathBuilder::function`](crate::XPathBuilder::function). It also converts into an [`Item`].
///
/// Calls may be moved, repeated or left out, so it should depend only on its arguments, unless it
/// [has effects](Self::with_effects).
///
/// ```
/// use tailfold::{Function, XPath};
///
/// let hex = Function::new("Q{urn:my}from-hex", "function(xs:string) as xs:integer", |arguments| {
///     Ok(i64::from_str_radix(&arguments[0].strings()?[0], 16)?.into())
/// })?;
/// let context = XPath::builder().namespace("my", "urn:my").function(&hex);
/// assert_eq!(context.compile("my:from-hex('ff') + 1")?.run().evaluate()?.strings()?, ["256"]);
/// assert_eq!(context.compile("my:from-hex('no')")?.run().evaluate().unwrap_err().code(), Some("FOER0000"));
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone)]
pub struct Function(pub(super) model::Function);

impl Function {
    /// Makes a function with a name of the form `Q{uri}local`, and a signature in the syntax of XPath's types.
    ///
    /// The arguments are converted to their types before `body` sees them, and its result afterwards. An [`Error`] from
    /// `body` keeps its code, and any other failure is `err:FOER0000`. `xsl:try` can catch both.
    /// The failure is then the [`source`](std::error::Error::source) of the run's error. See also [`Error::abort`].
    pub fn new(
        name: &str,
        signature: &str,
        body: impl Fn(&[Value]) -> std::result::Result<Value, Failure> + Send + Sync + 'static,
    ) -> Result<Self> {
        Self::declare(name, signature, false, Box::new(move |_, arguments| body(arguments)))
    }

    /// The same for a `body` that is also given the context item of the call, if there is one.
    ///
    /// As with XPath's own functions, a reference such as `my:line#0` keeps the context item of its own place.
    ///
    /// ```
    /// use tailfold::{Document, Function, Value, XPath};
    ///
    /// let line = Function::with_context("Q{urn:my}line", "function() as xs:integer?", |context, _| {
    ///     let node = context.and_then(|item| item.as_node()).ok_or("the context item is no node")?;
    ///     Ok(Value::from_iter(node.line().map(|line| line as i64)))
    /// })?;
    /// let lines = XPath::builder().function(&line).compile("//b/Q{urn:my}line()")?;
    /// assert_eq!(lines.run().context(Document::parse("<a>\n<b/>\n<b/></a>")?).evaluate()?.strings()?, ["2", "3"]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn with_context(
        name: &str,
        signature: &str,
        body: impl Fn(Option<&Item>, &[Value]) -> std::result::Result<Value, Failure> + Send + Sync + 'static,
    ) -> Result<Self> {
        Self::declare(name, signature, true, Box::new(body))
    }

    /// Says that its calls do something besides giving a value, as `xsl:message` does.
    ///
    /// Each call that is reached is then made, once and in order, and its failure is never passed over. A local
    /// variable whose own expression has such a call is computed where it is bound, even if nothing reads it.
    ///
    /// That holds for the expression which names the function. A stylesheet's function that calls it is as lazy as any
    /// other, and so is a global variable: what nothing reads may not be reached.
    /// Patterns and keys are evaluated as often as the engine needs them. Parameters, sort keys and `xsl:on-non-empty`
    /// need not be evaluated in the order in which they are written.
    ///
    /// ```
    /// use tailfold::{Function, Value, XPath};
    ///
    /// let (sender, log) = std::sync::mpsc::channel();
    /// let note = Function::new("Q{urn:my}note", "function(xs:string) as empty-sequence()", move |arguments| {
    ///     sender.send(arguments[0].strings()?.concat())?;
    ///     Ok(Value::default())
    /// })?;
    /// let context = XPath::builder().namespace("my", "urn:my").function(&note.with_effects());
    /// context.compile("let $_ := my:note('start') return (1 to 2) ! my:note('step')")?.run().evaluate()?;
    /// assert_eq!(Vec::from_iter(log.try_iter()), ["start", "step", "step"]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    #[must_use]
    pub fn with_effects(self) -> Self {
        let Some(mut native) = self.0.as_native().cloned() else { return self };
        native.has_effects = true;
        Self(self.0.with_native(native))
    }

    fn declare(name: &str, signature: &str, reads_context: bool, body: Box<Body>) -> Result<Self> {
        let name = names::expanded(name)?;
        if name.uri().is_empty() || names::standard_namespaces().iter().any(|(_, uri)| uri == name.uri()) {
            return Err(Error::new(ErrorKind::Usage, format!("the function {name} needs a namespace of your own"))
                .with_help(format!("call it Q{{urn:my}}{}", name.local())));
        }
        let ItemType::Function(Some(signature)) = host::sequence_type(signature)?.item else {
            return Err(Error::new(ErrorKind::Usage, format!("'{signature}' is not a signature"))
                .with_help("write one like this: function(xs:string, xs:integer?) as xs:string"));
        };
        let (label, result_type) = (format!("Q{{{}}}{}()", name.uri(), name.local()), signature.result.clone());
        let mut native = Native::new(move |context_item, arguments| {
            let (context_item, arguments) =
                (context_item.cloned().map(Item), Vec::from_iter(arguments.into_iter().map(Value)));
            let result = limits::suspended(|| body(context_item.as_ref(), &arguments));
            let result = result.map_err(|failure| match failure.downcast::<Error>() {
                Ok(error) => *error,
                Err(other) => Error::dynamic("FOER0000", format!("{label} failed: {other}")).caused_by(other),
            })?;
            // The engine counts steps between its looks at the clock, but this one may have taken any time.
            limits::check()?;
            result_type.convert(result.0).map_err(|error| error.during(format_args!("the result of {label}")))
        });
        native.reads_context = reads_context;
        Ok(Self(model::Function::new(Some(name), signature, Code::Native(native))))
    }
}

impl Error {
    /// The error by which the body of a [`Function`] ends the whole run: no `xsl:try` catches it.
    ///
    /// It is of the kind [`Cancelled`](ErrorKind::Cancelled), and `cause` is its [`source`](std::error::Error::source).
    ///
    /// ```
    /// use std::error::Error as _;
    /// use std::io;
    /// use tailfold::{Error, Function, XPath};
    ///
    /// let ask = Function::new("Q{urn:my}ask", "function() as xs:string", |_| {
    ///     Err(Error::abort(io::Error::from(io::ErrorKind::Interrupted)).into())
    /// })?;
    /// let error = XPath::builder().function(&ask).compile("Q{urn:my}ask()")?.run().evaluate().unwrap_err();
    /// assert!(error.source().is_some_and(|cause| cause.is::<io::Error>()));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn abort(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        let cause = cause.into();
        Self::new(ErrorKind::Cancelled, format!("a function ended the run: {cause}")).caused_by(cause)
    }
}

impl From<Function> for Item {
    fn from(function: Function) -> Self {
        Self(function.0.into())
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, out)
    }
}
