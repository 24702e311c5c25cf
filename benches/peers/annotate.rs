//! The main job, XML to XML, beside a Python script on lxml and RapidFuzz.

use std::time::Duration;
use std::{fs, io, thread};

use super::material::{Material, Sheet};
use super::measure::{LONGEST_RUN, Measurement, Process};
use super::{print_failure, print_row};

pub const JOB: &str = "stream";
const PAIRS: u64 = 1_000_000;
const ROUNDS: usize = 5;
/// On a virtual machine, memory that was freed a moment ago is much cheaper to use. After a pause no run has any.
const PAUSE: Duration = Duration::from_secs(4);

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

/// Prints the median run of each way. They take turns, so that a busy machine slows all alike.
/// Tells whether all of them ran, and wrote what they should.
pub fn compare(material: &Material) -> io::Result<bool> {
    let (input, scratch) = (material.pairs(PAIRS, "xml")?.display().to_string(), material.scratch());
    let (tailfold, identity) = (env!("CARGO_BIN_EXE_tailfold"), material.stylesheet(Sheet::Workload("doc-identity"))?);
    let (count, copy) = ((10 * PAIRS).to_string(), fs::read_to_string(&input)?);
    // Each with what it should write, unless that is what the first one does.
    let ways = [
        ("tailfold", &[tailfold, "annotate", &input][..], None),
        ("lxml, RapidFuzz", &["python3", "-c", PEER, &input], None),
        ("10x from a pipe", &["sh", "-c", TENFOLD, tailfold, &input], Some(&count)),
        ("on the tree", &[tailfold, "annotate", &input, "--select", ON_THE_TREE], None),
        ("identity", &[tailfold, "run", &identity, &input], Some(&copy)),
    ];
    let (mut runs, mut annotated) = (ways.map(|_| Vec::new()), None);
    for _ in 0..ROUNDS {
        for ((engine, command, expected), runs) in ways.into_iter().zip(&mut runs) {
            thread::sleep(PAUSE);
            let command = Vec::from_iter(command.iter().map(|word| word.to_string()));
            let run = Process { command: &command, limit: LONGEST_RUN, scratch }.once().and_then(|run| {
                let expected = expected.unwrap_or_else(|| annotated.get_or_insert_with(|| run.output.clone()));
                // The identity transform starts with an XML declaration.
                let agrees = run.output.trim_end().ends_with(expected.trim_end());
                agrees.then(|| Measurement { output: String::new(), ..run }).ok_or("THE OUTPUTS DIFFER".to_owned())
            });
            let Ok(run) = run.inspect_err(|why| print_failure(JOB, engine, why)) else { return Ok(false) };
            runs.push(run);
        }
    }
    runs.iter_mut().for_each(|runs| runs.sort_by_key(|run| run.time));
    for ((engine, ..), its_runs) in ways.iter().zip(&runs) {
        print_row(JOB, engine, &its_runs[ROUNDS / 2], &runs[0][ROUNDS / 2]);
    }
    Ok(true)
}
