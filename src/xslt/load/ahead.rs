//! Reads the modules that a module refers to on a second thread, while the first takes in those before them.

use std::collections::VecDeque;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, OnceLock};
use std::thread;

use super::reader::Reader;
use super::{Loader, module_uri};
use crate::limits::{self, Inherited, affordable_threads};
use crate::model::{Node, Result, lexical, ns};

/// Fewer references than this do not pay for a thread.
const MANY: usize = 4;
/// From so many on, the first thread reads some of them too.
const SHARED: usize = 8;

/// The modules that are on their way.
pub struct Ahead {
    /// The `href` attributes in the order in which they will be wanted, each with its place in the queue.
    references: VecDeque<(usize, Node)>,
    queue: Arc<Queue>,
    /// A message for each module that the second thread has read. It closes when that thread ends.
    progress: Receiver<()>,
}

struct Queue {
    /// The URI of each module, and its outermost element.
    modules: Vec<(String, OnceLock<Result<Node>>)>,
    /// The first that no thread has begun.
    next: AtomicUsize,
}

impl Queue {
    fn read(&self, place: usize, reader: Reader) -> Option<&Result<Node>> {
        let (uri, root) = self.modules.get(place)?;
        Some(root.get_or_init(|| {
            let root = reader.read_uri(uri, "");
            // A limit that this thread has reached may look like a file that cannot be read.
            limits::check()?;
            root
        }))
    }

    /// Whether there was one left.
    fn read_next(&self, reader: Reader) -> bool {
        self.read(self.next.fetch_add(1, Relaxed), reader).is_some()
    }
}

impl Ahead {
    /// The outermost element of the module that an `href` attribute names, if that is the next to come.
    pub fn take(&mut self, href: &Node, reader: Reader) -> Option<Result<Node>> {
        let (place, _) = self.references.pop_front_if(|(_, next)| next == href)?;
        let is_shared = self.queue.modules.len() >= SHARED;
        let read_or_wait = || if is_shared { self.queue.read_next(reader) } else { self.progress.recv().is_ok() };
        while self.queue.modules[place].1.get().is_none() && read_or_wait() {}
        self.queue.read(place, reader).cloned()
    }
}

impl Loader<'_> {
    /// Runs `job`, which takes in the declarations of `module`.
    pub(super) fn reading_ahead(&mut self, module: &Node, job: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let (references, uris): (Vec<_>, Vec<_>) = module.children().filter_map(certain_reference).unzip();
        let is_of_use = uris.len() >= MANY && self.ahead.is_none() && affordable_threads(1) == 1;
        if !is_of_use || self.reader.environment.files.resolver.has_hook() {
            return job(self);
        }
        let modules = uris.into_iter().map(|uri| (uri, OnceLock::new())).collect();
        let queue = Arc::new(Queue { modules, next: AtomicUsize::new(0) });
        let (reader, limits) = (self.reader, Inherited::current());
        let (shared, (sender, progress)) = (&*queue, mpsc::channel());
        let read_all = move || -> Result<()> {
            while shared.read_next(reader) && sender.send(()).is_ok() {}
            Ok(())
        };
        thread::scope(|scope| {
            // With no thread to be had, each module is read when it is wanted.
            _ = thread::Builder::new().spawn_scoped(scope, || drop(limits.enforce(read_all)));
            self.ahead = Some(Ahead {
                references: references.into_iter().enumerate().collect(),
                queue: queue.clone(),
                progress,
            });
            let result = job(self);
            // After an error, the rest is not wanted.
            queue.next.store(queue.modules.len(), Relaxed);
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
