//! What is timed. To add a job, add a row.

use Source::{Nothing, Pairs};

pub struct Job {
    pub name: &'static str,
    /// A file in the folder of workloads.
    pub stylesheet: &'static str,
    /// The stylesheet's parameter `n`.
    pub size: Option<u64>,
    pub source: Source,
    /// Whether it is XSLT 1.0, which xsltproc can run.
    pub is_version_1: bool,
}

#[derive(Clone, Copy)]
pub enum Source {
    /// The run starts at `xsl:initial-template`.
    Nothing,
    /// A document of this many pairs, from the workloads' `make-pairs`.
    Pairs(u64),
}

const fn job(name: &'static str, stylesheet: &'static str, size: Option<u64>, source: Source) -> Job {
    Job { name, stylesheet, size, source, is_version_1: false }
}

const fn version_1(job: Job) -> Job {
    Job { is_version_1: true, ..job }
}

pub const JOBS: &[Job] = &[
    job("naive-10", "naive.xsl", Some(10), Nothing),
    job("iterate-2000", "iterate.xsl", Some(2000), Nothing),
    job("row-1000", "row.xsl", Some(1000), Nothing),
    job("fold-300", "fold.xsl", Some(300), Nothing),
    job("depth-tail", "depth-tail.xsl", None, Nothing),
    job("depth-mutual", "depth-mutual.xsl", None, Nothing),
    job("depth-nontail", "depth-nontail.xsl", None, Nothing),
    version_1(job("depth-template", "depth-template.xsl", None, Pairs(1))),
    job("annotate-1000", "annotate-2007.xsl", None, Pairs(1000)),
    version_1(job("doc-identity", "doc-identity.xsl", None, Pairs(100_000))),
    version_1(job("doc-keys", "doc-keys.xsl", None, Pairs(100_000))),
];
