//! The option that chooses what runs a program.

use clap::ValueEnum;
use clap::builder::{EnumValueParser, TypedValueParser};

#[derive(Clone, Copy, ValueEnum)]
pub enum Backend {
    /// The evaluator, and machine code for what proves hot
    Auto,
    /// The evaluator alone
    Evaluator,
    /// The evaluator on the program as it is written, with no speed-up: slow, to check the others against
    Plain,
    /// Machine code for all that can be compiled, from its first call
    #[value(hide = !cfg!(feature = "native"))]
    Native,
}

impl Backend {
    /// Refuses one that this build lacks, which the library would replace with the evaluator.
    pub fn parser() -> impl TypedValueParser<Value = Self> {
        EnumValueParser::new().try_map(|backend| match backend {
            Self::Native if !cfg!(feature = "native") => Err("Tailfold was built without the feature 'native'"),
            _ => Ok(backend),
        })
    }
}

impl From<Backend> for tailfold::Backend {
    fn from(backend: Backend) -> Self {
        match backend {
            Backend::Auto => Self::Auto,
            Backend::Plain => Self::Plain,
            Backend::Evaluator => Self::Evaluator,
            Backend::Native => Self::Native,
        }
    }
}
