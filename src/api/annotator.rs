//! Adds distances to the pairs of a document, by running `annotate.xsl` with the right parameters.

use std::io;

use super::host::function_item;
use super::{Document, Input, Settings, Strategy, Stylesheet, Value, XPath, XPathBuilder, names, strategy};
use crate::eval::Delivery;
use crate::ir::RoutineId;
use crate::model::{Atomic, Error, ErrorKind, Namespaces, Node, NodeKind, QName, Result, Sequence, ns};
use crate::xml::{OutputOptions, ReadOptions};

/// How many of a document's element names an error lists.
const LISTED_NAMES: usize = 10;

/// Writes an XML document again, with an attribute on each pair for the distance between its two strings.
///
/// Comments, processing instructions, prefixes, white space, the DOCTYPE and the encoding are kept. Expressions may
/// use the prefixes that the document declares on its root element.
///
/// ```
/// use tailfold::{Annotator, Input, Strategy};
///
/// let annotator = Annotator::new(Strategy::Row)?.select("//word").left("@typed").right(".");
/// let mut output = Vec::new();
/// annotator.annotate(Input::text(r#"<word typed="teh">the</word>"#), &mut output)?;
/// assert_eq!(output, b"<word typed=\"teh\" distance=\"2\">the</word>\n");
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Annotator {
    annotate: Stylesheet,
    /// The function that gives each pair its value, with its stylesheet.
    measure: (Stylesheet, RoutineId),
    /// `None` for a function of the user's.
    strategy: Option<Strategy>,
    select: String,
    left: String,
    right: String,
    name: String,
    max: Option<usize>,
    weights: Option<[u32; 3]>,
    settings: Settings,
}

impl Annotator {
    /// Computes the distance by one of the built-in strategies.
    pub fn new(strategy: Strategy) -> Result<Self> {
        let stylesheet = Stylesheet::compile(Input::uri(format!("tailfold:{strategy}.xsl")), &Settings::new())?;
        Ok(Self { strategy: Some(strategy), ..Self::with_function(&stylesheet, strategy.name())? })
    }

    /// Takes the value from an `xsl:function` of two strings, which gives at most one atomic value.
    ///
    /// Its name is written as in the stylesheet, as `Q{uri}local`, or as the local part alone if that is enough.
    pub fn with_function(stylesheet: &Stylesheet, name: &str) -> Result<Self> {
        Ok(Self {
            measure: (stylesheet.clone(), stylesheet.function(name, 2)?),
            annotate: Stylesheet::compile(Input::uri("tailfold:annotate.xsl"), &Settings::new())?,
            strategy: None,
            select: "//*:pair".to_owned(),
            left: "*[1]".to_owned(),
            right: "*[2]".to_owned(),
            name: "distance".to_owned(),
            max: None,
            weights: None,
            settings: stylesheet.settings.clone(),
        })
    }

    /// Sets the expression that selects the pairs, in place of `//*:pair`. It must select elements, and at least one.
    pub fn select(self, expression: impl Into<String>) -> Self {
        Self { select: expression.into(), ..self }
    }

    /// Sets the expression for a pair's first string, in place of `*[1]`. If it gives nothing, there is no distance.
    pub fn left(self, expression: impl Into<String>) -> Self {
        Self { left: expression.into(), ..self }
    }

    /// Sets the expression for a pair's second string, in place of `*[2]`.
    pub fn right(self, expression: impl Into<String>) -> Self {
        Self { right: expression.into(), ..self }
    }

    /// Sets the attribute's name, in place of `distance`. A pair loses any attribute that already has this name.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Gives no attribute to a pair whose distance is above `max`.
    pub fn max(self, max: usize) -> Self {
        Self { max: Some(max), ..self }
    }

    /// Sets the cost of each kind of edit. Only a built-in strategy can take weights.
    pub fn weights(self, insert: u32, delete: u32, substitute: u32) -> Self {
        Self { weights: Some([insert, delete, substitute]), ..self }
    }

    /// Replaces the settings.
    pub fn settings(self, settings: &Settings) -> Self {
        Self { settings: settings.clone(), ..self }
    }

    /// Reads a document, and writes it with its distances. If that fails, a part may have been written.
    pub fn annotate(&self, input: Input, mut destination: impl io::Write) -> Result<()> {
        // The DOCTYPE is written back, so its defaults need not be.
        let options =
            ReadOptions { attribute_defaults: false, keep_ignorable_space: true, ..self.settings.document_options() };
        let input = input.fetched(&self.settings)?;
        let marked_encoding = input.marked_encoding();
        let document = input.read(options, &self.settings)?;
        let parameters = self.parameters(&document)?;
        let run = self.annotate.run().settings(&self.settings).document(&Document(document.clone()));
        let run = parameters.into_iter().fold(run, |run, (name, value)| run.parameter(name, Value(value)));
        let mut output = OutputOptions::like(document.tree());
        if let Some(encoding) = marked_encoding {
            output.set("encoding", encoding)?;
            output.set("byte-order-mark", "yes")?;
        }
        run.invocation()?.write(Delivery::Bytes, &output, &mut destination).map_err(refusal_as_limit)
    }

    fn parameters(&self, document: &Node) -> Result<[(&'static str, Sequence); 6]> {
        let namespaces = document.document_element().map(|root| root.namespaces().clone()).unwrap_or_default();
        let prefixed = namespaces.iter().filter(|(prefix, _)| !prefix.is_empty());
        let compiler = prefixed.fold(XPath::builder(), |compiler, (prefix, uri)| compiler.namespace(prefix, uri));
        let compiler = compiler.base_path(".");
        Ok([
            ("name", Atomic::QName(self.attribute_name(&namespaces)?).into()),
            ("left", side(&compiler, "--left", &self.left)?),
            ("right", side(&compiler, "--right", &self.right)?),
            ("measure", self.measure(document)?),
            ("max", self.max.into()),
            ("pairs", self.pairs(compiler, document)?),
        ])
    }

    fn attribute_name(&self, namespaces: &Namespaces) -> Result<QName> {
        let name = names::resolved(&self.name, namespaces)?;
        if name.is("", "xmlns") || name.uri() == ns::XMLNS {
            return Err(Error::new(ErrorKind::Usage, format!("{name} is reserved for declaring namespaces")));
        }
        Ok(name)
    }

    fn measure(&self, document: &Node) -> Result<Sequence> {
        let mut parameters = Vec::new();
        if self.strategy.is_some() {
            let weights = self.weights.into_iter().flatten().map(|weight| i64::from(weight).into());
            parameters.extend(["insert", "delete", "substitute"].map(strategy::declared).into_iter().zip(weights));
            parameters.push((strategy::declared("cut-off"), self.max.into()));
        } else if self.weights.is_some() {
            return Err(Error::new(ErrorKind::Usage, "weights apply to the built-in strategies, not to a function"));
        }
        let (stylesheet, function) = &self.measure;
        Ok(function_item(stylesheet.instance(Some(document.clone().into()), parameters)?, *function).into())
    }

    fn pairs(&self, compiler: XPathBuilder, document: &Node) -> Result<Sequence> {
        let select = compiler.name("--select").compile(&self.select)?;
        let pairs = select.run().context(Document(document.clone())).settings(&self.settings).evaluate()?.0;
        let is_pair =
            |node: &Node| node.kind() == NodeKind::Element && node.tree().serial() == document.tree().serial();
        if let Some(other) = pairs.iter().find(|item| !item.as_node().is_some_and(is_pair)) {
            let message =
                format!("{} selects {}, which is not an element of the document", self.select, other.describe());
            return Err(Error::dynamic("XPTY0004", message)
                .with_help("select the elements to annotate, and reach their strings with --left and --right"));
        }
        if pairs.is_empty() {
            let message = format!("{} selects no pair; the document's elements are {}", self.select, census(document)?);
            return Err(Error::new(ErrorKind::Dynamic, message)
                .with_help("choose the pairs with --select; //*:name matches a name in any namespace"));
        }
        Ok(pairs)
    }
}

/// The expression for one of a pair's strings, as a function of the pair.
fn side(compiler: &XPathBuilder, name: &str, expression: &str) -> Result<Sequence> {
    Ok(compiler.clone().name(name).compile_string_function(expression)?.into())
}

/// The first few element names of a document, with how often each occurs.
fn census(document: &Node) -> Result<String> {
    let names = XPath::compile("//* ! (name() || (namespace-uri()[.] ! (' in ' || .)))")?;
    let mut counts: Vec<(String, usize)> = Vec::new();
    let mut rest = "";
    for name in names.run().context(Document(document.clone())).evaluate()?.strings()? {
        match counts.iter().position(|(known, _)| *known == name) {
            Some(index) => counts[index].1 += 1,
            None if counts.len() < LISTED_NAMES => counts.push((name, 1)),
            None => rest = " and others",
        }
    }
    Ok(counts.iter().map(|(name, count)| format!("{name} ({count})")).collect::<Vec<_>>().join(", ") + rest)
}

/// A stylesheet can raise only dynamic errors, but the naive strategy's refusal is a limit.
fn refusal_as_limit(error: Error) -> Error {
    if error.name() != Some(&strategy::declared("too-many-calls")) {
        return error;
    }
    error.with_kind(ErrorKind::Limit).with_help("choose one of those with --strategy")
}
