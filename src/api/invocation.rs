//! A run that is ready to start, and the forms in which it delivers its results.

use std::sync::Arc;
use std::{io, mem};

use super::Settings;
use crate::files::FileSet;
use crate::ir::{DynamicVariable, RoutineId};
use crate::model::tree::Builder;
use crate::model::{Error, ErrorKind, Map, Node, Result, Sequence, Text};
use crate::runtime::{self, Delivery, Instance, Machine, Results};
use crate::xml::{OutputOptions, Serializer};

/// All that the evaluator needs to start.
pub struct Invocation {
    pub instance: Arc<Instance>,
    pub routine: RoutineId,
    pub arguments: Vec<Sequence>,
    pub tunnel: Map,
    pub base_output_uri: Option<Text>,
    pub settings: Settings,
    /// The result documents of the stages before it.
    pub files: FileSet,
}

impl Invocation {
    /// Lends `job` a machine that is ready to call the routine, and gives the result documents that are left over.
    pub fn run<T>(
        self,
        delivery: Delivery,
        job: impl FnOnce(&mut Machine, RoutineId, Vec<Sequence>) -> Result<T>,
    ) -> Result<(T, Results)> {
        let environment = self.settings.environment();
        runtime::run(self.instance, environment, |machine| {
            machine.set_dynamic(DynamicVariable::Tunnel, self.tunnel.into());
            machine.open_results(self.base_output_uri, delivery, self.files);
            Ok((job(machine, self.routine, self.arguments)?, mem::take(machine.results())))
        })
        .map_err(|error| error.with_finder(environment.finder()))
    }

    /// Builds the principal result as a tree with this base URI, and gives the other results.
    pub fn build(self, delivery: Delivery, options: &OutputOptions, base_uri: Option<Text>) -> Result<(Node, Results)> {
        let (implicit, mut results) = self.run(delivery, |machine, routine, arguments| {
            if options.item_separator().is_some() {
                return runtime::result_tree(machine.call(routine, arguments)?, options, base_uri.clone());
            }
            let mut builder = Builder::document(base_uri.clone());
            machine.send(routine, arguments, &mut builder).and_then(|()| builder.finish())
        })?;
        let explicit = results.take_principal(implicit.children().next().is_none())?;
        let principal = explicit.map_or(Ok(implicit), |held| runtime::result_tree(held.items, &held.options, base_uri));
        Ok((principal?, results))
    }

    /// Serializes the principal result, and gives the files that wait for their commit. If a result document has taken
    /// its place, it gives the options of that too.
    pub fn write(
        self,
        delivery: Delivery,
        options: &OutputOptions,
        destination: &mut dyn io::Write,
    ) -> Result<(FileSet, Option<OutputOptions>)> {
        let has_earlier = !self.files.is_empty();
        let mut serializer = Serializer::new(destination, options)?;
        let ((), mut results) = self.run(delivery, |machine, routine, arguments| {
            if options.needs_items() {
                return machine.call(routine, arguments)?.iter().try_for_each(|item| serializer.item(&item));
            }
            machine.send(routine, arguments, &mut serializer)
        })?;
        let explicit = results.take_principal(serializer.is_blank())?;
        if !(results.has_any || has_earlier) || !serializer.is_blank() {
            return serializer.finish().map(|()| (results.into_files(), None));
        }
        // A run that gives nothing but result documents has no implicit one, not even an XML declaration.
        drop(serializer);
        let (bytes, options) = explicit.map(|held| (held.bytes, held.options)).unzip();
        let written = destination.write_all(&bytes.unwrap_or_default()).and_then(|()| destination.flush());
        written.map_err(|error| Error::new(ErrorKind::Output, format!("cannot write the result: {error}")))?;
        Ok((results.into_files(), options))
    }
}
