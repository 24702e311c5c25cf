//! The settings that messages name, as each [`Interface`] spells them. No other string of the library holds a flag.

use std::fmt;

use super::Interface;

/// Something that a user can set. It prints as the interface of the process spells it.
#[derive(Clone, Copy)]
pub struct Setting {
    command: &'static str,
    rust: &'static str,
    python: &'static str,
}

/// Marks the place of the value, in a spelling that does not have it at the end.
const VALUE: &str = "{}";

impl Setting {
    fn spelling(self, interface: Interface) -> &'static str {
        match interface {
            Interface::Command => self.command,
            Interface::Rust => self.rust,
            Interface::Python => self.python,
        }
    }

    /// Its name alone, as what stands for the file in the place of an error.
    pub fn name(self) -> &'static str {
        self.spelling(Interface::current()).trim_start_matches('.').trim_end_matches(['(', ')', '='])
    }

    /// The setting with a string for its value.
    pub fn with_text(self, text: &str) -> String {
        let interface = Interface::current();
        match interface {
            // A shell would expand the braces of a name such as `Q{uri}local`.
            Interface::Command if text.contains('{') => self.with(interface, format_args!("'{text}'")),
            Interface::Command => self.with(interface, text),
            Interface::Rust | Interface::Python => self.with(interface, format_args!("{text:?}")),
        }
    }

    /// The setting with a number for its value.
    pub fn with_number(self, number: f64) -> String {
        self.with(Interface::current(), number)
    }

    /// What goes before a space and a value, for a page that chooses the value itself.
    pub fn before_value(self) -> String {
        match Interface::current() {
            Interface::Command => self.command.to_owned(),
            Interface::Rust | Interface::Python => format!("{} =", self.name()),
        }
    }

    fn with(self, interface: Interface, value: impl fmt::Display) -> String {
        let spelling = self.spelling(interface);
        match (spelling.split_once(VALUE), interface) {
            (Some((before, after)), _) => format!("{before}{value}{after}"),
            (None, Interface::Command) => format!("{spelling} {value}"),
            (None, Interface::Rust) => format!("{}({value})", spelling.trim_end_matches("()")),
            (None, Interface::Python) => format!("{spelling}{value}"),
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.spelling(Interface::current()))
    }
}

macro_rules! settings {
    ($($name:ident: $command:literal, $rust:literal, $python:literal;)*) => {
        $(pub const $name: Setting = Setting { command: $command, rust: $rust, python: $python };)*
    };
}

// The command, Rust, Python. A method that several types have is written without one. Tests read these rows, and
// look for each flag, method and keyword in its interface.
settings! {
    // Limits.
    TIMEOUT: "--timeout", "Settings::timeout", "timeout=";
    MAX_MEMORY: "--max-memory", "Settings::max_memory", "max_memory=";
    MAX_DEPTH: "--maxdepth", "Settings::max_depth", "max_depth=";
    MAX_NESTING: "--max-nesting", ".max_nesting()", "max_nesting=";
    MAX_EXPANSION: "--max-expansion", "Settings::max_expansion", "max_expansion=";
    FIXED_STACK: "--fixed-stack", "Settings::fixed_stack", "fixed_stack=";
    THREADS: "--threads", ".threads()", "threads=";

    // Reading.
    ENCODING: "--encoding", "Input::encoding", "encoding=";
    TABLE_ENCODING: "--encoding", "Table::encoding", "encoding=";
    SEPARATOR: "--separator", "Table::separator", "separator=";
    LOAD_EXTERNAL: "--load-external", "Settings::load_external(true)", "load_external=True";
    AS_XML: "--input-format xml", "Input::format(InputFormat::Xml)", "input_format=\"xml\"";
    AS_HTML: "--input-format html", "Input::format(InputFormat::Html)", "input_format=\"html\"";
    AS_JSON: "--input-format json", "Input::format(InputFormat::Json)", "input_format=\"json\"";
    ANY_WAY_AS_HTML: "--html or --input-format html", "Input::format(InputFormat::Html)", "input_format=\"html\"";
    READERS_OF_ANY_FORMAT: "run and xpath", "Value::read and Transform::input", "Stylesheet.run() and xpath()";
    REWRITING: "tailfold xpath / FILE", "Value::read and Item::serialize", "str(Document(path))";

    // Stylesheets.
    PARAMETER: "--param or --stringparam", "Transform::parameter", "params=";
    TEMPLATE: "--template", "Transform::template", "template=";
    PACKAGE: "--package", ".package()", "packages=";
    OUTPUT: "-o", "FileSet::add_over_input", "output=";
    XSLT1: "--xslt1", "StylesheetBuilder::xslt1(true)", "xslt1=True";
    RUN_AS_XSLT1: "run --xslt1", "a run with StylesheetBuilder::xslt1(true)", "a run with xslt1=True";
    ENTRY_TEMPLATE: "--template", "StylesheetBuilder::check(.., &[{}])", "templates=[{}]";
    ENTRY_MODE: "--mode", "StylesheetBuilder::check(.., &[{}])", "modes=[{}]";

    // Comparing text.
    MAX: "--max", "Options::max", "max=";
    NORMALIZE: "--normalize", "Options::normalize(true)", "normalize=True";
    NORMALIZE_SPACE: "--normalize-space", "Options::normalize_space(true)", "normalize_space=True";
    STRATEGY: "--strategy", "Annotator::new", "strategy=";

    // Records.
    SELECT: "--select", ".select()", "select=";
    NAMESPACE: "--ns", ".namespace()", "namespaces=";
    DEFAULT_NAMESPACE: "--ns '' URI", ".namespace(\"\", URI)", "namespaces={\"\": URI}";
    LEFT: "--left", ".left()", "left=";
    RIGHT: "--right", ".right()", "right=";
    KEY: "--key", "the key of Annotation::with", "key=";
    NAME: "--name", ".name()", "name=";
    NAMES: "--name", "Annotator::names", "name=";

    // Linking and clustering.
    ON: "--on", "Linker::on", "on=";
    BLOCK: "--block", "Linker::block", "block=";
    ID: "--id", "Linker::id", "id=";
    SELECT_RIGHT: "--select-right", "Linker::select_right", "select_right=";
    TWO_NAMES: "FIELD=FIELD", "a field's second name", "a field's second name";
    MIN_SIMILARITY: "--min-similarity", "Linker::min_similarity", "min_similarity=";
    LIMIT: "--limit", "Linker::limit", "limit=";
    ONE_TO_ONE: "--one-to-one", "Linker::one_to_one", "one_to_one=True";
    CLUSTER_ON: "--on", "the field of Clustering::new", "on=";
    THRESHOLD: "--threshold", "the threshold of Clustering::new", "threshold=";

    // The laboratory.
    IMPORT: "--import", "Designs::import", "imports=";
    DESIGN: "--design", "Designs::expression", "designs=";
    DESIGN_TEMPLATE: "--template", "Designs::template", "templates=";
    DESIGN_INPUT: "--input", "Designs::input", "input=";
}
