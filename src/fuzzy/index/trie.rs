//! A trie in flat arrays, which stops branching where few words are left.

use std::ops::Range;

use super::automaton::{Automaton, State};
use crate::limits;

/// A node with no more words than this keeps them all, rather than having children.
const LEAF_WORDS: usize = 2;
/// So does a node at this depth, which bounds the recursion.
const DEEPEST: usize = 64;

#[derive(Debug)]
pub struct Trie {
    /// The words, end to end.
    symbols: Vec<u8>,
    /// Where each word starts, and where the last one ends.
    bounds: Vec<u32>,
    /// The positions of the words, with those of each node side by side.
    order: Vec<u32>,
    /// The root comes first, and siblings are side by side.
    nodes: Vec<Node>,
    /// The symbol that leads to each node.
    labels: Vec<u8>,
}

#[derive(Clone, Debug, Default)]
struct Node {
    children: Range<u32>,
    /// The part of `order` that belongs to no child.
    words: Range<u32>,
}

impl Trie {
    pub fn new(symbols: Vec<u8>, bounds: Vec<u32>) -> Self {
        let mut entries: Vec<_> = (0..bounds.len() as u32 - 1).map(|position| (None, position)).collect();
        let mut trie = Self { symbols, bounds, order: Vec::new(), nodes: vec![Node::default()], labels: vec![0] };
        trie.grow(0, 0, &mut entries);
        trie
    }

    /// Fills in `node` from the positions of its words, each of which has room beside it for its next symbol.
    fn grow(&mut self, node: usize, depth: usize, entries: &mut [(Option<u8>, u32)]) {
        limits::spend(size_of_val(entries));
        let branches = entries.len() > LEAF_WORDS && depth < DEEPEST;
        for (next, position) in entries.iter_mut() {
            *next = self.word(*position).get(depth).copied().filter(|_| branches);
        }
        entries.sort_unstable_by_key(|(next, _)| *next);
        let (own, below) = entries.split_at_mut(entries.partition_point(|(next, _)| next.is_none()));
        let (first_word, first_child) = (self.order.len(), self.nodes.len());
        self.order.extend(own.iter().map(|(_, position)| position));
        self.labels.extend(below.chunk_by(|a, b| a.0 == b.0).filter_map(|group| group[0].0));
        self.nodes.resize(self.labels.len(), Node::default());
        self.nodes[node] = Node {
            children: first_child as u32..self.nodes.len() as u32,
            words: first_word as u32..self.order.len() as u32,
        };
        for (child, group) in (first_child..).zip(below.chunk_by_mut(|a, b| a.0 == b.0)) {
            self.grow(child, depth + 1, group);
        }
    }

    fn word(&self, position: u32) -> &[u8] {
        &self.symbols[widened(&(self.bounds[position as usize]..self.bounds[position as usize + 1]))]
    }

    /// Adds the positions of the words that `automaton` accepts.
    pub fn search<const LEVELS: usize, const SWAPS: usize>(
        &self,
        automaton: &Automaton<LEVELS, SWAPS>,
        found: &mut Vec<usize>,
    ) {
        self.visit(&self.nodes[0], 0, automaton, &automaton.start(), found);
    }

    fn visit<const LEVELS: usize, const SWAPS: usize>(
        &self,
        node: &Node,
        depth: usize,
        automaton: &Automaton<LEVELS, SWAPS>,
        state: &State<LEVELS, SWAPS>,
        found: &mut Vec<usize>,
    ) {
        for &position in &self.order[widened(&node.words)] {
            if automaton.accepts(state, self.word(position), depth) {
                found.push(position as usize);
            }
        }
        let (children, admits) = (widened(&node.children), automaton.admits(state));
        for (&label, child) in self.labels[children.clone()].iter().zip(&self.nodes[children]) {
            if admits(label)
                && let Some(next) = automaton.step(state, label)
            {
                self.visit(child, depth + 1, automaton, &next, found);
            }
        }
    }
}

fn widened(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}
