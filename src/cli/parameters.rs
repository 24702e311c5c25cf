//! The options that set a stylesheet's parameters.

use std::collections::BTreeSet;
use std::sync::Once;

use clap::Args;
use tailfold::fuzzy::{Metric, Options};
use tailfold::{Settings, Stylesheet, StylesheetBuilder, Transform, Value, XPath};

use super::failure::{Outcome, tell};
use super::options::pairs;

#[derive(Args)]
pub struct Parameters {
    /// Set a parameter to the value of an expression. NAME is a local name or Q{uri}local
    #[arg(long, num_args = 2, value_names = ["NAME", "XPATH"], allow_hyphen_values = true)]
    param: Vec<String>,
    /// Set a parameter to a text
    #[arg(long, num_args = 2, value_names = ["NAME", "TEXT"], allow_hyphen_values = true)]
    stringparam: Vec<String>,
    /// A command may compile its stylesheets more than once.
    #[arg(skip = Once::new())]
    checked: Once,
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

    /// Warns of each that none of the stylesheets declares. XSLT ignores those, so a slip would go unnoticed.
    pub fn check_names(&self, stylesheets: &[&Stylesheet]) {
        if self.is_empty() {
            return;
        }
        self.checked.call_once(|| {
            let declared = BTreeSet::from_iter(stylesheets.iter().flat_map(|stylesheet| stylesheet.parameters()));
            let given = pairs(&self.param).chain(pairs(&self.stringparam));
            let given = BTreeSet::from_iter(given.map(|[name, _]| name.trim().trim_start_matches("Q{}")));
            let subject = if stylesheets.len() > 1 { "no stylesheet declares a" } else { "the stylesheet declares no" };
            for name in given.into_iter().filter(|name| !declared.contains(*name)) {
                let help = if stylesheets.iter().any(|stylesheet| stylesheet.variables().contains(name)) {
                    format!("  = help: ${name} is an xsl:variable; declare it with xsl:param to let it be set\n")
                } else {
                    nearest(name, &declared).map_or_else(String::new, |it| format!("  = help: did you mean {it}?\n"))
                };
                tell(format_args!("warning: {subject} parameter {name}, so its value is not used\n{help}"));
            }
        });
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

/// Local names decide, so that a forgotten namespace is found.
fn nearest<'a>(name: &str, declared: &'a BTreeSet<String>) -> Option<&'a String> {
    let local = |name: &str| name.rsplit('}').next().unwrap_or(name).to_owned();
    let slips = Options::new().metric(Metric::Osa).ignore_case(true).max((local(name).chars().count() + 1) / 3);
    let near = declared.iter().filter_map(|known| Some((slips.distance(&local(name), &local(known))?, known)));
    near.min().map(|(_, known)| known)
}
