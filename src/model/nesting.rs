//! The limit on how deeply program text may nest. Compiling takes stack for each level, outside any run's budget.

use super::setting::MAX_NESTING;
use super::{Error, Node, NodeKind, Result};

#[derive(Clone, Copy, Debug)]
pub struct Nesting(pub usize);

impl Default for Nesting {
    fn default() -> Self {
        Self(100_000)
    }
}

impl Nesting {
    /// `what` names the text that has reached `depth`.
    #[inline]
    pub fn check(self, depth: usize, what: &str) -> Result<()> {
        if depth <= self.0 {
            return Ok(());
        }
        Err(Error::limit(format!("this {what} is nested more than {} deep", self.0))
            .with_code("XPDY0130")
            .with_help(format!("split it into parts, or raise {MAX_NESTING}")))
    }

    /// Checks the elements of a stylesheet module.
    pub fn check_module(self, root: &Node) -> Result<()> {
        // It cannot have more levels than bytes.
        if root.bulk() <= self.0 {
            return Ok(());
        }
        let mut pending = vec![(root.clone(), 1)];
        while let Some((element, depth)) = pending.pop() {
            self.check(depth, "stylesheet").map_err(|error| error.at(element.location()))?;
            pending.extend(
                element.children().filter(|node| node.kind() == NodeKind::Element).map(|node| (node, depth + 1)),
            );
        }
        Ok(())
    }
}
