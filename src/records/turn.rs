//! Lets threads that work on batches side by side do one step in the order of the batches.

use std::sync::mpsc::{self, Receiver, Sender};

use crate::model::{Error, Result};

/// A batch's place in the line. If it is dropped without being passed on, no later batch gets its turn.
pub(super) struct Turn {
    /// `None` once the turn has come.
    earlier: Option<Receiver<()>>,
    later: Sender<()>,
}

impl Turn {
    /// One for each batch.
    pub fn line() -> impl Iterator<Item = Self> + Send {
        let mut last = None;
        std::iter::repeat_with(move || {
            let (later, passed) = mpsc::channel();
            Self { earlier: last.replace(passed), later }
        })
    }

    /// Returns once every earlier batch is done. If one has failed, its error is reported and this one is not.
    pub fn wait(&mut self) -> Result<()> {
        let passed = self.earlier.take().map_or(Ok(()), |earlier| earlier.recv());
        passed.map_err(|_| Error::limit("an earlier batch of records was stopped"))
    }

    pub fn pass(mut self) -> Result<()> {
        self.wait()?;
        // No one listens if the run has ended.
        let _ = self.later.send(());
        Ok(())
    }
}
