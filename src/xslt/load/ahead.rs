//! Reads the modules that a module refers to on a second thread, while the first takes in those before them.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver};
use std::thread;

use super::{Loader, module_uri};
use crate::limits::{Inherited, affordable_threads};
use crate::model::{Node, Result, lexical, ns};

/// Fewer references than this do not pay for a thread.
const MANY: usize = 4;

/// The modules that are on their way, in the order in which they will be wanted.
pub struct Ahead {
    references: VecDeque<Node>,
    roots: Receiver<Result<Node>>,
}

impl Ahead {
    /// The outermost element of the module that an `href` attribute names, if that is the next to come.
    pub fn take(&mut self, href: &Node) -> Option<Result<Node>> {
        self.references.pop_front_if(|next| next == href)?;
        self.roots.recv().ok()
    }
}

impl Loader<'_> {
    /// Runs `job`, which takes in the declarations of `module`.
    pub(super) fn reading_ahead(&mut self, module: &Node, job: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let (references, uris): (VecDeque<_>, Vec<_>) = module.children().filter_map(certain_reference).unzip();
        let is_of_use = uris.len() >= MANY && self.ahead.is_none() && affordable_threads(1) == 1;
        if !is_of_use || self.reader.environment.files.resolver.has_hook() {
            return job(self);
        }
        let (reader, limits, (sender, roots)) = (self.reader, Inherited::current(), mpsc::channel());
        thread::scope(|scope| {
            let read = move || uris.iter().all(|uri| sender.send(limits.enforce(|| reader.read_uri(uri, ""))).is_ok());
            // With no thread to be had, nothing comes, and each module is read when it is wanted.
            _ = thread::Builder::new().spawn_scoped(scope, read);
            self.ahead = Some(Ahead { references, roots });
            let result = job(self);
            self.ahead = None;
            result
        })
    }
}

/// The `href` of an `xsl:include` or `xsl:import` that has no other attribute to make it conditional, and its URI.
fn certain_reference(node: Node) -> Option<(Node, String)> {
    node.name().filter(|name| name.is(ns::XSL, "include") || name.is(ns::XSL, "import"))?;
    let href = node.attribute("", "href").filter(|_| node.attributes().count() == 1)?;
    let uri = module_uri(&href, lexical::trim(href.as_str()))?;
    Some((href, uri))
}
