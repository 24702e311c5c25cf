//! What an element has from itself and its ancestors: the standard attributes, namespaces and base URI.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::ir::StaticContext;
use crate::model::{Collation, Collector, Namespaces, Nesting, Node, QName, Result, lexical, ns, uri};
use crate::xslt::components::RESERVED;
use crate::xslt::element::{Attribute, Element};

/// Shared by an element and its descendants until one of them changes something.
#[derive(Clone, Default)]
pub struct Inherited {
    /// The static context of expressions.
    pub static_context: Arc<StaticContext>,
    pub expands_text: bool,
    pub preserves_space: bool,
    /// `None` is the unnamed mode.
    pub default_mode: Option<QName>,
    /// The namespaces that a literal result element copies.
    pub result_namespaces: Namespaces,
    /// `xpath-default-namespace`.
    pub default_namespace: String,
    version: f64,
    namespaces: Namespaces,
    /// The URIs that are not copied, besides that of XSLT.
    excluded: Arc<FxHashSet<String>>,
    extensions: Vec<String>,
    /// In the XSLT 1.0 dialect, those of `excluded` that the outermost elements of modules have named.
    excluded_by_level: Arc<FxHashSet<String>>,
}

impl Inherited {
    /// What the root of a module starts from, unless the module is nested too deeply.
    pub(super) fn outermost(root: &Node, nesting: Nesting, xslt1: bool) -> Result<Arc<Self>> {
        nesting.check_module(root)?;
        Ok(Arc::new(Self {
            static_context: Arc::new(StaticContext { nesting, xslt1, ..StaticContext::default() }),
            ..Self::default()
        }))
    }

    pub(super) fn of(element: &Element, outer: &Arc<Self>, errors: &Collector) -> Result<Arc<Self>> {
        let (mut inherited, mut static_context) = (outer.clone(), outer.static_context.clone());
        let node = &element.node;
        if *node.namespaces() != outer.namespaces {
            Arc::make_mut(&mut inherited).enter(node.namespaces());
        }
        // Looking up a base URI takes as long as the element is deep.
        let has_base = element.attributes.iter().any(|attribute| attribute.name.is(ns::XML, "base"));
        if outer.version == 0.0 || has_base || node.entity_uri().is_some() {
            let base_uri = node.base_uri();
            if base_uri != static_context.base_uri {
                Arc::make_mut(&mut static_context).base_uri = base_uri;
            }
        }
        for attribute in &element.attributes {
            if attribute.name.is(ns::XML, "space") {
                Arc::make_mut(&mut inherited).preserves_space = attribute.value.trimmed() == "preserve";
            } else if element.defines(attribute) {
                errors.recover(Self::apply(&mut inherited, &mut static_context, element, attribute))?;
            }
        }
        // Were a module whose version is faulty taken for XSLT 1.0, some of its errors would wait for the run.
        if inherited.version == 0.0 && errors.recovers() && !static_context.xslt1 {
            Arc::make_mut(&mut inherited).version = 3.0;
        }
        if !Arc::ptr_eq(&inherited, outer) || !Arc::ptr_eq(&static_context, &outer.static_context) {
            Arc::make_mut(&mut inherited).settle(Arc::unwrap_or_clone(static_context));
        }
        Ok(inherited)
    }

    /// This context of an outermost element, with the excluded and extension namespaces of another in its level.
    pub(super) fn sharing(&self, other: &Self) -> Arc<Self> {
        let mut shared = self.clone();
        shared.exclude(other.excluded.iter().cloned());
        shared.extensions.extend(other.extensions.iter().filter(|uri| !self.is_extension(uri)).cloned());
        shared.excluded_by_level = shared.excluded.clone();
        Arc::new(shared)
    }

    /// The context of the static expressions on an element that has, or stands in, this one.
    pub(super) fn for_static_expressions(&self, element: &Element) -> Arc<Self> {
        let default_namespace = element.token("xpath-default-namespace").unwrap_or(&self.default_namespace).to_owned();
        let namespaces = element.node.namespaces().clone();
        let mut inherited = Self { version: 3.0, default_namespace, namespaces, ..Self::default() };
        inherited.settle(StaticContext { base_uri: element.node.base_uri(), ..StaticContext::default() });
        Arc::new(inherited)
    }

    fn apply(
        this: &mut Arc<Self>,
        static_context: &mut Arc<StaticContext>,
        element: &Element,
        attribute: &Attribute,
    ) -> Result<()> {
        let value = attribute.value.trimmed();
        match attribute.name.local() {
            "version" if !element.is("output") => {
                Arc::make_mut(this).version = decimal(value)
                    .ok_or_else(|| attribute.error("XTSE0110", format!("the version '{value}' is not a number")))?;
            }
            "expand-text" => Arc::make_mut(this).expands_text = attribute.is_true(),
            "xpath-default-namespace" => Arc::make_mut(this).default_namespace = value.to_owned(),
            "default-mode" if value == "#unnamed" => Arc::make_mut(this).default_mode = None,
            "default-mode" => Arc::make_mut(this).default_mode = Some(element.resolve(attribute, value)?),
            "default-collation" => Arc::make_mut(static_context).collation = collation(attribute, static_context)?,
            "exclude-result-prefixes" if value == "#all" && !static_context.xslt1 => {
                Arc::make_mut(this).exclude(element.node.namespaces().iter().map(|(_, uri)| uri.to_owned()));
            }
            "exclude-result-prefixes" => {
                Arc::make_mut(this).exclude(namespaces(element, attribute, ["XTSE0808", "XTSE0809"])?);
            }
            "extension-element-prefixes" => {
                let extensions = namespaces(element, attribute, ["XTSE1430"; 2])?;
                if let Some(uri) = extensions.iter().find(|uri| RESERVED.contains(&uri.as_str())) {
                    return Err(attribute.error("XTSE0085", format!("the namespace {uri} is reserved")));
                }
                Arc::make_mut(this).exclude(extensions.clone());
                Arc::make_mut(this).extensions.extend(extensions);
            }
            _ => {}
        }
        Ok(())
    }

    /// Works out the static context from the other fields.
    fn settle(&mut self, static_context: StaticContext) {
        let mut namespaces = self.namespaces.clone();
        namespaces.bind("", &self.default_namespace);
        let compatible = self.version < 2.0 || static_context.xslt1;
        self.static_context = Arc::new(StaticContext { namespaces, compatible, ..static_context });
    }

    /// Takes the namespaces of an inner element, at the cost of only those that differ.
    fn enter(&mut self, namespaces: &Namespaces) {
        for (prefix, uri) in namespaces.changes_from(&self.namespaces) {
            let is_excluded = uri == ns::XSL || self.excluded.contains(uri);
            self.result_namespaces.bind(prefix, if is_excluded { "" } else { uri });
        }
        self.namespaces = namespaces.clone();
    }

    fn exclude(&mut self, uris: impl IntoIterator<Item = String>) {
        Arc::make_mut(&mut self.excluded).extend(uris);
        for (prefix, _) in self.result_namespaces.clone().iter().filter(|(_, uri)| self.excluded.contains(*uri)) {
            self.result_namespaces.bind(prefix, "");
        }
    }

    /// Whether XSLT 1.0 behaviour is enabled.
    pub fn is_compatible(&self) -> bool {
        self.static_context.compatible
    }

    /// Whether the stylesheet is compiled in the XSLT 1.0 dialect.
    pub fn is_xslt1(&self) -> bool {
        self.static_context.xslt1
    }

    /// Whether forwards-compatible behaviour is enabled.
    pub fn is_forwards(&self) -> bool {
        self.version > if self.is_xslt1() { 1.1 } else { 3.0 }
    }

    pub fn is_excluded_by_level(&self, uri: &str) -> bool {
        uri == ns::XSL || self.excluded_by_level.contains(uri)
    }

    pub fn is_extension(&self, uri: &str) -> bool {
        self.extensions.iter().any(|extension| extension == uri)
    }
}

/// The value of an `xs:decimal`.
pub fn decimal(text: &str) -> Option<f64> {
    text.parse().ok().filter(|_| text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'+' | b'-')))
}

/// The first in a list of collations that is known.
fn collation(attribute: &Attribute, static_context: &StaticContext) -> Result<Collation> {
    lexical::tokens(&attribute.value.text)
        .filter_map(|reference| uri::resolve(static_context.base_uri.as_deref().unwrap_or(""), reference))
        .find_map(|uri| Collation::from_uri(&uri).ok())
        .ok_or_else(|| attribute.error("XTSE0125", format!("no collation in '{}' is known", attribute.value.text)))
}

/// The namespaces that a list of prefixes names. The codes are for an unbound prefix and an unbound `#default`.
fn namespaces(element: &Element, attribute: &Attribute, [unbound, no_default]: [&str; 2]) -> Result<Vec<String>> {
    let lookup = |token| {
        let (prefix, code) = if token == "#default" { ("", no_default) } else { (token, unbound) };
        let uri = element.node.namespaces().uri(prefix).map(str::to_owned);
        uri.ok_or_else(|| attribute.error(code, format!("no namespace is declared for {token}")))
    };
    // libxslt passes over a prefix that is not declared.
    let counts = |uri: &Result<String>| uri.is_ok() || !element.inherited.is_xslt1();
    lexical::tokens(&attribute.value.text).map(lookup).filter(counts).collect()
}
