//! Chooses the prefixes for the names of one start tag, in constant time for each.

use std::collections::HashMap;

use crate::model::{Namespaces, QName, Text, ns};

#[derive(Default)]
pub struct Prefixes {
    /// The first prefix in scope for each URI. It is made for the first name that cannot keep its own.
    by_uri: Option<HashMap<Text, Text>>,
    /// For each prefix that others were invented after, the first number that may still be free.
    numbers: HashMap<Text, usize>,
}

impl Prefixes {
    /// Binds the prefix of a name, or gives the name another if the element has a different use for that one.
    pub fn bind(&mut self, name: QName, is_attribute: bool, own: &mut Namespaces, in_scope: &mut Namespaces) -> QName {
        let (prefix, uri) = (name.prefix(), name.uri());
        let is_free =
            own.uri(prefix).is_none() && prefix != "xmlns" && uri != ns::XML && !(is_attribute && prefix.is_empty());
        if is_free || uri.is_empty() {
            self.record(prefix, uri, in_scope);
            return name;
        }
        let prefix = self.bound_to(uri, in_scope).unwrap_or_else(|| self.invent(prefix, is_attribute, in_scope));
        self.record(&prefix, uri, in_scope);
        QName::new(&prefix, uri, name.local())
    }

    fn record(&mut self, prefix: &str, uri: &str, in_scope: &mut Namespaces) {
        in_scope.bind(prefix, uri);
        if let (Some(by_uri), false) = (&mut self.by_uri, prefix.is_empty()) {
            by_uri.entry(uri.into()).or_insert_with(|| prefix.into());
        }
    }

    fn bound_to(&mut self, uri: &str, in_scope: &Namespaces) -> Option<Text> {
        let key = Text::from(uri);
        // An inherited prefix may since have been given another URI.
        self.by_uri.take_if(|by_uri| by_uri.get(&key).is_some_and(|prefix| !in_scope.binds(prefix, uri)));
        let by_uri = self.by_uri.get_or_insert_with(|| {
            let mut by_uri = HashMap::new();
            for (prefix, uri) in in_scope.iter().chain([("xml", ns::XML)]).filter(|(prefix, _)| !prefix.is_empty()) {
                by_uri.entry(uri.into()).or_insert_with(|| prefix.into());
            }
            by_uri
        });
        by_uri.get(&key).cloned()
    }

    fn invent(&mut self, wanted: &str, is_attribute: bool, in_scope: &Namespaces) -> Text {
        let number = self.numbers.entry(wanted.into()).or_insert(0);
        *number = usize::from(is_attribute && !wanted.is_empty()).max(*number);
        loop {
            let prefix = if wanted.is_empty() { format!("ns{number}") } else { format!("{wanted}_{number}") };
            if in_scope.uri(&prefix).is_none() {
                return prefix.into();
            }
            *number += 1;
        }
    }
}
