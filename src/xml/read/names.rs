//! Namespace scopes, and the labels of the names in them. Each name is checked and resolved once in a scope.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::spellings::{Spelling, Spellings};
use super::{ReadOptions, Version, ill_formed};
use crate::model::tree::{Builder, LabelId};
use crate::model::{Error, Namespaces, QName, Result, lexical, ns};

/// A set of namespaces in scope. Elements that make the same declarations in the same scope share one.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Scope(u32);

#[derive(Clone, Copy)]
pub struct ElementName {
    pub label: LabelId,
    pub strips_space: bool,
}

#[derive(Clone, Copy)]
pub struct AttributeName {
    pub label: LabelId,
    pub has_namespace: bool,
}

/// What each spelling means in each scope.
struct Meanings<T> {
    /// By spelling, the one that was last asked for.
    latest: Vec<Option<(Scope, T)>>,
    all: FxHashMap<(Scope, Spelling), T>,
}

impl<T: Copy> Meanings<T> {
    fn new() -> Self {
        Self { latest: Vec::new(), all: FxHashMap::default() }
    }

    #[inline(always)]
    fn get(&mut self, scope: Scope, spelling: Spelling, resolve: impl FnOnce() -> Result<T>) -> Result<T> {
        match self.latest.get(spelling.index()) {
            Some(&Some((known, meaning))) if known == scope => Ok(meaning),
            _ => self.look_up(scope, spelling, resolve),
        }
    }

    #[cold]
    fn look_up(&mut self, scope: Scope, spelling: Spelling, resolve: impl FnOnce() -> Result<T>) -> Result<T> {
        let meaning = match self.all.entry((scope, spelling)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => *new.insert(resolve()?),
        };
        self.latest.resize(self.latest.len().max(spelling.index() + 1), None);
        self.latest[spelling.index()] = Some((scope, meaning));
        Ok(meaning)
    }
}

pub struct Names<'a> {
    options: &'a ReadOptions<'a>,
    scopes: Vec<Namespaces>,
    /// By outer scope and declarations.
    inner_scopes: FxHashMap<(Scope, String), Scope>,
    elements: Meanings<ElementName>,
    attributes: Meanings<AttributeName>,
    expanded: Expanded,
    pub spellings: Spellings<'a>,
}

impl<'a> Names<'a> {
    pub fn new(options: &'a ReadOptions<'a>) -> Self {
        let (inner_scopes, elements, attributes) = (FxHashMap::default(), Meanings::new(), Meanings::new());
        Self {
            options,
            scopes: vec![Namespaces::default()],
            inner_scopes,
            elements,
            attributes,
            expanded: Expanded::default(),
            spellings: Spellings::new(),
        }
    }

    /// The scope that these declarations, each a prefix and a URI, make within `outer`.
    pub fn declare<'d>(
        &mut self,
        outer: Scope,
        declarations: impl Iterator<Item = (&'d str, &'d str)> + Clone,
        version: Version,
    ) -> Result<Scope> {
        let mut key = (
            outer,
            String::with_capacity(declarations.clone().map(|(prefix, uri)| prefix.len() + uri.len() + 2).sum()),
        );
        declarations.clone().for_each(|(prefix, uri)| key.1.extend([prefix, "\0", uri, "\0"]));
        if let Some(scope) = self.inner_scopes.get(&key) {
            return Ok(*scope);
        }
        let mut namespaces = self.scopes[outer.0 as usize].clone();
        for (prefix, uri) in declarations {
            match binding_fault(prefix, uri, version) {
                Some(fault) => self.options.tolerate(fault)?,
                None => namespaces.bind(prefix, uri),
            }
        }
        let mut scope = outer;
        if namespaces != self.scopes[outer.0 as usize] {
            scope = Scope(self.scopes.len() as u32);
            self.scopes.push(namespaces);
        }
        self.inner_scopes.insert(key, scope);
        Ok(scope)
    }

    #[inline(always)]
    pub fn element(&mut self, scope: Scope, spelling: Spelling, builder: &mut Builder) -> Result<ElementName> {
        self.elements.get(scope, spelling, || {
            let namespaces = &self.scopes[scope.0 as usize];
            let name = self.expanded.name(&self.spellings, spelling, namespaces, namespaces.uri("").unwrap_or(""));
            let name = name.or_else(|fault| unqualified(self.spellings.text(spelling), fault, self.options))?;
            let strips_space = self.options.strip_space.is_some_and(|strips| strips(&name));
            Ok(ElementName { label: builder.label(&name, namespaces), strips_space })
        })
    }

    #[inline(always)]
    pub fn attribute(&mut self, scope: Scope, spelling: Spelling, builder: &mut Builder) -> Result<AttributeName> {
        self.attributes.get(scope, spelling, || {
            let name = self.expanded.name(&self.spellings, spelling, &self.scopes[scope.0 as usize], "");
            let name = name.or_else(|fault| unqualified(self.spellings.text(spelling), fault, self.options))?;
            Ok(AttributeName {
                label: builder.label(&name, &Namespaces::default()),
                has_namespace: !name.uri().is_empty(),
            })
        })
    }
}

/// Names by spelling and the address of their URI, so that all the scopes which inherit a binding share its names.
/// An address is never reused, since every scope is kept.
#[derive(Default)]
struct Expanded(FxHashMap<(Spelling, usize), QName>);

impl Expanded {
    fn name(&mut self, spellings: &Spellings, spelling: Spelling, scope: &Namespaces, default: &str) -> Result<QName> {
        let written = spellings.text(spelling);
        let (prefix, local) =
            lexical::split_qname(written).ok_or_else(|| ill_formed(format!("'{written}' is not a valid name")))?;
        let uri = if prefix.is_empty() { Some(default) } else { scope.uri(prefix) };
        let uri = uri.ok_or_else(|| ill_formed(format!("the prefix '{prefix}' is not declared")))?;
        Ok(self.0.entry((spelling, uri.as_ptr().addr())).or_insert_with(|| QName::new(prefix, uri, local)).clone())
    }
}

/// A name that is wrong only by the rules for namespaces can be taken whole, colons and all, as one in no namespace.
fn unqualified(written: &str, fault: Error, options: &ReadOptions) -> Result<QName> {
    if !lexical::is_ncname(&written.replace(':', "_")) {
        return Err(fault);
    }
    options.tolerate(fault).map(|()| QName::unqualified(written))
}

fn binding_fault(prefix: &str, uri: &str, version: Version) -> Option<Error> {
    let problem = if prefix == "xmlns" || uri == ns::XMLNS || (prefix == "xml") != (uri == ns::XML) {
        "the prefixes xml and xmlns and their namespaces are reserved"
    } else if !prefix.is_empty() && !lexical::is_ncname(prefix) {
        "it is not a valid name"
    } else if !prefix.is_empty() && uri.is_empty() && version == Version::Xml10 {
        "XML 1.0 cannot undeclare a prefix"
    } else {
        return None;
    };
    Some(ill_formed(format!("cannot bind the prefix '{prefix}' to '{uri}': {problem}")))
}
