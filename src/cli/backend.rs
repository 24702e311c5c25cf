//! The option that chooses what runs a program.

use clap::ValueEnum;

#[derive(Clone, Copy, ValueEnum)]
pub enum Backend {
    /// The evaluator, and machine code for what proves hot
    Auto,
    /// The evaluator alone
    Evaluator,
    /// The evaluator on the program as it is written, with no speed-up: slow, to check the others against
    Plain,
    /// Machine code for all that can be compiled, from its first call
    #[cfg(feature = "native")]
    Native,
}

impl From<Backend> for tailfold::Backend {
    fn from(backend: Backend) -> Self {
        match backend {
            Backend::Auto => Self::Auto,
            Backend::Plain => Self::Plain,
            Backend::Evaluator => Self::Evaluator,
            #[cfg(feature = "native")]
            Backend::Native => Self::Native,
        }
    }
}
