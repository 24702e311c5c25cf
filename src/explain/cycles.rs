//! Which vertices of a graph can reach each other: the strongly connected components, after Gabow.

use crate::model::stack;

pub struct Cycles {
    /// For each vertex, the first of its component to be visited.
    leaders: Vec<Option<usize>>,
    /// The vertices that have no leader yet, and each one's place among them.
    open: Vec<usize>,
    places: Vec<Option<usize>>,
    /// The places in `open` at which a component may start.
    starts: Vec<usize>,
}

impl Cycles {
    pub fn of(successors: &[Vec<usize>]) -> Self {
        let unknown = vec![None; successors.len()];
        let mut cycles = Self { leaders: unknown.clone(), open: Vec::new(), places: unknown, starts: Vec::new() };
        (0..successors.len()).for_each(|vertex| cycles.visit(successors, vertex));
        cycles
    }

    /// Equal for two vertices if each can reach the other.
    pub fn component(&self, vertex: usize) -> Option<usize> {
        self.leaders[vertex]
    }

    fn visit(&mut self, successors: &[Vec<usize>], vertex: usize) {
        if let Some(place) = self.places[vertex] {
            if self.leaders[vertex].is_none() {
                self.starts.truncate(self.starts.partition_point(|start| *start <= place));
            }
            return;
        }
        let place = self.open.len();
        self.places[vertex] = Some(place);
        self.open.push(vertex);
        self.starts.push(place);
        stack::guarded(|| successors[vertex].iter().for_each(|next| self.visit(successors, *next)));
        if self.starts.pop_if(|start| *start == place).is_some() {
            self.open.drain(place..).for_each(|member| self.leaders[member] = Some(vertex));
        }
    }
}
