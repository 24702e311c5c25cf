//! A run that is ready to start, and the forms in which it delivers its results.

use std::sync::Arc;
use std::{io, mem};

use super::Settings;
use crate::files::FileSet;
use crate::ir::{DynamicVariable, RoutineId};
use crate::model::{Error, ErrorKind, Map, Result, Sequence, Text};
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
}

impl Invocation {
    /// Lends `job` a machine that is ready to call the routine, and gives the result documents that are left over.
    pub fn run<T>(
        self,
        delivery: Delivery,
        job: impl FnOnce(&mut Machine, RoutineId, Vec<Sequence>) -> Result<T>,
    ) -> Result<(T, Results)> {
        runtime::run(self.instance, self.settings.environment(), |machine| {
            machine.set_dynamic(DynamicVariable::Tunnel, self.tunnel.into());
            machine.open_results(self.base_output_uri, delivery);
            Ok((job(machine, self.routine, self.arguments)?, mem::take(machine.results())))
        })
    }

    /// Serializes the principal result, and gives the files that wait for their commit.
    pub fn write(
        self,
        delivery: Delivery,
        options: &OutputOptions,
        destination: &mut dyn io::Write,
    ) -> Result<FileSet> {
        let mut serializer = Serializer::new(destination, options)?;
        let ((), mut results) = self.run(delivery, |machine, routine, arguments| {
            if options.needs_items() {
                return machine.call(routine, arguments)?.iter().try_for_each(|item| serializer.item(&item));
            }
            machine.send(routine, arguments, &mut serializer)
        })?;
        let explicit = results.take_principal(serializer.is_blank())?;
        if !results.has_any || !serializer.is_blank() {
            return serializer.finish().map(|()| results.into_files());
        }
        // A run that gives nothing but result documents has no implicit one, not even an XML declaration.
        drop(serializer);
        let written = destination.write_all(&explicit.unwrap_or_default().bytes).and_then(|()| destination.flush());
        written.map_err(|error| Error::new(ErrorKind::Output, format!("cannot write the result: {error}")))?;
        Ok(results.into_files())
    }
}
