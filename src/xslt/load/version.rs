//! The versions of packages, and ranges of them.

use std::cmp::Ordering;

use crate::model::lexical;

/// Such as `2.0.5` or `3.10-alpha`.
#[derive(Clone)]
pub struct Version {
    numbers: Vec<u64>,
    name: Option<String>,
}

impl Version {
    pub fn parse(text: &str) -> Option<Self> {
        let (numbers, name) = text.split_once('-').map_or((text, None), |(numbers, name)| (numbers, Some(name)));
        let number = |digits: &str| digits.parse().ok().filter(|_| !digits.starts_with('+'));
        let numbers = numbers.split('.').map(number).collect::<Option<_>>()?;
        name.is_none_or(lexical::is_ncname).then(|| Self { numbers, name: name.map(str::to_owned) })
    }

    /// Trailing zeros do not count, and a version with a name comes before the same one without.
    pub fn rank(&self) -> impl Ord + '_ {
        let length = self.numbers.iter().rposition(|number| *number != 0).map_or(0, |last| last + 1);
        (&self.numbers[..length], self.name.is_none(), &self.name)
    }

    fn compare(&self, other: &Self) -> Ordering {
        self.rank().cmp(&other.rank())
    }

    fn starts_with(&self, prefix: &Self) -> bool {
        if prefix.name.is_some() {
            return self.compare(prefix).is_eq();
        }
        self.numbers.iter().chain(std::iter::repeat(&0)).zip(&prefix.numbers).all(|(own, wanted)| own == wanted)
    }

    /// Whether it lies in any of the ranges; `None` if they are malformed.
    pub fn is_in(&self, ranges: &str) -> Option<bool> {
        if ranges == "*" {
            return Some(true);
        }
        ranges.split(',').try_fold(false, |found, range| Some(found | self.is_in_range(range)?))
    }

    fn is_in_range(&self, range: &str) -> Option<bool> {
        let reaches = |start: &str| Some(self.compare(&Self::parse(start)?).is_ge());
        let stays_within = |end: &str| match end.strip_suffix(".*") {
            Some(prefix) => {
                Self::parse(prefix).map(|prefix| self.compare(&prefix).is_le() || self.starts_with(&prefix))
            }
            None => Some(self.compare(&Self::parse(end)?).is_le()),
        };
        match lexical::tokens(range).collect::<Vec<_>>()[..] {
            ["to", end] => stays_within(end),
            [start, "to", end] => Some(reaches(start)? & stays_within(end)?),
            [one] => match (one.strip_suffix('+'), one.strip_suffix(".*")) {
                (Some(start), _) => reaches(start),
                (_, Some(prefix)) => Some(self.starts_with(&Self::parse(prefix)?)),
                _ => Some(self.compare(&Self::parse(one)?).is_eq()),
            },
            _ => None,
        }
    }
}

impl Default for Version {
    fn default() -> Self {
        Self { numbers: vec![1], name: None }
    }
}
