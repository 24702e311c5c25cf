//! `tailfold depth`.

use std::time::Duration;

use clap::{Args, value_parser};
use tailfold::DepthStudy;

use super::failure::Outcome;
use super::options;
use super::study::Outputs;

#[derive(Args)]
pub struct Arguments {
    /// The depths to try [default: the powers of ten from 100 to 1000000]
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = value_parser!(u32).range(1..))]
    depths: Vec<u32>,
    /// The size of the fixed stack [default: 1M]
    #[arg(long, value_name = "SIZE", value_parser = options::size)]
    fixed_stack: Option<usize>,
    /// The time for each shape in each way, after which it is cut off [default: 2]
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds)]
    budget: Option<Duration>,
    #[command(flatten)]
    outputs: Outputs,
}

impl Arguments {
    pub fn execute(self) -> Outcome {
        let mut study = DepthStudy::new().settings(&self.outputs.common.settings());
        study = self.budget.into_iter().fold(study, DepthStudy::budget);
        study = self.fixed_stack.into_iter().fold(study, DepthStudy::fixed_stack);
        if !self.depths.is_empty() {
            study = study.depths(self.depths);
        }
        self.outputs.deliver(|progress| study.run(progress))
    }
}
