//! Extension functions, written in Rust.

use std::fmt;

use super::{Item, Value, host, names};
use crate::limits;
use crate::model::{self, Code, Error, ErrorKind, ItemType, Result, Sequence};

/// Any failure of the caller's own code.
type Failure = Box<dyn std::error::Error + Send + Sync>;

/// A function of your own, for [`Settings::function`](crate::Settings::function) and
/// [`XPathBuilder::function`](crate::XPathBuilder::function). It also converts into an [`Item`].
///
/// Calls may be moved, repeated or left out, so it should depend only on its arguments.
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
    pub fn new(
        name: &str,
        signature: &str,
        body: impl Fn(&[Value]) -> std::result::Result<Value, Failure> + Send + Sync + 'static,
    ) -> Result<Self> {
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
        let native = move |arguments: Vec<Sequence>| {
            let arguments: Vec<_> = arguments.into_iter().map(Value).collect();
            let result =
                limits::suspended(|| body(&arguments)).map_err(|failure| match failure.downcast::<Error>() {
                    Ok(error) => *error,
                    Err(other) => Error::dynamic("FOER0000", format!("{label} failed: {other}")),
                })?;
            result_type.convert(result.0).map_err(|error| error.during(format_args!("the result of {label}")))
        };
        Ok(Self(model::Function::new(Some(name), signature, Code::Native(Box::new(native)))))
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
