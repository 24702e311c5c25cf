//! Every element of XSLT 3.0, with the attributes and the children that it may have.

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use Placement::{Both, Declaration, Instruction, Other};

/// Where an element may stand, besides in the elements that list it as a child.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    Declaration,
    Instruction,
    Both,
    Other,
}

pub struct Definition {
    pub name: &'static str,
    place: Placement,
    pub attributes: Vec<AttributeDefinition>,
    children: Vec<&'static str>,
    holds_instructions: bool,
    holds_declarations: bool,
}

pub struct AttributeDefinition {
    pub name: &'static str,
    pub is_required: bool,
    /// The tokens that it may hold, with `|` between them; empty if its reader checks it.
    pub values: &'static str,
}

/// In the attributes, `!` marks one that is required, `?` a boolean, and `=` lists the values.
/// In the children, `*` is a sequence constructor, `#declarations` the top level, and `#text` text alone.
#[rustfmt::skip]
const ELEMENTS: &[(&str, Placement, &str, &str)] = &[
    ("accept", Other, "component!=template|function|attribute-set|variable|mode|* names! \
        visibility!=public|private|final|abstract|hidden", ""),
    ("accumulator", Declaration, "name! initial-value! as streamable?", "accumulator-rule"),
    ("accumulator-rule", Other, "match! phase=start|end select", "*"),
    ("analyze-string", Instruction, "select! regex! flags", "matching-substring non-matching-substring fallback"),
    ("apply-imports", Instruction, "", "with-param"),
    ("apply-templates", Instruction, "select mode", "sort with-param"),
    ("assert", Instruction, "test! select error-code", "*"),
    ("attribute", Instruction, "name! namespace select separator type validation=strict|lax|preserve|strip", "*"),
    ("attribute-set", Declaration, "name! use-attribute-sets visibility=public|private|final|abstract streamable?",
        "attribute"),
    ("break", Instruction, "select", "*"),
    ("call-template", Instruction, "name!", "with-param"),
    ("catch", Other, "errors select", "*"),
    ("character-map", Declaration, "name! use-character-maps", "output-character"),
    ("choose", Instruction, "", "when otherwise"),
    ("comment", Instruction, "select", "*"),
    ("context-item", Other, "as use=required|optional|absent", ""),
    ("copy", Instruction, "select copy-namespaces? inherit-namespaces? use-attribute-sets type \
        validation=strict|lax|preserve|strip", "*"),
    ("copy-of", Instruction, "select! copy-accumulators? copy-namespaces? type validation=strict|lax|preserve|strip",
        ""),
    ("decimal-format", Declaration, "name decimal-separator grouping-separator infinity minus-sign exponent-separator \
        NaN percent per-mille zero-digit digit pattern-separator", ""),
    ("document", Instruction, "type validation=strict|lax|preserve|strip", "*"),
    ("element", Instruction, "name! namespace inherit-namespaces? use-attribute-sets type \
        validation=strict|lax|preserve|strip", "*"),
    ("evaluate", Instruction, "xpath! as base-uri with-params context-item namespace-context schema-aware",
        "with-param fallback"),
    ("expose", Other, "component!=template|function|attribute-set|variable|mode|* names! \
        visibility!=public|private|final|abstract", ""),
    ("fallback", Instruction, "", "*"),
    ("for-each", Instruction, "select!", "sort *"),
    ("for-each-group", Instruction, "select! group-by group-adjacent group-starting-with group-ending-with composite? \
        collation", "sort *"),
    ("fork", Instruction, "", "fallback sequence for-each-group"),
    ("function", Declaration, "name! as visibility=public|private|final|abstract streamability override? \
        override-extension-function? new-each-time=yes|true|1|no|false|0|maybe cache?", "param *"),
    ("global-context-item", Declaration, "as use=required|optional|absent", ""),
    ("if", Instruction, "test!", "*"),
    ("import", Declaration, "href!", ""),
    ("import-schema", Declaration, "namespace schema-location", "*"),
    ("include", Declaration, "href!", ""),
    ("iterate", Instruction, "select!", "param on-completion *"),
    ("key", Declaration, "name! match! use composite? collation", "*"),
    ("map", Instruction, "", "*"),
    ("map-entry", Instruction, "key! select", "*"),
    ("matching-substring", Other, "", "*"),
    ("merge", Instruction, "", "merge-source merge-action fallback"),
    ("merge-action", Other, "", "*"),
    ("merge-key", Other, "select lang order collation case-order data-type", "*"),
    ("merge-source", Other, "name for-each-item for-each-source select! streamable? use-accumulators \
        sort-before-merge? type validation=strict|lax|preserve|strip", "merge-key"),
    ("message", Instruction, "select terminate error-code", "*"),
    ("mode", Declaration, "name streamable? use-accumulators \
        on-no-match=deep-copy|shallow-copy|deep-skip|shallow-skip|text-only-copy|fail on-multiple-match=use-last|fail \
        warning-on-no-match? warning-on-multiple-match? typed=yes|true|1|no|false|0|strict|lax|unspecified \
        visibility=public|private|final", ""),
    ("namespace", Instruction, "name! select", "*"),
    ("namespace-alias", Declaration, "stylesheet-prefix! result-prefix!", ""),
    ("next-iteration", Instruction, "", "with-param"),
    ("next-match", Instruction, "", "with-param fallback"),
    ("non-matching-substring", Other, "", "*"),
    ("number", Instruction, "value select level=single|multiple|any count from format lang letter-value ordinal \
        start-at grouping-separator grouping-size", ""),
    ("on-completion", Other, "select", "*"),
    ("on-empty", Instruction, "select", "*"),
    ("on-non-empty", Instruction, "select", "*"),
    ("otherwise", Other, "", "*"),
    ("output", Declaration, "name method allow-duplicate-names? build-tree? byte-order-mark? cdata-section-elements \
        doctype-public doctype-system encoding escape-uri-attributes? html-version include-content-type? indent? \
        item-separator json-node-output-method media-type normalization-form omit-xml-declaration? parameter-document \
        standalone=yes|true|1|no|false|0|omit suppress-indentation undeclare-prefixes? use-character-maps version", ""),
    ("output-character", Other, "character! string!", ""),
    ("override", Other, "", "template function variable param attribute-set"),
    ("package", Other, "id name package-version version! input-type-annotations=preserve|strip|unspecified \
        declared-modes?", "expose #declarations"),
    ("param", Declaration, "name! select as required? tunnel? static?", "*"),
    ("perform-sort", Instruction, "select", "sort *"),
    ("preserve-space", Declaration, "elements!", ""),
    ("processing-instruction", Instruction, "name! select", "*"),
    ("result-document", Instruction, "format href type validation=strict|lax|preserve|strip method \
        allow-duplicate-names build-tree byte-order-mark cdata-section-elements doctype-public doctype-system encoding \
        escape-uri-attributes html-version include-content-type indent item-separator json-node-output-method \
        media-type normalization-form omit-xml-declaration parameter-document standalone suppress-indentation \
        undeclare-prefixes use-character-maps output-version", "*"),
    ("sequence", Instruction, "select", "*"),
    ("sort", Other, "select lang order collation stable case-order data-type", "*"),
    ("source-document", Instruction, "href! streamable? use-accumulators type validation=strict|lax|preserve|strip",
        "*"),
    ("strip-space", Declaration, "elements!", ""),
    ("stylesheet", Other, "id version! input-type-annotations=preserve|strip|unspecified", "#declarations"),
    ("template", Declaration, "match name priority mode as visibility=public|private|final|abstract",
        "context-item param *"),
    ("text", Instruction, "disable-output-escaping?", "#text"),
    ("transform", Other, "id version! input-type-annotations=preserve|strip|unspecified", "#declarations"),
    ("try", Instruction, "select rollback-output?", "catch *"),
    ("use-package", Declaration, "name! package-version", "accept override"),
    ("value-of", Instruction, "select separator disable-output-escaping?", "*"),
    ("variable", Both, "name! select as static? visibility=public|private|final|abstract", "*"),
    ("when", Other, "test!", "*"),
    ("where-populated", Instruction, "", "*"),
    ("with-param", Other, "name! select as tunnel?", "*"),
    // EXSLT's.
    ("exsl:document", Instruction, "href! method output-version encoding omit-xml-declaration standalone \
        doctype-public doctype-system cdata-section-elements indent media-type append", "*"),
    ("func:function", Declaration, "name!", "param *"),
    ("func:result", Instruction, "select", "*"),
    // Xalan's.
    ("redirect:close", Instruction, "file select", "*"),
    ("redirect:open", Instruction, "file select append mkdirs", "*"),
    ("redirect:write", Instruction, "file select href append mkdirs method output-version encoding \
        omit-xml-declaration standalone doctype-public doctype-system indent", "*"),
];

/// Those of any XSLT element, and in the XSLT namespace of any other.
const STANDARD_ATTRIBUTES: &str = "default-collation default-mode default-validation=preserve|strip|strict \
    exclude-result-prefixes expand-text? extension-element-prefixes use-when version xpath-default-namespace";

/// Those that a literal result element may have in the XSLT namespace.
const LITERAL_ATTRIBUTES: &str = "inherit-namespaces? use-attribute-sets type validation=strict|lax|preserve|strip";

static PLACES: LazyLock<FxHashMap<&str, usize>> = LazyLock::new(|| ELEMENTS.iter().map(|row| row.0).zip(0..).collect());

/// Each is read from its row when it is first needed.
static DEFINITIONS: [OnceLock<Definition>; ELEMENTS.len()] = [const { OnceLock::new() }; ELEMENTS.len()];

/// A literal result element, or an extension instruction.
pub static LITERAL: LazyLock<Definition> =
    LazyLock::new(|| Definition::new(("", Instruction, LITERAL_ATTRIBUTES, "*")));

/// The XSLT element with this local name.
pub fn definition(name: &str) -> Option<&'static Definition> {
    let place = *PLACES.get(name)?;
    Some(DEFINITIONS[place].get_or_init(|| Definition::new(ELEMENTS[place])))
}

/// Those of XSLT itself.
pub fn definitions() -> impl Iterator<Item = &'static Definition> {
    ELEMENTS.iter().filter(|row| !row.0.contains(':')).filter_map(|row| definition(row.0))
}

impl Definition {
    fn new((name, place, attributes, children): (&'static str, Placement, &'static str, &'static str)) -> Self {
        let attributes = attributes.split_ascii_whitespace().chain(STANDARD_ATTRIBUTES.split_ascii_whitespace());
        let attributes = attributes.map(AttributeDefinition::new).collect();
        let children: Vec<_> = children.split_ascii_whitespace().collect();
        let (holds_instructions, holds_declarations) = (children.contains(&"*"), children.contains(&"#declarations"));
        Self { name, place, attributes, children, holds_instructions, holds_declarations }
    }

    pub fn is_literal(&self) -> bool {
        self.name.is_empty()
    }

    pub fn attribute(&self, name: &str) -> Option<&AttributeDefinition> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    /// Those other than the standard attributes.
    pub fn own_attributes(&self) -> &[AttributeDefinition] {
        &self.attributes[..self.attributes.len() - STANDARD_ATTRIBUTES.split_ascii_whitespace().count()]
    }

    pub fn is_empty(&self) -> bool {
        self.children.is_empty()
    }

    pub fn holds_instructions(&self) -> bool {
        self.holds_instructions
    }

    pub fn holds_declarations(&self) -> bool {
        self.holds_declarations
    }

    pub fn holds_text(&self) -> bool {
        self.holds_instructions() || self.children.contains(&"#text")
    }

    pub fn is_instruction(&self) -> bool {
        matches!(self.place, Instruction | Both)
    }

    pub fn admits(&self, child: &Self) -> bool {
        (child.is_instruction() && self.holds_instructions())
            || (matches!(child.place, Declaration | Both) && self.holds_declarations())
            || self.children.contains(&child.name)
    }
}

impl AttributeDefinition {
    fn new(entry: &'static str) -> Self {
        let (name, values) = match entry.strip_suffix('?') {
            Some(name) => (name, "yes|no|true|false|1|0"),
            None => entry.split_once('=').unwrap_or((entry, "")),
        };
        Self { name: name.trim_end_matches('!'), is_required: name.ends_with('!'), values }
    }

    pub fn admits(&self, value: &str) -> bool {
        self.values.is_empty() || self.values.split('|').any(|allowed| allowed == value)
    }
}
