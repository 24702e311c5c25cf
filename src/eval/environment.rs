//! What a run is given from outside.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::{Builtin, FunctionTable, Host, Profile};
use crate::ir::Program;
use crate::model::{Item, QName, Sequence, Timezone};
use crate::xml::{ReadOptions, Resolver, Store};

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
    /// Whether documents that the run reads may load external DTDs and entities.
    pub load_external: bool,
    pub external_subset: bool,
    pub xinclude: bool,
    /// By absolute URI. The default collection has none.
    pub collections: FxHashMap<Option<String>, Sequence>,
    /// The implicit timezone. `None` is the machine's.
    pub timezone: Option<Timezone>,
    /// Whether stylesheets are compiled with their `xsl:assert` instructions.
    pub assertions: bool,
    /// Whether stylesheets are compiled with tail-call elimination.
    pub tail_calls: bool,
    /// Takes the profile of each run. Stylesheets are compiled with probes if there is one.
    pub profiles: Option<Arc<dyn Fn(Profile) + Send + Sync>>,
    pub profile_time: bool,
    pub limits: Limits,
    /// Takes the text of each `xsl:message` and `fn:trace`.
    pub messages: Option<Arc<MessageHandler>>,
}

#[derive(Clone, Debug, Default)]
pub struct Limits {
    /// Bytes of stack and heap together. `None` is a share of what the process may use.
    pub memory: Option<usize>,
    pub time: Option<Duration>,
    /// How many calls may be open at once. A tail call closes its caller.
    pub depth: Option<usize>,
    /// The bytes of a stack that does not grow.
    pub stack: Option<usize>,
}

impl Environment {
    pub fn new(builtins: &'static [Builtin], host: Arc<dyn Host>) -> Self {
        let (functions, resolver, store, collections, limits) = Default::default();
        Self {
            builtins,
            host,
            functions,
            resolver,
            store,
            load_external: false,
            external_subset: true,
            xinclude: false,
            assertions: true,
            tail_calls: true,
            profiles: None,
            profile_time: false,
            timezone: None,
            collections,
            limits,
            messages: None,
        }
    }

    /// How documents are read.
    pub fn read_options(&self) -> ReadOptions<'static> {
        let Self { load_external, external_subset, xinclude, .. } = *self;
        ReadOptions { load_external, external_subset, xinclude, ..ReadOptions::default() }
    }
}

/// A program with the values that its global variables depend on. Function items carry theirs with them.
pub struct Instance {
    pub program: Arc<Program>,
    pub context_item: Option<Item>,
    pub parameters: Vec<(QName, Sequence)>,
}
