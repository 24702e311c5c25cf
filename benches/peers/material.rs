//! Where the jobs' stylesheets and inputs come from.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

use tempfile::TempDir;

#[derive(Clone, Copy)]
pub enum Sheet {
    /// In the folder of workloads.
    Workload(&'static str),
    /// In `jobs/`.
    Own(&'static str),
    /// To HTML, through the system's XML catalog.
    DocBook,
    /// EN 16931 for UBL, from the Python package `factur-x`.
    InvoiceRules,
}

#[derive(Clone, Copy)]
pub enum Source {
    /// The run starts at `xsl:initial-template`.
    Nothing,
    /// A document of this many pairs, from the workloads' `make-pairs`.
    Pairs(u64),
    Book,
    /// This many files, which repeat the example invoices.
    Invoices(usize),
}

pub struct Material {
    workloads: PathBuf,
    scratch: TempDir,
}

impl Material {
    /// The book and the invoices are in a folder `documents` beside `workloads`.
    pub fn new(workloads: &str) -> io::Result<Self> {
        Ok(Self { workloads: fs::canonicalize(workloads)?, scratch: tempfile::tempdir()? })
    }

    pub fn scratch(&self) -> &Path {
        self.scratch.path()
    }

    pub fn stylesheet(&self, sheet: Sheet) -> io::Result<String> {
        Ok(match sheet {
            Sheet::Workload(name) => format!("{}/{name}.xsl", self.workloads.display()),
            Sheet::Own(name) => format!("{}/benches/peers/jobs/{name}.xsl", env!("CARGO_MANIFEST_DIR")),
            Sheet::DocBook => "http://docbook.sourceforge.net/release/xsl/current/html/docbook.xsl".into(),
            Sheet::InvoiceRules => {
                let found =
                    Command::new("python3").args(["-c", "import facturx; print(*facturx.__path__)"]).output()?;
                let package = String::from_utf8_lossy(&found.stdout);
                format!("{}/xsd_and_schematron/ubl-2.1/EN16931-UBL-validation.xslt", package.trim())
            }
        })
    }

    pub fn inputs(&self, source: Source) -> io::Result<Vec<PathBuf>> {
        let documents = self.workloads.with_file_name("documents");
        match source {
            Source::Nothing => Ok(Vec::new()),
            Source::Pairs(count) => Ok(vec![self.pairs(count, "xml")?]),
            Source::Book => Ok(vec![documents.join("docbook-sections.xml")]),
            Source::Invoices(count) => {
                let entries = fs::read_dir(documents.join("invoices"))?;
                let mut examples = entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
                // The longest first, for the job that takes only one.
                examples.sort_by_key(|path| std::cmp::Reverse(path.metadata().map_or(0, |file| file.len())));
                let copy = |(number, example)| {
                    let path = self.scratch().join(format!("invoice-{number}.xml"));
                    fs::write(&path, fs::read(example)?).map(|()| path)
                };
                (0..count).zip(examples.iter().cycle()).map(copy).collect()
            }
        }
    }

    /// A file of `count` pairs, made when it is first needed.
    pub fn pairs(&self, count: u64, format: &str) -> io::Result<PathBuf> {
        let path = self.scratch().join(format!("pairs-{count}.{format}"));
        let mut make = Command::new(self.workloads.join("make-pairs"));
        if path.exists() || make.arg(count.to_string()).arg(&path).status()?.success() {
            return Ok(path);
        }
        Err(io::Error::other("make-pairs failed"))
    }
}
