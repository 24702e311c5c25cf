//! `tailfold distance`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use tailfold::ErrorKind;
use tailfold::fuzzy::{Alignment, Matrix, Metric};

use super::colour::Palette;
use super::destination;
use super::failure::{Failure, Outcome};
use super::lines::{Field, fraction};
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
    /// Print the edits instead, one a line: the operation, the unit from A and the unit from B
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
        let options = self.likeness.apply(self.costs.options()).checked()?;
        let metric = self.likeness.metric;
        if self.matrix && !metric.has_distance() {
            return Err(Failure::usage(format!(
                "--matrix shows distances, but the metric {metric} has only a similarity"
            )));
        }
        destination::write(self.output.as_deref(), |out| {
            if !self.diff && !self.matrix {
                let value = match metric.has_distance() {
                    true => options.distance(&self.a, &self.b).map(|distance| distance.to_string()),
                    false => options.similarity(&self.a, &self.b).map(fraction),
                };
                return value.map_or(Ok(()), |value| Ok(writeln!(out, "{value}")?));
            }
            let Some(alignment) = options.align(&self.a, &self.b) else { return Ok(()) };
            if self.diff {
                return Ok(write_edits(&alignment, Palette::for_output(self.output.as_deref()), out)?);
            }
            let matrix = options.matrix(&self.a, &self.b);
            let matrix = matrix.map_err(|error| Failure::Command(ErrorKind::Limit, error.to_string()))?;
            // The labels are single units, which a swap would join.
            let units = options.metric(Metric::Levenshtein).max(usize::MAX).align(&self.a, &self.b);
            Ok(write_matrix(&matrix, &units.unwrap_or(alignment), out)?)
        })
    }
}

fn write_edits(alignment: &Alignment, palette: Palette, out: &mut dyn Write) -> io::Result<()> {
    alignment.edits().try_for_each(|edit| {
        let row = format!("{}\t{}\t{}", edit.name(), label(edit.from()), label(edit.to()));
        writeln!(out, "{}", palette.paint(edit, row))
    })
}

fn write_matrix(matrix: &Matrix, alignment: &Alignment, out: &mut dyn Write) -> io::Result<()> {
    let row_labels = labels(alignment.edits().filter_map(|edit| edit.from()));
    let column_labels = labels(alignment.edits().filter_map(|edit| edit.to()));
    let widest = |labels: &[String]| labels.iter().map(|label| label.chars().count()).max().unwrap_or(0);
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

/// The first is that of the empty prefix.
fn labels<'a>(units: impl Iterator<Item = &'a str>) -> Vec<String> {
    [None].into_iter().chain(units.map(Some)).map(label).collect()
}

fn label(unit: Option<&str>) -> String {
    Field(unit.unwrap_or_default()).to_string()
}
