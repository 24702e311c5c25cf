//! Parquet to Parquet, beside pyarrow with RapidFuzz, both on two threads.

use std::io;
use std::process::Command;

use super::material::Material;
use super::measure::{LONGEST_RUN, Process};
use super::{print_failure, print_row};

pub const JOB: &str = "parquet";
/// As many as the test set of the Quora Question Pairs has.
const PAIRS: u64 = 2_345_796;

const PEER: &str = "
import sys, pyarrow as pa, pyarrow.compute as pc, pyarrow.parquet as pq
from rapidfuzz import distance, process
table = pq.read_table(sys.argv[1])
left, right = table['question1'], table['question2']
strings = [column.fill_null('').to_pylist() for column in (left, right)]
distances = process.cpdist(*strings, scorer=distance.Levenshtein.distance, workers=2)
nulls = pc.or_(left.is_null(), right.is_null()).to_numpy()
pq.write_table(table.append_column('distance', pa.array(distances, pa.int64(), mask=nulls)), sys.argv[2])";
const COMPARISON: &str = "
import sys, pyarrow.parquet as pq
sys.exit(not pq.read_table(sys.argv[1]).equals(pq.read_table(sys.argv[2])))";

/// Prints a row for each. Tells whether Tailfold ran, and wrote the same table as the peer if that did.
pub fn compare(material: &Material) -> io::Result<bool> {
    let (input, scratch) = (material.pairs(PAIRS, "parquet")?.display().to_string(), material.scratch());
    let [our_file, their_file] = ["ours", "theirs"].map(|name| scratch.join(name).display().to_string());
    let run = |engine: &str, command: &[&str]| {
        let command: Vec<String> = command.iter().map(|word| word.to_string()).collect();
        Process { command: &command, limit: LONGEST_RUN, scratch }
            .whole()
            .inspect_err(|why| print_failure(JOB, engine, why))
    };
    let annotate = [env!("CARGO_BIN_EXE_tailfold"), "annotate", &input, "--threads=2", "-o", &our_file];
    let Ok(ours) = run("tailfold", &annotate) else { return Ok(false) };
    print_row(JOB, "tailfold", &ours, &ours);
    let Ok(theirs) = run("pyarrow", &["python3", "-c", PEER, &input, &their_file]) else { return Ok(true) };
    print_row(JOB, "pyarrow", &theirs, &ours);
    let agrees = Command::new("python3").args(["-c", COMPARISON, &our_file, &their_file]).status()?.success();
    if !agrees {
        print_failure(JOB, "pyarrow", "THE TABLES DIFFER");
    }
    Ok(agrees)
}
