//! The options that set a stylesheet's parameters.

use clap::Args;
use tailfold::{Settings, Stylesheet, StylesheetBuilder, Transform, Value, XPath};

use super::failure::Outcome;
use super::options::pairs;

#[derive(Args)]
pub struct Parameters {
    /// Set a parameter to the value of an expression. NAME is a local name or Q{uri}local
    #[arg(long, num_args = 2, value_names = ["NAME", "XPATH"], allow_hyphen_values = true)]
    param: Vec<String>,
    /// Set a parameter to a text
    #[arg(long, num_args = 2, value_names = ["NAME", "TEXT"], allow_hyphen_values = true)]
    stringparam: Vec<String>,
}

/// Each parameter's name and value.
pub struct Values<'a>(pub Vec<(&'a str, Value)>);

impl Parameters {
    pub fn is_empty(&self) -> bool {
        self.param.is_empty() && self.stringparam.is_empty()
    }

    pub fn evaluate(&self, settings: &Settings) -> Outcome<Values<'_>> {
        let mut values = Vec::new();
        for [name, expression] in pairs(&self.param) {
            let compiler = XPath::builder().name(format!("--param {name}")).base_path(".");
            values.push((name.as_str(), compiler.compile(expression)?.run().settings(settings).evaluate()?));
        }
        values.extend(pairs(&self.stringparam).map(|[name, text]| (name.as_str(), Value::untyped(text))));
        Ok(Values(values))
    }
}

impl Values<'_> {
    /// Starts a compilation, which takes those that are static.
    pub fn builder(&self, settings: &Settings) -> StylesheetBuilder {
        let builder = Stylesheet::builder().settings(settings);
        self.0.iter().fold(builder, |builder, (name, value)| builder.static_parameter(*name, value))
    }

    /// Starts a run, which takes the others.
    pub fn run<'s>(&self, stylesheet: &'s Stylesheet) -> Transform<'s> {
        self.0.iter().fold(stylesheet.run(), |run, (name, value)| run.parameter(*name, value))
    }
}
