//! What a run is given from outside.

use std::sync::Arc;

use jiff::Timestamp;
use rustc_hash::FxHashMap;

use super::{Backend, Builtin, Compilers, FunctionTable, Limits, Profile, Tracing};
use crate::model::{Finder, Sequence, Timezone};
use crate::opt;
use crate::xml::{self, ReadOptions, Reading, Resolver, Store};

pub type MessageHandler = dyn Fn(&str) + Send + Sync;

/// The world that a compilation or a run sees.
#[derive(Clone)]
pub struct Environment {
    pub compile: CompileOptions,
    pub limits: Limits,
    pub files: FilePolicy,
    pub backend: Backend,
    /// The table whose declarations the program was compiled against.
    pub builtins: &'static [Builtin],
    pub compilers: Arc<dyn Compilers>,
    /// The current time. `None` is the machine's.
    pub now: Option<Timestamp>,
    /// The implicit timezone. `None` is the machine's.
    pub timezone: Option<Timezone>,
    /// With `None`, each run has other random numbers.
    pub random_seed: Option<u64>,
    /// Takes the profile of each run. Stylesheets are compiled with probes if there is one.
    pub profiles: Option<Arc<dyn Fn(Profile) + Send + Sync>>,
    pub profile_time: bool,
    /// Takes the trace of each run, which needs probes too.
    pub tracing: Option<Tracing>,
    /// Takes the text of each `xsl:message` and `fn:trace`.
    pub messages: Option<Arc<MessageHandler>>,
}

/// How stylesheets are compiled. A run looks at these only when it compiles one.
#[derive(Clone, Default)]
pub struct CompileOptions {
    /// The extension functions.
    pub functions: FunctionTable,
    /// Whether `xsl:assert` instructions are kept, if the caller has said.
    pub assertions: Option<bool>,
    /// Whether tail calls are eliminated, if the caller has said.
    pub tail_calls: Option<bool>,
}

impl CompileOptions {
    pub fn has_assertions(&self) -> bool {
        self.assertions.unwrap_or(true)
    }

    pub fn has_tail_calls(&self) -> bool {
        self.tail_calls.unwrap_or(true)
    }
}

/// What may be read and written, and how.
#[derive(Clone, Default)]
pub struct FilePolicy {
    pub resolver: Resolver,
    /// Takes the secondary results.
    pub store: Store,
    pub reading: Reading,
    /// By absolute URI. The default collection has none.
    pub collections: FxHashMap<Option<String>, Sequence>,
}

impl Environment {
    pub fn new(builtins: &'static [Builtin], compilers: Arc<dyn Compilers>) -> Self {
        let compile = CompileOptions::default();
        let (limits, files, backend, now, timezone, profiles, profile_time, tracing, messages) = Default::default();
        Self {
            compile,
            limits,
            files,
            backend,
            builtins,
            compilers,
            now,
            timezone,
            random_seed: None,
            profiles,
            profile_time,
            tracing,
            messages,
        }
    }

    /// How documents are read.
    pub fn read_options(&self) -> ReadOptions<'_> {
        self.files.reading.options()
    }

    /// Finds where the nodes of such documents were written, within the limits.
    pub fn finder(&self) -> Finder {
        let (reading, resolver, limits) =
            (self.files.reading.clone(), self.files.resolver.probing(), self.limits.clone());
        Arc::new(move |node| limits.enforce(|| Ok(xml::find_again(node, &reading, &resolver))).ok()?)
    }

    /// Whether calls are counted, as they are for a trace too.
    pub fn is_profiled(&self) -> bool {
        self.profiles.is_some() || self.tracing.is_some()
    }

    pub fn optimiser_options(&self) -> opt::Options {
        let (is_profiled, is_traced) = (self.is_profiled(), self.tracing.is_some());
        opt::Options {
            tail_calls: self.compile.has_tail_calls(),
            rewrites: self.backend.rewrites(),
            is_profiled,
            is_traced,
        }
    }
}
