//! `tailfold compare`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, value_parser};
use tailfold::{Comparison, Document, Records, Strategy};

use super::failure::{Failure, Outcome};
use super::reading::InputEncoding;
use super::study::{DesignOptions, Outputs};
use super::{options, records};

#[derive(Args)]
pub struct Arguments {
    /// An XML document whose pairs to measure, or - for standard input [default: ever longer strings]
    file: Option<PathBuf>,
    #[command(flatten)]
    designs: DesignOptions,
    /// The values of $n [default: ever larger ones, until the budget ends]
    #[arg(long, value_name = "N,...", value_delimiter = ',', conflicts_with_all = ["file", "lengths", "select", "left", "right"])]
    #[arg(value_parser = value_parser!(u64).range(..=i64::MAX as u64))]
    sizes: Vec<u64>,
    /// Run this strategy for Levenshtein distance; may be repeated [default: all, unless there is a design]
    #[arg(long, value_name = "NAME", value_parser = options::strategy())]
    strategy: Vec<Strategy>,
    /// Run your own xsl:function of two strings too; may be repeated
    #[arg(long, value_name = "FILE.xsl#NAME", value_parser = options::function)]
    function: Vec<(PathBuf, String)>,
    /// The elements that are pairs [default: //*:pair]
    #[arg(long, value_name = "XPATH", requires = "file")]
    select: Option<String>,
    /// The first string, from each element [default: *[1]]
    #[arg(long, value_name = "XPATH", requires = "file")]
    left: Option<String>,
    /// The second string, from each element [default: *[2]]
    #[arg(long, value_name = "XPATH", requires = "file")]
    right: Option<String>,
    /// The lengths of the strings [default: from 3 to 10000]
    #[arg(long, value_name = "N,...", value_delimiter = ',', conflicts_with_all = ["file", "input"])]
    #[arg(value_parser = value_parser!(u32).range(..=100_000))]
    lengths: Vec<u32>,
    /// The time for each design or strategy, after which it is cut off [default: 3.5]
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds)]
    budget: Option<Duration>,
    #[command(flatten)]
    encoding: InputEncoding,
    #[command(flatten)]
    outputs: Outputs,
}

impl Arguments {
    pub fn execute(self) -> Outcome {
        self.encoding.check(self.file.is_some())?;
        let settings = self.outputs.common.settings();
        if !self.lengths.is_empty() && self.designs.has_any() && self.strategy.is_empty() && self.function.is_empty() {
            return Err(Failure::usage("--lengths is for the strings of a strategy; set a design's $n with --sizes"));
        }
        let others = self.file.iter().chain(self.function.iter().map(|(file, _)| file)).map(PathBuf::as_path);
        let designs = self.designs.designs(&self.outputs.common, others)?;
        let mut comparison = Comparison::new().settings(&settings).designs(designs);
        comparison = self.strategy.into_iter().fold(comparison, Comparison::strategy);
        for (file, name) in &self.function {
            comparison = comparison.function(options::rereadable_input(file)?, name);
        }
        if let Some(file) = &self.file {
            let Records::Xml(input) = records::open(file)? else {
                return Err(Failure::usage("compare takes its pairs from an XML document, not from a table"));
            };
            let input = self.encoding.apply(input)?;
            comparison =
                comparison.document(&self.outputs.common.limits.enforce(|| Ok(Document::read(input, &settings)?))?);
        }
        comparison = self.select.into_iter().fold(comparison, Comparison::select);
        comparison = self.left.into_iter().fold(comparison, Comparison::left);
        comparison = self.right.into_iter().fold(comparison, Comparison::right);
        comparison = self.budget.into_iter().fold(comparison, Comparison::budget);
        if !self.lengths.is_empty() {
            comparison = comparison.lengths(self.lengths);
        }
        if !self.sizes.is_empty() {
            comparison = comparison.sizes(self.sizes);
        }
        self.outputs.deliver(|progress| comparison.run(progress))
    }
}
