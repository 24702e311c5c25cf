//! A persistent B-tree of elements by position. A copy costs nothing, and an edit, a cut or a join a logarithm.
//!
//! All leaves are at one depth, and every node but the root is at least a quarter full. `imbl::Vector` does not keep
//! such a balance under joins: after some thousands, each one takes a millisecond.

use std::cmp::Ordering;
use std::ops::Range;

use triomphe::Arc;

/// How many elements or children a node has.
const MOST: usize = if cfg!(test) { 8 } else { 32 };
const FEWEST: usize = MOST / 4;

#[derive(Clone)]
pub struct Tree<T>(Arc<Node<T>>);

#[derive(Clone)]
enum Node<T> {
    Leaf(Vec<T>),
    /// At least two children, each with the number of elements up to its end.
    Branch(Vec<(usize, Tree<T>)>),
}

/// One tree, or two where one node would be too full.
type Grown<T> = (Tree<T>, Option<Tree<T>>);

impl<T: Clone> Tree<T> {
    pub fn new(elements: &[T]) -> Self {
        let mut level = Vec::from_iter(evenly(elements).map(|elements| Self::leaf(elements.to_vec())));
        while level.len() > 1 {
            level = evenly(&level).map(|children| Self::branch(children.iter().cloned())).collect();
        }
        level.pop().unwrap_or_else(|| Self::leaf(Vec::new()))
    }

    fn leaf(elements: Vec<T>) -> Self {
        Self(Arc::new(Node::Leaf(elements)))
    }

    fn branch(children: impl IntoIterator<Item = Self>) -> Self {
        let mut end = 0;
        let with_end = |child: Self| {
            end += child.len();
            (end, child)
        };
        Self(Arc::new(Node::Branch(children.into_iter().map(with_end).collect())))
    }

    pub fn len(&self) -> usize {
        match &*self.0 {
            Node::Leaf(elements) => elements.len(),
            Node::Branch(children) => children.last().map_or(0, |(end, _)| *end),
        }
    }

    fn width(&self) -> usize {
        match &*self.0 {
            Node::Leaf(elements) => elements.len(),
            Node::Branch(children) => children.len(),
        }
    }

    fn height(&self) -> usize {
        if let Node::Branch(children) = &*self.0 { 1 + children[0].1.height() } else { 0 }
    }

    pub fn get(&self, mut index: usize) -> Option<&T> {
        let mut tree = self;
        loop {
            match &*tree.0 {
                Node::Leaf(elements) => return elements.get(index),
                Node::Branch(children) => {
                    let place = locate(children, &mut index);
                    tree = &children.get(place)?.1;
                }
            }
        }
    }

    /// Replaces an element, or adds one at the end.
    pub fn write(&mut self, index: usize, element: T) {
        if let Err(element) = self.write_within_leaf(index, element) {
            *self = self.clone().joined(Self::leaf(vec![element]));
        }
    }

    /// Gives the element back if it would overfill the last leaf.
    fn write_within_leaf(&mut self, mut index: usize, element: T) -> Result<(), T> {
        let is_added = index >= self.len();
        match Arc::make_mut(&mut self.0) {
            Node::Leaf(elements) if !is_added => elements[index] = element,
            Node::Leaf(elements) if elements.len() < MOST => elements.push(element),
            Node::Leaf(_) => return Err(element),
            Node::Branch(children) => {
                let last = children.len() - 1;
                let place = if is_added { last } else { locate(children, &mut index) };
                let (end, child) = &mut children[place];
                child.write_within_leaf(index, element)?;
                *end += usize::from(is_added);
            }
        }
        Ok(())
    }

    /// `range` lies within it.
    pub fn slice(&self, range: Range<usize>) -> Self {
        match &*self.0 {
            _ if range.len() == self.len() => self.clone(),
            _ if range.is_empty() => Self::leaf(Vec::new()),
            Node::Leaf(elements) => Self::leaf(elements[range].to_vec()),
            Node::Branch(children) => {
                let (mut start, mut last) = (range.start, range.end - 1);
                match &children[locate(children, &mut start)..=locate(children, &mut last)] {
                    [(_, left), between @ .., (_, right)] => {
                        let (left, right) = (left.slice(start..left.len()), right.slice(0..last + 1));
                        match between {
                            [] => left.joined(right),
                            [(_, only)] => left.joined(only.clone()).joined(right),
                            _ => left.joined(Self::branch(between.iter().map(|(_, it)| it.clone()))).joined(right),
                        }
                    }
                    within => within[0].1.slice(start..last + 1),
                }
            }
        }
    }

    pub fn joined(self, other: Self) -> Self {
        match self.merged(other) {
            (only, None) => only,
            (first, Some(second)) => Self::branch([first, second]),
        }
    }

    /// The result is as high as the higher of the two.
    fn merged(self, other: Self) -> Grown<T> {
        let order = self.height().cmp(&other.height());
        if order == Ordering::Equal && self.width().min(other.width()) >= FEWEST {
            return (self, Some(other));
        }
        let mut children = Vec::with_capacity(self.width() + other.width() + 1);
        let add =
            |(first, second): Grown<T>, children: &mut Vec<Self>| children.extend([first].into_iter().chain(second));
        match order {
            Ordering::Greater => {
                children.extend(self.into_children());
                if let Some(last) = children.pop() {
                    add(last.merged(other), &mut children);
                }
            }
            Ordering::Less => {
                let mut others = other.into_children();
                if let Some(first) = others.next() {
                    add(self.merged(first), &mut children);
                }
                children.extend(others);
            }
            Ordering::Equal if let (Node::Leaf(left), Node::Leaf(right)) = (&*self.0, &*other.0) => {
                return halved([&left[..], right].concat(), Self::leaf);
            }
            Ordering::Equal => children.extend(self.into_children().chain(other.into_children())),
        }
        halved(children, Self::branch)
    }

    fn into_children(self) -> impl Iterator<Item = Self> {
        let children = if let Node::Branch(children) = Arc::unwrap_or_clone(self.0) { children } else { Vec::new() };
        children.into_iter().map(|(_, child)| child)
    }
}

/// The place of the child that holds an index, which becomes one into that child.
#[inline]
fn locate<T>(children: &[(usize, Tree<T>)], index: &mut usize) -> usize {
    let place = children.partition_point(|(end, _)| *end <= *index);
    *index -= place.checked_sub(1).map_or(0, |before| children[before].0);
    place
}

/// As few runs as there can be of at most `MOST`, and about equally long.
fn evenly<E>(all: &[E]) -> impl Iterator<Item = &[E]> {
    let runs = all.len().div_ceil(MOST);
    (0..runs).map(move |run| &all[run * all.len() / runs..(run + 1) * all.len() / runs])
}

fn halved<E, T>(mut contents: Vec<E>, node: impl Fn(Vec<E>) -> Tree<T>) -> Grown<T> {
    let second = (contents.len() > MOST).then(|| node(contents.split_off(contents.len() / 2)));
    (node(contents), second)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checks the invariants, and gives the elements.
    fn elements(tree: &Tree<u32>, is_root: bool) -> Vec<u32> {
        assert!(tree.width() <= MOST && (is_root || tree.width() >= FEWEST));
        match &*tree.0 {
            Node::Leaf(elements) => elements.clone(),
            Node::Branch(children) => children.iter().fold(Vec::new(), |mut all, (end, child)| {
                all.extend(elements(child, false));
                assert_eq!((*end, child.height() + 1, children.len() > 1), (all.len(), tree.height(), true));
                all
            }),
        }
    }

    #[test]
    fn cuts_joins_and_writes_agree_with_vectors_and_keep_the_balance() {
        let mut random = fastrand::Rng::with_seed(7);
        let mut pool =
            Vec::from_iter([0, 1, 9, 65, 700].map(|len| Vec::from_iter(0..len)).map(|it| (Tree::new(&it), it)));
        for step in 0..3000 {
            let mut draw = || {
                let (tree, all) = &pool[random.usize(..pool.len())];
                let start = random.usize(..=all.len() / 3);
                let end = (start + 900).min(all.len() - random.usize(..=all.len() / 3));
                (tree.slice(start..end), all[start..end].to_vec())
            };
            let ((left, mut all), (right, more)) = (draw(), draw());
            let mut tree = left.joined(right);
            all.extend(more);
            for _ in 0..random.usize(..12) {
                let index = if random.bool() { all.len() } else { random.usize(..=all.len()) };
                tree.write(index, step);
                all.splice(index..all.len().min(index + 1), [step]);
            }
            pool.push((tree, all));
        }
        for (tree, all) in pool {
            assert_eq!(elements(&tree, true), all);
            assert!((0..=all.len()).all(|index| tree.get(index) == all.get(index)));
        }
    }
}
