//! The names that a stylesheet's text has, and its program has not.
//!
//! The compiler drops code for many reasons: `use-when`, a mistake, an `xsl:fallback` that is not needed, a missing
//! extension. Static expressions never enter the program. So any name that is written where the program has no
//! reference may be a use of whatever is called so, in any namespace.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::walk_written;
use super::names::{Category, instruction, names_on};
use crate::fuzzy;
use crate::ir::{Kind, Program};
use crate::limits;
use crate::model::tree::Axis;
use crate::model::{Location, Node, NodeTest, QName};
use crate::xslt::Outline;

/// To compare every unused name with more than so many would take long. Any of them is then taken for a slip.
const MOST_COMPARED: usize = 500;

type Identity = (u64, u32, u32);
type Place = (Category, usize, usize);

#[derive(Default)]
pub struct Mentions {
    /// Local names by their category, for each top-level element, and under `None` for them all.
    names: FxHashMap<(Category, Option<Identity>), FxHashSet<String>>,
    /// Those that have been searched, which the modules of library packages have not.
    documents: FxHashSet<Identity>,
    has_packages: bool,
    /// Whether the stylesheet has mistakes, so that a name may be misspelt.
    has_mistakes: bool,
    /// Whether it refers to a module that was not read, which may mention anything.
    pub is_partial: bool,
}

impl Mentions {
    pub fn of(outline: &Outline, has_mistakes: bool) -> Self {
        let (mut mentions, mut references) = (Self { has_mistakes, ..Self::default() }, 0);
        let resolved = resolved(&outline.draft.program);
        for node in outline.modules.iter().flat_map(|root| root.axis(Axis::DescendantOrSelf, &NodeTest::ANY)) {
            references += usize::from(matches!(instruction(&node), Some("import" | "include")));
            mentions.has_packages |= instruction(&node) == Some("use-package");
            names_on(&node, &mut |category, name, location| {
                if !location.is_some_and(|location| resolved.contains(&place(category, &location))) {
                    for holder in [None, Some(declaration(&node))] {
                        mentions.names.entry((category, holder)).or_default().insert(name.to_owned());
                    }
                }
            });
        }
        let documents = outline.modules.iter().map(|root| root.root().identity()).collect();
        Self { documents, is_partial: references >= outline.modules.len(), ..mentions }
    }

    /// Whether unseen code may use a name that the whole stylesheet can see.
    pub fn has_global(&self, category: Category, name: &QName) -> bool {
        self.is_partial || self.has(category, None, name.local())
    }

    /// The same for a variable that is declared at a node.
    pub fn has_local(&self, node: &Node, name: &QName) -> bool {
        !self.documents.contains(&node.root().identity())
            || self.has(Category::Variable, Some(declaration(node)), name.local())
    }

    /// The same for one that an expression declares.
    pub fn has_variable(&self, name: &QName) -> bool {
        self.has_packages || self.has(Category::Variable, None, name.local())
    }

    /// Whether unseen code may hand a node on to a further rule.
    pub fn passes_on(&self) -> bool {
        self.names.get(&(Category::Mode, None)).is_some_and(|names| names.contains(""))
    }

    fn has(&self, category: Category, holder: Option<Identity>, name: &str) -> bool {
        let is_slip = |written: &String| {
            fuzzy::distance(written, name) <= (written.chars().count() + 1) / 3
                || written.strip_prefix(name).is_some_and(|rest| rest.starts_with('-'))
        };
        limits::checkpoint();
        let names = self.names.get(&(category, holder));
        let has_slip = |names: &FxHashSet<String>| names.len() > MOST_COMPARED || names.iter().any(is_slip);
        names.is_some_and(|names| names.contains(name) || (self.has_mistakes && has_slip(names)))
    }
}

/// Where the program has references.
fn resolved(program: &Program) -> FxHashSet<Place> {
    let mut places = FxHashSet::default();
    for routine in &program.routines {
        walk_written(&routine.body, &mut |expr| {
            let category = match expr.kind {
                Kind::Local(_) | Kind::Global(_) => Category::Variable,
                Kind::Call(_) | Kind::Closure(_) | Kind::CallBuiltin(_) => Category::Routine,
                Kind::Apply(_) => Category::Mode,
                _ => return,
            };
            places.extend(program.sources.location(expr.span).map(|location| place(category, &location)));
        });
    }
    places
}

fn place(category: Category, location: &Location) -> Place {
    (category, Arc::as_ptr(&location.source).addr(), location.offset)
}

/// The top-level element that holds a node, or else its whole module.
fn declaration(node: &Node) -> Identity {
    let mut holder = node.clone();
    while let Some(parent) = holder.parent()
        && !matches!(instruction(&parent), Some("stylesheet" | "transform" | "package"))
    {
        holder = parent;
    }
    holder.identity()
}
