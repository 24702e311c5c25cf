//! How each engine is started.

use std::path::Path;
use std::process::Command;

use crate::jobs::Job;

const SAXON_JAR: &str = "/usr/share/java/Saxon-HE.jar";

/// SaxonC has no command of its own. Its arguments are the stylesheet, the source and `n`; the last two may be empty.
const SAXON_C: &str = "
import sys, saxonche
stylesheet, source, n = sys.argv[1:]
saxon = saxonche.PySaxonProcessor(license=False)
style = saxon.new_xslt30_processor().compile_stylesheet(stylesheet_file=stylesheet)
if n:
    style.set_parameter('n', saxon.make_integer_value(int(n)))
result = style.transform_to_string(source_file=source) if source else style.call_template_returning_string(None)
sys.stdout.buffer.write(result.encode())
";

#[derive(Clone, Copy, PartialEq)]
pub enum Engine {
    Tailfold,
    SaxonC,
    SaxonJvm,
    Xsltproc,
}

impl Engine {
    pub const PEERS: [Self; 3] = [Self::SaxonC, Self::SaxonJvm, Self::Xsltproc];

    pub fn name(self) -> &'static str {
        match self {
            Self::Tailfold => "tailfold",
            Self::SaxonC => "SaxonC",
            Self::SaxonJvm => "Saxon JVM",
            Self::Xsltproc => "xsltproc",
        }
    }

    /// The first line of what it says about itself, or `None` if it is not installed.
    pub fn version(self) -> Option<String> {
        let (program, arguments): (_, &[_]) = match self {
            Self::Tailfold => (env!("CARGO_BIN_EXE_tailfold"), &["--version"]),
            Self::SaxonC => ("python3", &["-c", "import saxonche; print(saxonche.PySaxonProcessor().version)"]),
            Self::SaxonJvm => ("java", &["-cp", SAXON_JAR, "net.sf.saxon.Version"]),
            Self::Xsltproc => ("xsltproc", &["--version"]),
        };
        let output = Command::new(program).args(arguments).output().ok().filter(|output| output.status.success())?;
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).lines().next().map(str::to_owned)
    }

    pub fn can_run(self, job: &Job) -> bool {
        self != Self::Xsltproc || job.is_version_1
    }

    /// The program, and then its arguments.
    pub fn command(self, stylesheet: &Path, source: Option<&Path>, size: Option<u64>) -> Vec<String> {
        let stylesheet = stylesheet.display().to_string();
        let source = source.map(|source| source.display().to_string());
        let size = size.map(|size| size.to_string());
        let mut words: Vec<String> = Vec::new();
        match self {
            Self::Tailfold | Self::Xsltproc => {
                let start: &[&str] =
                    if self == Self::Tailfold { &[env!("CARGO_BIN_EXE_tailfold"), "run"] } else { &["xsltproc"] };
                words.extend(start.iter().map(|word| word.to_string()));
                words.extend(size.into_iter().flat_map(|size| ["--param".into(), "n".into(), size]));
                words.extend([stylesheet].into_iter().chain(source));
            }
            Self::SaxonC => {
                words.extend(["python3", "-c", SAXON_C].map(String::from));
                words.extend([stylesheet, source.unwrap_or_default(), size.unwrap_or_default()]);
            }
            Self::SaxonJvm => {
                words.extend(["java", "-cp", SAXON_JAR, "net.sf.saxon.Transform"].map(String::from));
                words.push(format!("-xsl:{stylesheet}"));
                words.push(source.map_or("-it".to_owned(), |source| format!("-s:{source}")));
                words.extend(size.map(|size| format!("n={size}")));
            }
        }
        words
    }
}
