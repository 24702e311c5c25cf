//! What is timed. To add a job, add a row.

use crate::engines::Engine::{self, SaxonC, SaxonJvm, WarmSaxonC, WarmSaxonJvm, Xsltproc};
use crate::material::Sheet::{self, DocBook, InvoiceRules, Own, Workload};
use crate::material::Source::{self, Book, Invoices, Nothing, Pairs};

pub struct Job {
    pub name: String,
    pub stylesheet: Sheet,
    /// The name and the value of a parameter.
    pub parameter: Option<(&'static str, u64)>,
    pub source: Source,
    /// A peer is not waited for long after one before it would have finished.
    pub peers: &'static [Engine],
}

const COLD: &[Engine] = &[SaxonJvm, SaxonC];
const WARM: &[Engine] = &[WarmSaxonJvm, WarmSaxonC];
/// For XSLT 1.0.
const ALL: &[Engine] = &[WarmSaxonJvm, WarmSaxonC, Xsltproc];

/// The start of the names of the jobs whose ratios make the geometric mean.
pub const DOCUMENTS: &str = "doc-";

pub fn all() -> Vec<Job> {
    let job =
        |name: &str, stylesheet, source, peers| Job { name: name.into(), stylesheet, parameter: None, source, peers };
    let sized = |name, size| Job {
        parameter: Some(("n", size)),
        ..job(&format!("{name}-{size}"), Workload(name), Nothing, COLD)
    };
    let on_pairs = |name, stylesheet, count: u64, peers| {
        job(&format!("{name}-{}k", count / 1000), stylesheet, Pairs(count), peers)
    };
    let mut jobs = vec![sized("naive", 10), sized("iterate", 2000), sized("row", 1000), sized("fold", 300)];
    jobs.extend(["depth-tail", "depth-mutual", "depth-nontail"].map(|name| job(name, Workload(name), Nothing, COLD)));
    jobs.push(job("depth-template", Workload("depth-template"), Pairs(1), &[SaxonJvm, SaxonC, Xsltproc]));
    jobs.push(on_pairs("annotate", Workload("annotate-2007"), 1000, COLD));
    for (name, peers) in [("doc-identity", ALL), ("doc-table", ALL), ("doc-keys", ALL), ("doc-words", WARM)] {
        jobs.extend([10_000, 100_000, 1_000_000].map(|count| on_pairs(name, Workload(name), count, peers)));
    }
    jobs.extend([
        on_pairs("doc-join", Own("join"), 2000, ALL),
        on_pairs("doc-search", Own("search"), 100_000, ALL),
        on_pairs("doc-positions", Own("positions"), 10_000, ALL),
        on_pairs("doc-number", Own("number"), 10_000, ALL),
        on_pairs("doc-trees", Own("trees"), 100_000, WARM),
        on_pairs("doc-csv", Own("csv"), 100_000, WARM),
        job("doc-invoices-1000", InvoiceRules, Invoices(1000), WARM),
        job("cold-invoice", InvoiceRules, Invoices(1), COLD),
        Job { parameter: Some(("generate.consistent.ids", 1)), ..job("cold-docbook", DocBook, Book, &[Xsltproc]) },
        job("threads", InvoiceRules, Invoices(1000), &[Engine::TwoThreads]),
    ]);
    jobs
}
