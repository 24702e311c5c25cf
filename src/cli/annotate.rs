//! `tailfold annotate`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use tailfold::{Annotator, Strategy, Stylesheet};

use super::destination;
use super::failure::Outcome;
use super::options::{self, Common, Costs};

#[derive(Args)]
pub struct Arguments {
    /// The document, or - for standard input
    file: PathBuf,
    /// How to compute the distance [default: native]
    #[arg(long, value_name = "NAME", value_parser = strategy())]
    strategy: Option<Strategy>,
    /// The elements to annotate [default: //*:pair]
    #[arg(long, value_name = "XPATH")]
    select: Option<String>,
    /// The first string, from each element [default: *[1]]
    #[arg(long, value_name = "XPATH")]
    left: Option<String>,
    /// The second string, from each element [default: *[2]]
    #[arg(long, value_name = "XPATH")]
    right: Option<String>,
    /// The attribute to set [default: distance]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    costs: Costs,
    /// Take the value from your own xsl:function of two arguments
    #[arg(long, value_name = "FILE.xsl#NAME", value_parser = function, conflicts_with_all = ["strategy", "weights"])]
    function: Option<(PathBuf, String)>,
    /// Use at most N threads; an XML document takes one
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    common: Common,
}

impl Arguments {
    pub fn execute(self) -> Outcome {
        let settings = self.common.settings();
        let mut annotator = match &self.function {
            Some((file, name)) => {
                Annotator::with_function(&Stylesheet::compile(options::stylesheet_input(file)?, &settings)?, name)?
            }
            None => Annotator::new(self.strategy.unwrap_or_default())?,
        };
        annotator = annotator.settings(&settings);
        if let Some(select) = self.select {
            annotator = annotator.select(select);
        }
        if let Some(left) = self.left {
            annotator = annotator.left(left);
        }
        if let Some(right) = self.right {
            annotator = annotator.right(right);
        }
        if let Some(name) = self.name {
            annotator = annotator.name(name);
        }
        if let Some(max) = self.costs.max {
            annotator = annotator.max(max);
        }
        if let Some([insert, delete, substitute]) = self.costs.weights {
            annotator = annotator.weights(insert, delete, substitute);
        }
        let input = options::input(&self.file)?;
        destination::write(self.common.output.as_deref(), |out| Ok(annotator.annotate(input, out)?))
    }
}

fn strategy() -> impl TypedValueParser<Value = Strategy> {
    PossibleValuesParser::new(Strategy::all().map(Strategy::name)).try_map(|name| name.parse::<Strategy>())
}

fn function(text: &str) -> Result<(PathBuf, String), &'static str> {
    // The namespace in Q{uri}local may hold a # of its own.
    let separator = text.find("#Q{").or_else(|| text.rfind('#'));
    let parts = separator.map(|separator| (&text[..separator], &text[separator + 1..]));
    let parts = parts.filter(|(file, name)| !file.is_empty() && !name.is_empty());
    parts
        .map(|(file, name)| (file.into(), name.to_owned()))
        .ok_or("expected a file and a name, as in score.xsl#my:score")
}
