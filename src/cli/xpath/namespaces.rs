//! What the namespaces of a document's root element mean for an expression.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use tailfold::{Error, Item, ItemKind, Settings, Value, XPath};

/// Each prefix with its URI.
pub type Bindings = BTreeMap<String, String>;

/// What a prefix is bound to before there is a document.
const STAND_IN: &str = "urn:tailfold:unknown";

/// Gives each of `$words` that is a prefix of the root element, and its URI.
const PREFIXES: &str = "/*/namespace::*[name() = $words] ! (name(), string())";

/// Gives each of `$words` that names elements in the root element's default namespace and none outside any, and its URI.
const HIDDEN_NAMES: &str = "
    for $uri in /*/namespace-uri-for-prefix('', .), $word in $words
    return let $uris := //*[local-name() = $word]/namespace-uri()
    return if ($uris = $uri and not($uris = '')) then ($word, $uri) else ()";

/// Gives each of `$words` that is declared from the start and that the root element binds otherwise, and its URI there.
const OVERRULED_PREFIXES: &str = "
    for $binding in /*/namespace::*[name() = $words]
    return let $name := name($binding) || ':a'
    return if (not($name castable as xs:QName) or namespace-uri-from-QName(xs:QName($name)) = string($binding)) then ()
    else (name($binding), string($binding))";

/// The words of an expression that may be prefixes or unprefixed names of elements. They are found without parsing, so
/// some are neither, which does no harm: each is only sought in the document.
pub struct Names<'a> {
    prefixes: Question<'a>,
    unprefixed: Question<'a>,
    /// The prefixes of names that are not those of functions.
    of_nodes: Question<'a>,
}

impl<'a> Names<'a> {
    /// `is_declared` tells whether the user has bound a prefix, or for an empty one the default namespace.
    pub fn new(expression: &'a str, is_declared: impl Fn(&str) -> bool) -> Self {
        let is_prefix = |word: &Word| word.after.starts_with(':') && !word.after.starts_with("::");
        let prefixes = words(expression).filter(is_prefix).map(|word| word.text);
        let is_marked = |before: &str| {
            let before = before.trim_end();
            before.ends_with(['$', '@', '?', '}'])
                || before.ends_with("attribute::")
                || (before.ends_with(':') && !before.ends_with("::"))
        };
        let is_element = |word: &Word| !is_marked(word.before) && !word.after.trim_start().starts_with(['(', ':']);
        let unprefixed = outside_strings(expression).flat_map(words).filter(is_element).map(|word| word.text);
        let is_call = |word: &Word| words(word.after).next().is_some_and(|local| local.after.starts_with(['(', '#']));
        let of_nodes = outside_strings(expression).flat_map(words).filter(|word| is_prefix(word) && !is_call(word));
        let of_nodes = of_nodes.map(|word| word.text).filter(|prefix| !is_declared(prefix));
        Self {
            of_nodes: Question::new(OVERRULED_PREFIXES, of_nodes.collect()),
            prefixes: Question::new(PREFIXES, prefixes.collect()),
            unprefixed: Question::new(HIDDEN_NAMES, unprefixed.filter(|_| !is_declared("")).collect()),
        }
    }

    /// What the root element binds the prefixes to.
    pub fn bindings(&self, context: &Item, settings: &Settings) -> Result<Bindings, Error> {
        self.prefixes.ask(context, settings).map(Bindings::from_iter)
    }

    /// Binds every prefix to something.
    pub fn stand_ins(&self) -> Bindings {
        self.prefixes.words.iter().map(|prefix| (prefix.to_string(), STAND_IN.to_owned())).collect()
    }

    /// Whether an error may be due to the stand-ins, as that of the unknown function `xsd:date` is.
    pub fn may_cause(&self, error: &Error) -> bool {
        let names_prefix =
            words(error.message()).any(|word| word.after.starts_with(':') && self.prefixes.words.contains(word.text));
        error.code() != Some("XPST0003") && (names_prefix || error.message().contains(STAND_IN))
    }

    /// Advice, if `result` amounts to nothing and a name is in another namespace than the document has it in.
    pub fn hint(&self, result: &Value, context: &Item, settings: &Settings) -> Option<String> {
        let is_nothing = |item: Item| {
            item.kind() == ItemKind::Atomic
                && item.string_value().is_ok_and(|it| matches!(&*it, "" | "0" | "NaN" | "false"))
        };
        if !result.iter().all(is_nothing) {
            return None;
        }
        let first = |question: &Question| {
            let (word, uri) = question.ask(context, settings).ok()?.into_iter().next()?;
            Some((word, uri.escape_debug().to_string()))
        };
        if let Some((prefix, uri)) = first(&self.of_nodes) {
            return Some(format!(
                "the prefix {prefix} keeps the meaning that it has in XPath; \
                 for the document's, pass --ns {prefix} '{uri}'"
            ));
        }
        let (name, uri) = first(&self.unprefixed)?;
        Some(format!(
            "the name {name} finds nothing, since such elements are in the default namespace; \
             write *:{name}, or pass --ns '' '{uri}'"
        ))
    }
}

/// An expression about some words, which is compiled when it is first needed.
struct Question<'a> {
    text: &'static str,
    words: BTreeSet<&'a str>,
    compiled: OnceLock<XPath>,
}

impl<'a> Question<'a> {
    fn new(text: &'static str, words: BTreeSet<&'a str>) -> Self {
        Self { text, words, compiled: OnceLock::new() }
    }

    /// Some of the words, each with a URI.
    fn ask(&self, context: &Item, settings: &Settings) -> Result<Vec<(String, String)>, Error> {
        if self.words.is_empty() || context.kind() != ItemKind::Node {
            return Ok(Vec::new());
        }
        let expression = match self.compiled.get() {
            Some(expression) => expression,
            None => XPath::builder().variable("words").compile(self.text).map(|it| self.compiled.get_or_init(|| it))?,
        };
        let run = expression.run().settings(settings).context(context.clone());
        let strings = run.variable("words", Value::from_iter(self.words.iter().copied())).evaluate()?.strings()?;
        Ok(strings.as_chunks().0.iter().cloned().map(|[word, uri]| (word, uri)).collect())
    }
}

/// What may be a name without a colon, and what stands on each side of it.
struct Word<'a> {
    before: &'a str,
    text: &'a str,
    after: &'a str,
}

fn words(text: &str) -> impl Iterator<Item = Word<'_>> {
    let starts_name = |it: char| it.is_ascii_alphabetic() || it == '_' || !it.is_ascii();
    let is_in_name = move |it: char| starts_name(it) || it.is_ascii_digit() || matches!(it, '-' | '.');
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + text[end..].find(starts_name)?;
        end = text[start..].find(|it| !is_in_name(it)).map_or(text.len(), |length| start + length);
        Some(Word { before: &text[..start], text: &text[start..end], after: &text[end..] })
    })
}

/// The parts of an expression between its string literals.
fn outside_strings(expression: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(expression);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let Some(start) = text.find(['\'', '"']) else { return Some(text) };
        rest = text[start + 1..].split_once(&text[start..=start]).map(|(_, after)| after);
        Some(&text[..start])
    })
}
