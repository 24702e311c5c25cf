//! A counted reference whose only holder frees it without an atomic operation, which costs as much as an allocation.

use std::ops::Deref;

use triomphe::{Arc, UniqueArc};

/// It is `None` only while it is being dropped.
pub struct Shared<T>(Option<Arc<T>>);

/// Drops a reference. Out of line, which keeps the destructors of values small enough to be inlined.
#[inline(never)]
pub fn release<T>(reference: Arc<T>) {
    if let Ok(unique) = Arc::try_unique(reference) {
        // Dropping a `UniqueArc` would still count down.
        UniqueArc::into_inner(unique);
    }
}

impl<T> Shared<T> {
    #[inline(always)]
    pub fn new(value: T) -> Self {
        Self(Some(Arc::new(value)))
    }

    /// Lets `fill` complete the value where it will stay, which spares a large one a move.
    #[inline(always)]
    pub fn build(empty: T, fill: impl FnOnce(&mut T)) -> Self {
        let mut unique = UniqueArc::new(empty);
        fill(&mut unique);
        Self(Some(unique.shareable()))
    }

    #[inline(always)]
    pub fn is_unique(&self) -> bool {
        self.0.as_ref().is_some_and(Arc::is_unique)
    }

    /// The value, unless another reference shares it.
    #[inline(always)]
    pub fn get_mut(&mut self) -> Option<&mut T> {
        self.0.as_mut().and_then(Arc::get_mut)
    }

    #[inline]
    pub fn is_same(&self, other: &Self) -> bool {
        std::ptr::eq::<T>(&**self, &**other)
    }
}

impl<T> Clone for Shared<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.0.as_deref().expect("a reference is empty only while it is dropped")
    }
}

impl<T> Drop for Shared<T> {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(reference) = self.0.take() {
            release(reference);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_holder_drops_the_value_once() {
        let witness = Arc::new(());
        let first = Shared::new(witness.clone());
        let mut second = first.clone();
        assert!(second.get_mut().is_none());
        drop(first);
        assert!(second.get_mut().is_some() && !witness.is_unique());
        drop(second);
        assert!(witness.is_unique());
    }
}
