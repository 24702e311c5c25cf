//! The main job, XML to XML, beside a Python script on lxml and RapidFuzz.

use std::{fs, io};

use super::material::{Material, Sheet};
use super::measure::{LONGEST_RUN, Process};
use super::{print_failure, print_row};

pub const JOB: &str = "stream";
const PAIRS: u64 = 1_000_000;

const PEER: &str = "
import sys
from lxml import etree
from rapidfuzz.distance import Levenshtein
tree = etree.parse(sys.argv[1])
for pair in tree.iter('pair'):
    pair.set('distance', str(Levenshtein.distance(pair[0].text, pair[1].text)))
tree.write(sys.stdout.buffer, encoding='utf-8')";

/// Pipes the pairs of `$1` ten times through the command `$0`, and counts the distances.
const TENFOLD: &str = r#"{ echo '<all>'; for _ in 1 2 3 4 5 6 7 8 9 10; do cat "$1"; done; echo '</all>'; } |
    "$0" annotate - | grep -c ' distance='"#;
/// A position needs the whole document.
const ON_THE_TREE: &str = "(//pair)[position() > 0]";

/// Prints a row for each way. Tells whether all of them ran, and wrote the same.
pub fn compare(material: &Material) -> io::Result<bool> {
    let (input, scratch) = (material.pairs(PAIRS, "xml")?.display().to_string(), material.scratch());
    let run = |engine: &str, command: &[&str]| {
        let command: Vec<String> = command.iter().map(|word| word.to_string()).collect();
        let measured = Process { command: &command, limit: LONGEST_RUN, scratch }.typical();
        measured.inspect_err(|why| print_failure(JOB, engine, why))
    };
    let tailfold = env!("CARGO_BIN_EXE_tailfold");
    let Ok(ours) = run("tailfold", &[tailfold, "annotate", &input]) else { return Ok(false) };
    print_row(JOB, "tailfold", &ours, &ours);
    let (identity, count) = (material.stylesheet(Sheet::Workload("doc-identity"))?, (10 * PAIRS).to_string());
    let copy = fs::read_to_string(&input)?;
    let mut is_sound = true;
    for (engine, command, expected) in [
        ("lxml, RapidFuzz", &["python3", "-c", PEER, &input][..], &ours.output),
        ("10x from a pipe", &["sh", "-c", TENFOLD, tailfold, &input], &count),
        ("on the tree", &[tailfold, "annotate", &input, "--select", ON_THE_TREE], &ours.output),
        ("identity", &[tailfold, "run", &identity, &input], &copy),
    ] {
        let theirs = run(engine, command).inspect(|theirs| print_row(JOB, engine, theirs, &ours));
        // The identity transform starts with an XML declaration.
        let agrees = theirs.map(|theirs| theirs.output.trim_end().ends_with(expected.trim_end()));
        if agrees == Ok(false) {
            print_failure(JOB, engine, "THE OUTPUTS DIFFER");
        }
        is_sound &= agrees == Ok(true);
    }
    Ok(is_sound)
}
