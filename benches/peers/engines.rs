//! How each engine is started.

use std::path::PathBuf;
use std::process::Command;

const TAILFOLD: &str = env!("CARGO_BIN_EXE_tailfold");
const DEBIAN_SAXON_JAR: &str = "/usr/share/java/Saxon-HE.jar";
const WARM_SAXON_C: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/warm/saxonc.py");
const WARM_SAXON_JVM: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/warm/Saxon.java");

/// SaxonC has no command of its own. It takes the stylesheet, then an input or `NAME=INTEGER`.
const SAXON_C: &str = "
import sys, saxonche
saxon = saxonche.PySaxonProcessor(license=False)
style = saxon.new_xslt30_processor().compile_stylesheet(stylesheet_file=sys.argv[1])
source = None
for word in sys.argv[2:]:
    name, _, value = word.partition('=')
    if value:
        style.set_parameter(name, saxon.make_integer_value(int(value)))
    else:
        source = word
result = style.transform_to_string(source_file=source) if source else style.call_template_returning_string(None)
sys.stdout.buffer.write(result.encode())
";

/// The class path of Saxon on the JVM, which `SAXON_JAR` may name.
fn saxon_jar() -> String {
    std::env::var("SAXON_JAR").unwrap_or_else(|_| DEBIAN_SAXON_JAR.into())
}

#[derive(Clone, Copy, PartialEq)]
pub enum Engine {
    /// On one input at a time.
    Tailfold,
    TwoThreads,
    SaxonC,
    SaxonJvm,
    WarmSaxonC,
    WarmSaxonJvm,
    Xsltproc,
}

impl Engine {
    pub fn name(self) -> &'static str {
        match self {
            Self::Tailfold => "tailfold",
            Self::TwoThreads => "two threads",
            Self::SaxonC => "SaxonC",
            Self::SaxonJvm => "Saxon JVM",
            Self::WarmSaxonC => "SaxonC, warm",
            Self::WarmSaxonJvm => "Saxon JVM, warm",
            Self::Xsltproc => "xsltproc",
        }
    }

    /// Whether it repeats the job and reports its own time, without start-up and compilation.
    pub fn is_warm(self) -> bool {
        matches!(self, Self::WarmSaxonC | Self::WarmSaxonJvm)
    }

    /// The first line of what it says about itself, or `None` if it is not installed.
    pub fn version(self) -> Option<String> {
        let jar = saxon_jar();
        let (program, arguments): (_, &[_]) = match self {
            Self::Tailfold | Self::TwoThreads => (TAILFOLD, &["--version"]),
            Self::SaxonC | Self::WarmSaxonC => {
                ("python3", &["-c", "import saxonche; print(saxonche.PySaxonProcessor().version)"])
            }
            Self::SaxonJvm | Self::WarmSaxonJvm => ("java", &["-cp", &jar, "net.sf.saxon.Version"]),
            Self::Xsltproc => ("xsltproc", &["--version"]),
        };
        let output = Command::new(program).args(arguments).output().ok().filter(|output| output.status.success())?;
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).lines().next().map(str::to_owned)
    }

    /// The program, and then its arguments.
    pub fn command(self, stylesheet: &str, inputs: &[PathBuf], parameter: Option<(&str, u64)>) -> Vec<String> {
        let jar = saxon_jar();
        let start: &[&str] = match self {
            Self::Tailfold => &[TAILFOLD, "run", "--threads=1"],
            Self::TwoThreads => &[TAILFOLD, "run", "--threads=2"],
            Self::SaxonC => &["python3", "-c", SAXON_C],
            Self::SaxonJvm => &["java", "-cp", &jar, "net.sf.saxon.Transform"],
            Self::WarmSaxonC => &["python3", WARM_SAXON_C],
            // Recursive programs overflow the default stack.
            Self::WarmSaxonJvm => &["java", "-Xss1g", "-cp", &jar, WARM_SAXON_JVM],
            Self::Xsltproc => &["xsltproc", "--nonet"],
        };
        let mut words: Vec<String> = start.iter().map(|word| word.to_string()).collect();
        let mut inputs = inputs.iter().map(|input| input.display().to_string());
        let assignment = parameter.map(|(name, value)| format!("{name}={value}"));
        match self {
            Self::SaxonJvm => {
                let source = inputs.next().map_or("-it".to_owned(), |input| format!("-s:{input}"));
                words.extend([format!("-xsl:{stylesheet}"), source].into_iter().chain(assignment));
            }
            Self::SaxonC | Self::WarmSaxonC | Self::WarmSaxonJvm => {
                words.extend([stylesheet.to_owned()].into_iter().chain(inputs).chain(assignment));
            }
            Self::Tailfold | Self::TwoThreads | Self::Xsltproc => {
                words.extend(
                    parameter.iter().flat_map(|(name, value)| ["--param".into(), name.to_string(), value.to_string()]),
                );
                words.extend([stylesheet.to_owned()].into_iter().chain(inputs));
            }
        }
        words
    }
}
