//! Notices ids that do not tell the records of a file apart.

use std::hash::{DefaultHasher, Hasher};

use hashbrown::HashSet;

use super::batch::Record;
use crate::api::records::{counted, quoted};
use crate::model::setting::ID;
use crate::model::{Error, Result};

#[derive(Default)]
pub struct Ids {
    /// Only hashes, since the left file is not to be held. Two that collide would cost no more than a false warning.
    seen: HashSet<u64>,
    repeated: Faults,
    missing: Faults,
}

#[derive(Default)]
struct Faults {
    count: u64,
    first_number: usize,
    first_id: String,
}

impl Ids {
    pub fn note(&mut self, record: Record) -> Result<()> {
        let Some(id) = record.id() else { return Ok(()) };
        let mut hasher = DefaultHasher::new();
        hasher.write(id.as_bytes());
        self.seen.try_reserve(1).map_err(|_| Error::out_of_memory())?;
        let faults = match id {
            "" => &mut self.missing,
            _ if self.seen.insert(hasher.finish()) => return Ok(()),
            _ => &mut self.repeated,
        };
        if faults.count == 0 {
            (faults.first_number, faults.first_id) = (record.number(), quoted(id));
        }
        faults.count += 1;
        Ok(())
    }

    /// They call the file `name`.
    pub fn warnings(&self, name: &str) -> impl Iterator<Item = String> {
        let Self { repeated, missing, .. } = self;
        let have = |faults: &Faults| (faults.count > 0).then(|| counted(faults.count, "record has", "records have"));
        let repeats = have(repeated).map(|have| {
            let Faults { first_number, first_id, .. } = repeated;
            format!("{name}: {have} a repeated {ID}; the first is record {first_number}, with {first_id}")
        });
        let gaps =
            have(missing).map(|have| format!("{name}: {have} no {ID}; the first is record {}", missing.first_number));
        repeats.into_iter().chain(gaps)
    }
}
