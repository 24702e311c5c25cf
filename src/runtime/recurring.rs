//! Notices the lists that come again and again, and keeps something that has been worked out for each.

use crate::model::Sequence;

/// So many lists may take turns.
const PLACES: usize = 4;
/// And so many long ones, beside whose scan it costs nothing to look for them.
const PLACES_IF_LONG: usize = 16;
const LONG: usize = 128;
/// So many scans come first. An index costs about two scans of nodes or strings, and ten of integers.
const FREE_VISITS: u32 = 3;

/// The most recent is the last.
pub struct Recurring<T>(Vec<Entry<T>>);

struct Entry<T> {
    length: usize,
    /// Held only once a length has come twice, so that an accumulator still grows in place.
    list: Sequence,
    visits: u32,
    kept: T,
}

impl<T> Default for Recurring<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Default> Recurring<T> {
    /// What is kept for a list, once it has come often enough.
    pub fn visit(&mut self, list: &Sequence) -> Option<&mut T> {
        let is_announced = |entry: &Entry<T>| entry.list.is_empty() && entry.length == list.len();
        match self.0.iter().position(|entry| entry.list.is_same(list)).or_else(|| self.0.iter().position(is_announced))
        {
            Some(place) => self.0[place..].rotate_left(1),
            None => {
                self.add(Entry { length: list.len(), list: Sequence::EMPTY, visits: 0, kept: T::default() });
                return None;
            }
        }
        let entry = self.0.last_mut()?;
        if entry.list.is_empty() {
            entry.list = list.clone();
        }
        entry.visits = entry.visits.saturating_add(1);
        (entry.visits >= FREE_VISITS).then_some(&mut entry.kept)
    }

    /// Keeps something for a list that is likely to come again.
    pub fn expect(&mut self, list: Sequence, kept: T) {
        self.0.retain(|entry| !entry.list.is_same(&list));
        self.add(Entry { length: list.len(), list, visits: FREE_VISITS, kept });
    }

    fn add(&mut self, entry: Entry<T>) {
        let places = if entry.length < LONG { PLACES } else { PLACES_IF_LONG };
        self.0.drain(..(self.0.len() + 1).saturating_sub(places));
        self.0.push(entry);
    }
}
