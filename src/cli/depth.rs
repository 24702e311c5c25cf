//! `tailfold depth`.

use std::time::Duration;

use clap::builder::PossibleValuesParser;
use clap::{Args, value_parser};
use tailfold::DepthStudy;

use super::failure::{Failure, Outcome};
use super::options;
use super::study::{DesignOptions, Outputs};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    designs: DesignOptions,
    /// Run this built-in shape of recursion; may be repeated [default: all, unless there is a design]
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(DepthStudy::SHAPES))]
    shape: Vec<String>,
    /// The depths to try, which are a design's $n [default: up to 1000000]
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = value_parser!(u32).range(1..))]
    depths: Vec<u32>,
    /// The size of the fixed stack [default: 1M]
    #[arg(long, value_name = "SIZE", value_parser = options::size)]
    fixed_stack: Option<usize>,
    /// The time for each design or shape in each way, after which it is cut off [default: 2]
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds)]
    budget: Option<Duration>,
    #[command(flatten)]
    outputs: Outputs,
}

impl Arguments {
    pub fn execute(self) -> Outcome {
        if self.designs.input.is_some() && !self.designs.has_any() {
            return Err(Failure::usage("--input is for a design, which needs --design or --template"));
        }
        let designs = self.designs.designs(&self.outputs.common, [].into_iter())?;
        let mut study = DepthStudy::new().settings(&self.outputs.common.settings()).designs(designs);
        study = self.shape.into_iter().fold(study, DepthStudy::shape);
        study = self.budget.into_iter().fold(study, DepthStudy::budget);
        study = self.fixed_stack.into_iter().fold(study, DepthStudy::fixed_stack);
        if !self.depths.is_empty() {
            study = study.depths(self.depths);
        }
        self.outputs.deliver(|progress| study.run(progress))
    }
}
