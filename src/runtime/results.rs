//! Result documents: where each goes, and that no two go to one place.

use std::path::Path;
use std::{io, mem};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Machine;
use super::environment::FilePolicy;
use crate::eval::{Flow, Output};
use crate::files::{FileSet, Replaceable, WholeFile, unwritable};
use crate::ir::{DynamicVariable, ResultKind};
use crate::model::tree::Builder;
use crate::model::{Atomic, Content, Error, Node, NodeKind, Result, Sequence, Text, lexical, memory, uri};
use crate::plan::{Label, ResultDocument};
use crate::xml::{OutputOptions, Resolver, Serializer, unreadable};

/// The form in which the caller wants results. Secondary ones go to the store, except with `AllItems`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Delivery {
    #[default]
    Bytes,
    /// Bytes in UTF-8, whatever the output definition says.
    Text,
    Items,
    AllItems,
}

/// A result document that waits for the end of the run.
#[derive(Default)]
pub struct Held {
    pub options: OutputOptions,
    /// Only one of these two is filled, as the `Delivery` asks.
    pub items: Sequence,
    pub bytes: Vec<u8>,
}

#[derive(Default)]
pub struct Results {
    delivery: Delivery,
    base_uri: Option<Text>,
    /// A result document for the base output URI, which takes the place of what the initial template gives.
    pub principal: Option<Held>,
    pub secondary: Vec<(Text, Held)>,
    /// The files that wait for the run to succeed. `None` where a function is called outside any transformation.
    files: Option<FileSet>,
    /// Whether any result document has been finished.
    pub has_any: bool,
    /// Each by `Resolver::identity`.
    written: FxHashSet<String>,
    read: FxHashSet<String>,
    /// Those that `redirect:open` has opened, each with whether it holds something to go on from.
    open: FxHashMap<String, bool>,
    /// Whether `principal` gives way to an implicit result, as a file that is written again does.
    is_replaceable: bool,
}

impl Results {
    /// The explicit principal result, which can only stand in for an implicit one that `is_blank`.
    pub fn take_principal(&mut self, is_blank: bool) -> Result<Option<Held>> {
        if self.is_replaceable && !is_blank {
            self.principal = None;
        }
        if self.principal.is_some() && !is_blank {
            return Err(Error::dynamic("XTDE1490", "xsl:result-document writes the principal result a second time")
                .with_help("give it an href, or move all other output into it"));
        }
        Ok(self.principal.take())
    }

    /// The files, which are to be committed once nothing else can fail.
    pub fn into_files(self) -> FileSet {
        self.files.unwrap_or_default()
    }

    /// Records that the run has read a document, which it must then not write too.
    pub fn note_read(&mut self, uri: &str) -> Result<()> {
        let identity = Resolver::identity(uri);
        if self.written.contains(&identity) {
            return Err(read_and_written(&identity));
        }
        self.read.insert(identity);
        Ok(())
    }

    /// The bytes that this run has written for a URI.
    pub fn written_at(&self, uri: &str) -> Option<Result<Vec<u8>>> {
        let bytes = self.files.as_ref()?.waiting(&uri::to_path(uri)?)?;
        Some(bytes.map_err(|error| unreadable(&Resolver::display_name(uri), error)))
    }

    /// `None` stands for the base output URI. Without that or an `enclosing` one, references start from the working folder.
    fn resolve(&self, href: &str, enclosing: Option<&str>) -> Result<Option<Text>> {
        let base = self.base_uri.as_deref().map_or_else(|| uri::from_path(Path::new(".")), str::to_owned);
        let uri = uri::resolve(enclosing.unwrap_or(&base), lexical::trim(href))
            .ok_or_else(|| Error::dynamic("XTDE0030", format!("'{href}' is not a valid URI for a result")))?;
        Ok((Resolver::identity(&uri) != Resolver::identity(&base)).then(|| uri.into()))
    }

    /// Tells whether the instruction writes anything, and settles whether that starts a file.
    fn admit(&mut self, kind: ResultKind, identity: &str, options: &mut OutputOptions) -> Result<bool> {
        match kind {
            ResultKind::Standard => self.claim(identity)?,
            ResultKind::Exslt => {}
            ResultKind::Redirect => {
                options.appends =
                    self.open.get_mut(identity).map_or(options.appends, |begun| mem::replace(begun, true));
            }
            ResultKind::Open => drop(self.open.insert(identity.to_owned(), options.appends)),
            ResultKind::Close => drop(self.open.remove(identity)),
        }
        if options.appends {
            options.omit_prolog();
        }
        Ok(!matches!(kind, ResultKind::Open | ResultKind::Close))
    }

    fn claim(&mut self, identity: &str) -> Result<()> {
        if self.read.contains(identity) {
            return Err(read_and_written(identity));
        }
        if self.written.insert(identity.to_owned()) {
            return Ok(());
        }
        let place = if identity.is_empty() { "the principal result" } else { identity };
        Err(Error::dynamic("XTDE1490", format!("{place} is written twice")))
    }
}

/// The extension instructions name files, in which `?` and `#` are characters like any other. Xalan's takes a path.
fn as_reference(href: Text, kind: ResultKind) -> Text {
    let literal: &[u8] = match kind {
        ResultKind::Standard => return href,
        _ if kind == ResultKind::Exslt || href.starts_with("file:") => b"?#",
        _ if uri::PathStyle::NATIVE.is_full_path(&href) => b"?#%",
        _ => b"?#%:",
    };
    uri::escape(lexical::trim(&href).as_bytes(), |byte| byte.is_ascii() && !literal.contains(&byte)).into()
}

fn read_and_written(name: &str) -> Error {
    Error::dynamic("XTDE1500", format!("{name} is both read and written"))
}

/// The document that the items of a result make, with the item separator between them.
pub fn result_tree(items: Sequence, options: &OutputOptions, base_uri: Option<Text>) -> Result<Node> {
    let mut builder = Builder::document(base_uri);
    let mut content = Content::new(&mut builder);
    items.check_copyable()?;
    for (place, item) in items.into_iter().enumerate() {
        if let Some(separator) = options.item_separator().filter(|_| place > 0) {
            content.leaf(NodeKind::Text, None, &separator.into())?;
        }
        content.item(&item, true)?;
    }
    builder.finish()
}

impl<'run> Machine<'run> {
    /// Enters the final output state. Result documents will join `files`.
    pub fn open_results(&mut self, base_uri: Option<Text>, delivery: Delivery, files: FileSet) {
        self.dynamic_values[DynamicVariable::FinalOutput as usize] = true.into();
        self.dynamic_values[DynamicVariable::OutputUri as usize] = base_uri.clone().map(Atomic::AnyUri).into();
        *self.results() = Results { delivery, base_uri, files: Some(files), ..Results::default() };
    }

    pub fn results(&mut self) -> &mut Results {
        self.runtime.state.get()
    }

    #[inline(never)]
    pub(super) fn result_document(&mut self, document: &'run ResultDocument) -> Result<Flow> {
        let (href, parameters) = (self.take(document.href), self.take(document.parameters));
        let [href, enclosing] = [0, 1].map(|place| href.get(place).map(|uri| uri.string_value()).transpose());
        let (href, enclosing) = (href?.unwrap_or(Text::EMPTY), enclosing?);
        let (kind, mut options) = (document.kind, OutputOptions::default());
        (options.has_1_0_defaults, options.is_secondary) = (kind != ResultKind::Standard, true);
        options.as_libxslt = self.runtime.principal.program.is_xslt1;
        options
            .apply_layers(&parameters, &document.namespaces)
            .map_err(|error| if error.code() == Some("SEPM0016") { error.with_code("XTDE0030") } else { error })?;
        let uri = self.results().resolve(&as_reference(href, kind), enclosing.as_deref())?;
        let identity = uri.as_deref().map(Resolver::identity).unwrap_or_default();
        if !self.results().admit(kind, &identity, &mut options)? {
            return Ok(Flow::Done);
        }
        let current = uri.clone().or_else(|| self.results().base_uri.clone()).map(Atomic::AnyUri);
        let outer = mem::replace(&mut self.dynamic_values[DynamicVariable::OutputUri as usize], current.into());
        let outcome = self.deliver(uri, options, document);
        self.dynamic_values[DynamicVariable::OutputUri as usize] = outer;
        self.results().has_any |= outcome.is_ok();
        if outcome.is_err() {
            // Nothing was kept, so a handler may write there instead.
            self.results().written.remove(&identity);
        }
        outcome.map(|()| Flow::Done)
    }

    fn deliver(&mut self, uri: Option<Text>, options: OutputOptions, document: &'run ResultDocument) -> Result<()> {
        let (content, delivery) = (document.content, self.results().delivery);
        if let Some(uri) = uri.as_ref().filter(|_| delivery != Delivery::AllItems) {
            return self.store_result(uri, &options, document);
        }
        let mut held = Held { options, ..Held::default() };
        if matches!(delivery, Delivery::Items | Delivery::AllItems) {
            held.items = self.collect(content, usize::MAX)?;
        } else {
            let options = if delivery == Delivery::Text { &held.options.in_utf8() } else { &held.options };
            self.serialize(content, options, &mut memory::Buffer(&mut held.bytes))?;
        }
        let results = self.results();
        match uri {
            Some(uri) => results.secondary.push((uri, held)),
            None => (results.is_replaceable, results.principal) = (held.options.as_libxslt, Some(held)),
        }
        Ok(())
    }

    fn store_result(&mut self, uri: &str, options: &OutputOptions, document: &'run ResultDocument) -> Result<()> {
        let FilePolicy { store, resolver, .. } = &self.runtime.environment.files;
        if !options.appends && !options.as_libxslt {
            let file = store.write(uri, resolver, |out| self.serialize(document.content, options, out).map(drop))?;
            return self.keep(file, document.kind);
        }
        let mut bytes = Vec::new();
        let is_blank = self.serialize(document.content, options, &mut memory::Buffer(&mut bytes))?;
        if options.appends {
            return self.with_files(|files| store.append(uri, resolver, &bytes, files));
        }
        // libxslt makes no file for an empty result.
        let copy = |out: &mut dyn io::Write| out.write_all(&bytes).map_err(|error| unwritable(uri, error));
        let file = if is_blank { None } else { store.write(uri, resolver, copy)? };
        self.keep(file, document.kind)
    }

    fn keep(&mut self, file: Option<WholeFile>, kind: ResultKind) -> Result<()> {
        let may_replace =
            if self.runtime.principal.program.is_xslt1 { Replaceable::Consulted } else { Replaceable::Nothing };
        let add = |files: &mut FileSet, file| match kind {
            ResultKind::Standard => files.add(file),
            _ => files.add_again(file, may_replace),
        };
        file.map_or(Ok(()), |file| self.with_files(|files| add(files, file)))
    }

    /// Outside a transformation there is no end to wait for.
    fn with_files(&mut self, job: impl FnOnce(&mut FileSet) -> Result<()>) -> Result<()> {
        let mut alone = self.runtime.environment.files.resolver.file_set();
        job(self.results().files.as_mut().unwrap_or(&mut alone))?;
        alone.commit()
    }

    /// Tells whether the content gave nothing.
    fn serialize(&mut self, content: Label, options: &OutputOptions, out: &mut dyn io::Write) -> Result<bool> {
        let mut serializer = Box::new(Serializer::new(out, options)?);
        if options.needs_items() {
            self.collect(content, usize::MAX)?.iter().try_for_each(|item| serializer.item(&item))?;
        } else {
            self.run_block(content, &mut Output::Events(&mut Content::new(&mut *serializer)))?;
        }
        let is_blank = serializer.is_blank();
        serializer.finish().map(|()| is_blank)
    }
}
