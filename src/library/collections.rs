//! Collections: those that the caller supplies, the files of a folder, and the entries of a catalog.

use regex_automata::meta::Regex;
use rustc_hash::FxHashMap;

use super::binding::builtins;
use super::documents::{document_at, document_uri, stripped};
use super::uris::absolute;
use super::{json, texts};
use crate::model::{Atomic, Error, Item, Map, Node, Result, Sequence, Text, uri};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:collection($arg as xs:string? := ()) as item()*" [loads_documents] => collection,
    "fn:uri-collection($arg as xs:string? := ()) as xs:anyURI*" => uri_collection,
};

enum Members {
    Supplied(Sequence),
    Listed(Vec<String>),
}

/// The members of each folder and catalog as the run first saw them, by URI with its query.
#[derive(Default)]
struct Listings(FxHashMap<String, Vec<String>>);

fn collection(context: &mut Context, href: Option<Text>) -> Result<Sequence> {
    let uris = match members(context, href.as_deref())? {
        Members::Supplied(items) => return items.into_iter().map(|item| stripped(context, item)).collect(),
        Members::Listed(uris) => uris,
    };
    let mut items = Sequence::EMPTY;
    for uri in uris {
        context.tick()?;
        items.append(match uri.rsplit('.').next().unwrap_or("").to_ascii_lowercase().as_str() {
            "json" => json::value_at(context, &uri, &Map::new())?,
            "txt" | "csv" | "tsv" | "md" => texts::text_at(context, &uri, None)?.into(),
            _ => document_at(context, &uri)?.into(),
        })?;
    }
    Ok(items)
}

fn uri_collection(context: &mut Context, href: Option<Text>) -> Result<Sequence> {
    Ok(match members(context, href.as_deref())? {
        Members::Supplied(items) => {
            items.into_iter().filter_map(Item::into_node).filter_map(|node| document_uri(context, &node)).collect()
        }
        Members::Listed(uris) => uris.into_iter().map(|uri| Atomic::AnyUri(uri.into())).collect(),
    })
}

fn members(context: &mut Context, href: Option<&str>) -> Result<Members> {
    let supplied = &context.environment().files.collections;
    let Some(href) = href else {
        return supplied.get(&None).cloned().map(Members::Supplied).ok_or_else(|| {
            Error::dynamic("FODC0002", "there is no default collection").with_help("give the URI of a folder")
        });
    };
    // A pattern may hold characters that a URI cannot.
    let (path, query) = href.split_at(href.find('?').unwrap_or(href.len()));
    let place = absolute(context.static_context().base_uri.as_deref(), path, "FODC0004", "FODC0002")?;
    let uri = format!("{place}{query}");
    if let Some(items) = supplied.get(&Some(uri.clone())) {
        return Ok(Members::Supplied(items.clone()));
    }
    if let Some(uris) = context.state::<Listings>().0.get(&uri) {
        return Ok(Members::Listed(uris.clone()));
    }
    let selection = Selection::parse(query.trim_start_matches('?'))?;
    let mut uris = match context.environment().files.resolver.list(&place, selection.recurse)? {
        Some(files) => files,
        None => catalog_entries(&document_at(context, &place)?)?,
    };
    uris.retain(|uri| selection.includes(uri));
    context.state::<Listings>().0.insert(uri, uris.clone());
    Ok(Members::Listed(uris))
}

/// The URIs in `<collection><doc href="..."/></collection>`.
fn catalog_entries(catalog: &Node) -> Result<Vec<String>> {
    let is_named = |node: &Node, local| node.name().is_some_and(|name| name.is("", local));
    let root = catalog.document_element().filter(|root| is_named(root, "collection")).ok_or_else(|| {
        Error::dynamic("FODC0002", "the collection is neither a folder nor a <collection> of <doc href=\"...\"/>")
    })?;
    let entry = |doc: Node| {
        let href = doc.attribute("", "href").ok_or_else(|| Error::dynamic("FODC0002", "a <doc> needs an href"))?;
        absolute(doc.base_uri().as_deref(), href.as_str(), "FODC0004", "FODC0002")
    };
    root.children().filter(|child| is_named(child, "doc")).map(entry).collect()
}

/// What a query such as `select=*.xml;recurse=yes` asks for.
#[derive(Default)]
struct Selection {
    names: Option<Regex>,
    recurse: bool,
}

impl Selection {
    fn parse(query: &str) -> Result<Self> {
        let mut selection = Self::default();
        for parameter in query.split([';', '&']).filter(|parameter| !parameter.is_empty()) {
            let refusal = || {
                Error::dynamic("FODC0004", format!("'{parameter}' is not understood in the URI of a collection"))
                    .with_help("use select=PATTERN, as in select=*.(xml|xsl), and recurse=yes or recurse=no")
            };
            match parameter.split_once('=') {
                Some(("select", pattern)) => selection.names = Some(glob(&unescaped(pattern)).ok_or_else(refusal)?),
                Some(("recurse", "yes" | "true")) => selection.recurse = true,
                Some(("recurse", "no" | "false")) => selection.recurse = false,
                _ => return Err(refusal()),
            }
        }
        Ok(selection)
    }

    fn includes(&self, uri: &str) -> bool {
        self.names.as_ref().is_none_or(|names| names.is_match(&unescaped(uri.rsplit('/').next().unwrap_or(uri))))
    }
}

fn unescaped(part: &str) -> String {
    String::from_utf8_lossy(&uri::unescape(part)).into_owned()
}

/// Besides `*` and `?`, a pattern may have `[a-z]` and `(this|that)`.
fn glob(pattern: &str) -> Option<Regex> {
    let translated = pattern.chars().map(|character| match character {
        '*' => ".*".to_owned(),
        '?' => ".".to_owned(),
        '(' | '|' | ')' | '[' | '-' | ']' => character.to_string(),
        _ => regex_syntax::escape(character.encode_utf8(&mut [0; 4])),
    });
    Regex::new(&format!("^(?s:{})$", translated.collect::<String>())).ok()
}
