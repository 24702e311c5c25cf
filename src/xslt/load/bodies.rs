//! The bodies of templates, which become `Element`s only shortly before they are lowered and are dropped right after.
//!
//! So they take little memory, and in a large stylesheet a second thread can read them and parse their expressions.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{mem, thread};

use super::elements::{ElementReader, Scratch};
use super::{Declaration, Inherited, Loader, Package};
use crate::ir::{Span, Warning};
use crate::limits;
use crate::model::{Error, ErrorKind, Node, NodeKind, Result, lexical, ns};
use crate::xslt::element::{Child, Element};
use crate::xslt::syntaxes::Syntaxes;

/// Fewer templates than this do not pay for a thread.
const MANY: usize = 100;

/// The bodies that loading has passed over, in document order.
#[derive(Default)]
pub struct Unread {
    bodies: Vec<Body>,
    /// What the second thread is to free, for as long as there is one.
    discarded: Mutex<Option<Vec<Vec<Child>>>>,
}

struct Body {
    template: Arc<Element>,
    /// How many of the template's child nodes stand before it.
    start: usize,
    source: Span,
    read_ahead: Mutex<Option<Read>>,
    /// Whether the compiler has had it, which shows that it reads without an error.
    is_taken: AtomicBool,
}

/// The children of a body, and the warnings that reading them gave.
type Read = (Vec<Child>, Vec<Warning>);

/// The compiler's way to the bodies.
pub struct Bodies<'a> {
    pub unread: &'a Unread,
    reader: BodyReader,
}

/// Reads elements that have no static expressions, and so needs nothing of the `Loader`.
struct BodyReader {
    scratch: Scratch,
    source: Span,
}

impl Loader<'_> {
    /// A top-level template that has no static expressions, if possible without its body.
    pub(super) fn template(&mut self, node: &Node, root: &Element) -> Result<Arc<Element>> {
        let (mut template, _) = self.start_tag(node, &root.inherited)?;
        let Some(start) = body_start(&template) else {
            return self.complete(&mut template).map(|()| Arc::new(template));
        };
        self.complete_with(&mut template, start)?;
        template.body = Some(self.unread.bodies.len());
        let (template, source, (read_ahead, is_taken)) = (Arc::new(template), self.source(node), Default::default());
        self.unread.bodies.push(Body { template: template.clone(), start, source, read_ahead, is_taken });
        Ok(template)
    }
}

/// How many child nodes make up the parameters, unless the rest is needed too early or cannot be read apart from them.
fn body_start(template: &Element) -> Option<usize> {
    if template.is_abstract() || template.inherited.preserves_space {
        return None;
    }
    let is = |node: &Node, local| node.name().is_some_and(|name| name.is(ns::XSL, local));
    let mut start = 0;
    for (place, node) in template.node.children().enumerate() {
        match node.kind() {
            NodeKind::Element if is(&node, "param") => start = place + 1,
            NodeKind::Element if is(&node, "context-item") => return None,
            NodeKind::Element => break,
            NodeKind::Text if !lexical::trim(node.as_str()).is_empty() => break,
            _ => {}
        }
    }
    Some(start)
}

impl Unread {
    /// Runs `job`, which compiles the package.
    pub fn reading_ahead<T>(&self, package: &Package, job: impl FnOnce(Bodies) -> T) -> T {
        let bodies = Bodies { unread: self, reader: BodyReader::new() };
        if self.bodies.len() < MANY || limits::affordable_threads(1) == 0 {
            return job(bodies);
        }
        let limits = limits::Inherited::current();
        thread::scope(|scope| {
            *lock(&self.discarded) = Some(Vec::new());
            let _stop = Stop(self);
            let help = || {
                let _stop = Stop(self);
                // The compiler reads whatever is missing, and so meets any error or limit for itself.
                _ = limits.enforce(|| self.help(package));
            };
            if thread::Builder::new().spawn_scoped(scope, help).is_err() {
                drop(Stop(self));
            }
            job(bodies)
        })
    }

    /// Prepares the declarations in the order in which they will be lowered.
    fn help(&self, package: &Package) -> Result<()> {
        let (mut reader, mut syntaxes) = (BodyReader::new(), Syntaxes::default());
        for Declaration { element, .. } in &package.declarations {
            let Some(discarded) = lock(&self.discarded).as_mut().map(mem::take) else { break };
            drop(discarded);
            let body = element.body.map(|place| &self.bodies[place]);
            if body.is_some_and(|body| body.is_taken.load(Relaxed)) {
                continue;
            }
            syntaxes.parse_ahead(element);
            if let Some(body) = body {
                let read = reader.read(body)?;
                read.0.iter().filter_map(Child::as_element).for_each(|child| syntaxes.parse_ahead(child));
                *lock(&body.read_ahead) = Some(read);
            }
        }
        Ok(())
    }

    /// Frees a body, on the thread that is likely to have made it.
    pub fn discard(&self, body: Vec<Child>) {
        if let Some(discarded) = &mut *lock(&self.discarded) {
            discarded.push(body);
        }
    }

    /// An error in a body that was never taken comes before `outcome`, as if loading had read every body in its turn.
    pub fn check_rest<T>(&self, outcome: Result<T>) -> Result<T> {
        let is_stopped = |error: &Error| matches!(error.kind(), ErrorKind::Limit | ErrorKind::Cancelled);
        if !outcome.as_ref().is_err_and(is_stopped) {
            let mut reader = BodyReader::new();
            let mut rest = self.bodies.iter().filter(|body| !body.is_taken.load(Relaxed));
            rest.try_for_each(|body| reader.read(body).map(drop))?;
        }
        outcome
    }
}

/// Ends the second thread's help when either thread is done, even by unwinding.
struct Stop<'a>(&'a Unread);

impl Drop for Stop<'_> {
    fn drop(&mut self) {
        let discarded = lock(&self.0.discarded).take();
        drop(discarded);
    }
}

impl Bodies<'_> {
    /// Never waits for the second thread, which may have no core to run on.
    pub fn take(&mut self, place: usize) -> Result<Read> {
        let body = &self.unread.bodies[place];
        let early = lock(&body.read_ahead).take();
        let read = early.map_or_else(|| self.reader.read(body), Ok)?;
        body.is_taken.store(true, Relaxed);
        Ok(read)
    }
}

impl BodyReader {
    fn new() -> Self {
        Self { scratch: Scratch::default(), source: Span::NONE }
    }

    fn read(&mut self, body: &Body) -> Result<Read> {
        self.source = body.source;
        Ok((self.children(&body.template, body.start..usize::MAX)?, mem::take(&mut self.scratch.warnings)))
    }
}

impl ElementReader for BodyReader {
    fn scratch(&mut self) -> &mut Scratch {
        &mut self.scratch
    }

    fn source(&mut self, _: &Node) -> Span {
        self.source
    }

    fn preprocess(&mut self, _: &mut Element, _: &Inherited) -> Result<bool> {
        Ok(true)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
