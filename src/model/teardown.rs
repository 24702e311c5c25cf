//! Dropping arrays, maps and closures, which can nest without limit.
//!
//! It must take no memory to speak of, since a run that has used up its memory drops all that it has. So where the
//! stack runs low, containers hand their contents to a list instead of dropping them.

use super::{Sequence, TypeSet, stack};

/// The values that are still to be dropped.
pub struct Pending(Vec<Sequence>);

impl Pending {
    pub fn add(&mut self, value: Sequence) {
        if value.types().intersects(TypeSet::FUNCTIONS) {
            self.0.push(value);
        }
    }
}

pub trait Container {
    /// Empties itself, unless it is shared. What a persistent tree holds is dropped the ordinary way.
    fn surrender(&mut self, pending: &mut Pending);
}

/// For `Drop`, after which whatever is left in the container is dropped by recursion.
#[inline]
pub fn prepare(container: &mut impl Container) {
    if stack::is_low() {
        stack::dropping(|| empty(container));
    }
}

#[cold]
fn empty(container: &mut dyn Container) {
    let mut pending = Pending(Vec::new());
    container.surrender(&mut pending);
    while let Some(mut value) = pending.0.pop() {
        value.surrender(&mut pending);
    }
}
