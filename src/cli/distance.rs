//! `tailfold distance`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use tailfold::ErrorKind;
use tailfold::fuzzy::{Edit, Matrix};

use super::colour::Palette;
use super::destination;
use super::failure::{Failure, Outcome};
use super::lines::Field;
use super::options::{Costs, Likeness};

#[derive(Args)]
pub struct Arguments {
    /// The string to start from. Put -- before strings that start with a minus sign
    a: String,
    /// The string to arrive at
    b: String,
    #[command(flatten)]
    costs: Costs,
    #[command(flatten)]
    likeness: Likeness,
    /// Print the edits instead, one a line: the operation, the character from A and the character from B
    #[arg(long, conflicts_with = "matrix")]
    diff: bool,
    /// Print the whole table instead, with the cheapest path in brackets
    #[arg(long)]
    matrix: bool,
    /// Write to PATH, which is replaced only if the run succeeds
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

impl Arguments {
    pub fn execute(self) -> Outcome {
        let options = self.likeness.apply(self.costs.options());
        destination::write(self.output.as_deref(), |out| {
            if self.diff {
                let edits = options.diff(&self.a, &self.b).unwrap_or_default();
                return Ok(write_edits(&edits, Palette::for_output(self.output.as_deref()), out)?);
            }
            match options.distance(&self.a, &self.b) {
                None => Ok(()),
                Some(_) if self.matrix => {
                    let matrix = options.matrix(&self.a, &self.b);
                    let matrix = matrix.map_err(|error| Failure::Command(ErrorKind::Limit, error.to_string()))?;
                    Ok(write_matrix(&matrix, out)?)
                }
                Some(distance) => Ok(writeln!(out, "{distance}")?),
            }
        })
    }
}

fn write_edits(edits: &[Edit], palette: Palette, out: &mut dyn Write) -> io::Result<()> {
    edits.iter().try_for_each(|&edit| {
        let row = format!("{}\t{}\t{}", edit.name(), label(edit.from()), label(edit.to()));
        writeln!(out, "{}", palette.paint(edit, row))
    })
}

fn write_matrix(matrix: &Matrix, out: &mut dyn Write) -> io::Result<()> {
    let labels = |side: fn(&Edit) -> Option<char>| -> Vec<String> {
        [None].into_iter().chain(matrix.edits().iter().filter_map(side).map(Some)).map(label).collect()
    };
    let widest = |labels: &[String]| labels.iter().map(|label| label.chars().count()).max().unwrap_or(0);
    let (row_labels, column_labels) = (labels(Edit::from), labels(Edit::to));
    let digits = matrix.rows().flatten().max().map_or(0, |cost| cost.to_string().len());
    let (margin, width) = (widest(&row_labels), widest(&column_labels).max(digits));
    let heading: String = column_labels.iter().map(|label| format!("  {label:>width$} ")).collect();
    writeln!(out, "{}", format!("{:margin$}{heading}", "").trim_end())?;
    let mut path = matrix.path().into_iter().peekable();
    for (row, (label, costs)) in row_labels.iter().zip(matrix.rows()).enumerate() {
        let cells = costs.iter().enumerate().map(|(column, cost)| match path.next_if_eq(&(row, column)) {
            Some(_) => format!(" [{cost:>width$}]"),
            None => format!("  {cost:>width$} "),
        });
        writeln!(out, "{label:margin$}{}", cells.collect::<String>().trim_end())?;
    }
    Ok(())
}

fn label(character: Option<char>) -> String {
    Field(&String::from_iter(character)).to_string()
}
