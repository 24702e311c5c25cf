//! An element's start tag while it is being put together, and namespace fix-up.

use rustc_hash::FxHashMap;

use super::prefixes::Prefixes;
use crate::model::{Attribute, Error, NameId, Namespaces, QName, Receiver, Result, Text};

/// Up to so many attributes are searched one by one for a repeated name.
const FEW: usize = 16;
/// How many merges of namespaces are remembered. Sharing the results lets receivers compare them by identity.
const REMEMBERED: usize = 8;

#[derive(Default)]
pub struct StartTag {
    name: Option<QName>,
    /// The element's own namespaces, without those that it inherits or needs.
    declared: Namespaces,
    hands_down: bool,
    attributes: Vec<Attribute>,
    /// The places of the attributes after the first few.
    places: FxHashMap<NameId, usize>,
    pub merges: Merges,
}

/// Inherited namespaces, an element's own, and the two merged.
#[derive(Default)]
pub struct Merges(Vec<[Namespaces; 3]>);

impl StartTag {
    #[inline]
    pub fn is_pending(&self) -> bool {
        self.name.is_some()
    }

    pub fn pending(&self) -> Option<(&QName, &[Attribute])> {
        Some((self.name.as_ref()?, &self.attributes))
    }

    #[inline]
    pub fn start(&mut self, name: &QName, namespaces: &Namespaces, hands_down: bool) {
        (self.name, self.hands_down) = (Some(name.clone()), hands_down);
        if self.declared.identity() != namespaces.identity() {
            self.declared = namespaces.clone();
        }
    }

    /// A later attribute replaces an earlier one of the same name.
    #[inline]
    pub fn attribute(&mut self, name: &QName, value: &Text) {
        let among_few = self.attributes.iter().take(FEW).position(|earlier| earlier.name == *name);
        let fresh = self.attributes.len();
        let place = among_few
            .unwrap_or_else(|| if fresh < FEW { fresh } else { *self.places.entry(name.id()).or_insert(fresh) });
        let attribute = || Attribute { name: name.clone(), value: value.clone() };
        match self.attributes.get_mut(place) {
            Some(earlier) => *earlier = attribute(),
            // Unlike `push`, this makes the attribute where it will stay.
            None => self.attributes.extend(std::iter::once_with(attribute)),
        }
    }

    pub fn namespace(&mut self, prefix: &str, uri: &str) -> Result<()> {
        if let Some(other) = self.declared.uri(prefix).filter(|other| *other != uri) {
            return Err(Error::dynamic(
                "XTDE0430",
                format!("the prefix '{prefix}' is bound to both {other} and {uri}"),
            ));
        }
        if prefix.is_empty() && self.name.as_ref().is_some_and(|name| name.uri().is_empty()) {
            return Err(Error::dynamic("XTDE0440", "an element in no namespace cannot have a default namespace"));
        }
        self.declared.bind(prefix, uri);
        Ok(())
    }

    /// Sends the tag with every prefix that it uses bound, and adds to `open` the namespaces that its children inherit.
    pub fn send(&mut self, open: &mut Vec<Namespaces>, receiver: &mut dyn Receiver) -> Result<()> {
        let Some(mut name) = self.name.take() else { return Ok(()) };
        let none = Namespaces::default();
        let inherited = open.last().unwrap_or(&none);
        let mut in_scope = self.merges.of(inherited, &self.declared);
        if !in_scope.binds(name.prefix(), name.uri())
            || self.attributes.iter().any(|it| is_unbound(&it.name, &in_scope))
        {
            name = self.fix_up(name, &mut in_scope);
        }
        receiver.start_element(&name, &in_scope, &self.attributes)?;
        self.attributes.clear();
        self.places.clear();
        open.push(if self.hands_down { in_scope } else { inherited.clone() });
        Ok(())
    }

    /// Binds the prefixes of the element and its attributes, and gives the element's name.
    #[inline(never)]
    fn fix_up(&mut self, mut name: QName, in_scope: &mut Namespaces) -> QName {
        let (mut own, mut prefixes) = (self.declared.clone(), Prefixes::default());
        if !in_scope.binds(name.prefix(), name.uri()) {
            name = prefixes.bind(name, false, &mut own, in_scope);
        }
        let mut claimed = 0;
        for place in 0..self.attributes.len() {
            let attribute = &self.attributes[place].name;
            if is_unbound(attribute, in_scope) {
                // The prefixes that earlier names rely on must not be taken from them.
                let earlier = self.attributes[claimed..place].iter().map(|earlier| &earlier.name).chain([&name]);
                earlier.filter(|name| !name.uri().is_empty()).for_each(|name| own.bind(name.prefix(), name.uri()));
                self.attributes[place].name = prefixes.bind(attribute.clone(), true, &mut own, in_scope);
                claimed = place;
            }
        }
        name
    }
}

#[inline]
fn is_unbound(attribute: &QName, in_scope: &Namespaces) -> bool {
    !attribute.uri().is_empty()
        && (attribute.prefix().is_empty() || !in_scope.binds(attribute.prefix(), attribute.uri()))
}

impl Merges {
    /// The inherited namespaces, overridden by an element's own.
    #[inline]
    pub fn of(&mut self, inherited: &Namespaces, own: &Namespaces) -> Namespaces {
        if own.is_empty() {
            return inherited.clone();
        }
        if inherited.is_empty() || inherited.identity() == own.identity() {
            return own.clone();
        }
        let is_same = |[first, second, _]: &&[Namespaces; 3]| {
            first.identity() == inherited.identity() && second.identity() == own.identity()
        };
        if let Some([_, _, merged]) = self.0.iter().find(is_same) {
            return merged.clone();
        }
        let merged = own.inheriting(inherited);
        self.0.truncate(REMEMBERED - 1);
        self.0.insert(0, [inherited.clone(), own.clone(), merged.clone()]);
        merged
    }
}
