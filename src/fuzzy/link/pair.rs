//! A match between two records, and the order of matches.

use std::cmp::Reverse;

use hashbrown::HashSet;

use crate::fuzzy::similarity::steps;

/// Two records that match.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The position of the left record, from 0.
    pub left: usize,
    /// That of the right one.
    pub right: usize,
    /// From 0 to 1.
    pub similarity: f64,
}

impl Link {
    /// A link that was found earlier, or elsewhere.
    pub fn new(left: usize, right: usize, similarity: f64) -> Self {
        Self { left, right, similarity }
    }

    /// Leaves each record at most one link. The best are taken first, and of equal ones the earlier. The rest keep the
    /// order of the left records. In one list, a record that is taken on the left is taken on the right too.
    ///
    /// ```
    /// use tailfold::fuzzy::Link;
    ///
    /// let mut links = vec![Link::new(0, 0, 0.9), Link::new(0, 1, 0.8), Link::new(1, 0, 1.0)];
    /// Link::one_to_one(&mut links, false);
    /// assert_eq!(links, [Link::new(0, 1, 0.8), Link::new(1, 0, 1.0)]);
    /// ```
    pub fn one_to_one(links: &mut Vec<Self>, is_one_list: bool) {
        links.sort_unstable_by_key(Self::by_merit);
        let mut taken = HashSet::new();
        links.retain(|link| {
            let records = [(true, link.left), (is_one_list, link.right)];
            let are_free = !records.iter().any(|record| taken.contains(record));
            if are_free {
                taken.extend(records);
            }
            are_free
        });
        links.sort_unstable_by_key(|link| link.left);
    }

    /// Sorts the best first.
    pub(super) fn by_merit(&self) -> (Reverse<i64>, usize, usize) {
        (Reverse(steps(self.similarity)), self.left, self.right)
    }
}
