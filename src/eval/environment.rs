//! What a run is given from outside.

use std::sync::Arc;

use jiff::Timestamp;
use rustc_hash::FxHashMap;

use super::{Backend, Builtin, FunctionTable, Host, Limits, Profile};
use crate::ir::Program;
use crate::model::{Item, QName, Sequence, Timezone};
use crate::xml::{ReadOptions, Reading, Resolver, Store};

pub type MessageHandler = dyn Fn(&str) + Send + Sync;

/// The world that a run sees.
#[derive(Clone)]
pub struct Environment {
    /// The table whose declarations the program was compiled against.
    pub builtins: &'static [Builtin],
    pub host: Arc<dyn Host>,
    /// The extension functions that stylesheets are compiled with.
    pub functions: FunctionTable,
    pub resolver: Resolver,
    /// Takes the secondary results.
    pub store: Store,
    pub reading: Reading,
    /// By absolute URI. The default collection has none.
    pub collections: FxHashMap<Option<String>, Sequence>,
    /// The current time. `None` is the machine's.
    pub now: Option<Timestamp>,
    /// The implicit timezone. `None` is the machine's.
    pub timezone: Option<Timezone>,
    /// Whether stylesheets are compiled with their `xsl:assert` instructions.
    pub assertions: bool,
    /// Whether stylesheets are compiled with tail-call elimination.
    pub tail_calls: bool,
    /// Whether stylesheets are optimised. Tests compare them with those that are not.
    pub optimises: bool,
    /// Takes the profile of each run. Stylesheets are compiled with probes if there is one.
    pub profiles: Option<Arc<dyn Fn(Profile) + Send + Sync>>,
    pub profile_time: bool,
    pub backend: Backend,
    pub limits: Limits,
    /// Takes the text of each `xsl:message` and `fn:trace`.
    pub messages: Option<Arc<MessageHandler>>,
}

impl Environment {
    pub fn new(builtins: &'static [Builtin], host: Arc<dyn Host>) -> Self {
        let (functions, resolver, store, reading, collections, limits) = Default::default();
        Self {
            builtins,
            host,
            functions,
            resolver,
            store,
            reading,
            assertions: true,
            tail_calls: true,
            optimises: true,
            backend: Backend::Auto,
            profiles: None,
            profile_time: false,
            now: None,
            timezone: None,
            collections,
            limits,
            messages: None,
        }
    }

    /// How documents are read.
    pub fn read_options(&self) -> ReadOptions<'_> {
        self.reading.options()
    }
}

/// A program with the values that its global variables depend on. Function items carry theirs with them.
pub struct Instance {
    pub program: Arc<Program>,
    pub context_item: Option<Item>,
    pub parameters: Vec<(QName, Sequence)>,
}
