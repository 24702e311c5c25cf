//! Collections: those that the caller supplies, the files of a folder, and the entries of a catalog.

mod members;
mod query;

use rustc_hash::FxHashMap;

use super::binding::builtins;
use super::documents::{document_at, document_uri, stripped};
use super::uris::absolute;
use crate::limits::Failure;
use crate::model::{Atomic, Error, Item, Node, Result, Sequence, Text};
use crate::runtime::{Builtin, Context};
use crate::xml::Resolver;
use query::{OnError, Query};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:collection($arg as xs:string? := ()) as item()*" [loads_documents] => collection,
    "fn:uri-collection($arg as xs:string? := ()) as xs:anyURI*" => uri_collection,
};

enum Members {
    Supplied(Sequence),
    Listed(Vec<String>, Query),
}

/// The members of each folder and catalog as the run first saw them, by URI with its query.
#[derive(Default)]
struct Listings(FxHashMap<String, Vec<String>>);

fn collection(context: &mut Context, href: Option<Text>) -> Result<Sequence> {
    let (uris, query) = match members(context, href.as_deref())? {
        Members::Supplied(items) => return items.into_iter().map(|item| stripped(context, item)).collect(),
        Members::Listed(uris, query) => (uris, query),
    };
    let mut items = Sequence::EMPTY;
    for uri in uris {
        context.tick()?;
        let read = if query.metadata { members::description } else { members::content };
        match read(context, &uri, &query) {
            Ok(member) => items.append(member)?,
            Err(error) if error.is_breach() || query.on_error == OnError::Fail => return Err(error),
            Err(error) if query.on_error == OnError::Warn => {
                let warning =
                    format!("{} is left out of the collection: {}", Resolver::display_name(&uri), error.message());
                (context.environment().files.reading.warn)(&warning);
            }
            Err(_) => {}
        }
    }
    Ok(items)
}

fn uri_collection(context: &mut Context, href: Option<Text>) -> Result<Sequence> {
    Ok(match members(context, href.as_deref())? {
        Members::Supplied(items) => {
            items.into_iter().filter_map(Item::into_node).filter_map(|node| document_uri(context, &node)).collect()
        }
        Members::Listed(uris, _) => uris.into_iter().map(|uri| Atomic::AnyUri(uri.into())).collect(),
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
    let path = if path.is_empty() && !query.is_empty() { "." } else { path };
    let place = absolute(context.static_context().base_uri.as_deref(), path, "FODC0004", "FODC0002")?;
    let uri = format!("{place}{query}");
    if let Some(items) = supplied.get(&Some(uri.clone())) {
        return Ok(Members::Supplied(items.clone()));
    }
    let query = Query::parse(query.trim_start_matches('?'))?;
    if let Some(uris) = context.state::<Listings>().0.get(&uri) {
        return Ok(Members::Listed(uris.clone(), query));
    }
    let all = match context.environment().files.resolver.list(&place, query.recurse)? {
        Some(files) => files,
        None => catalog_entries(&document_at(context, &place)?)?,
    };
    let uris = query.selected(context, all)?;
    context.state::<Listings>().0.insert(uri, uris.clone());
    Ok(Members::Listed(uris, query))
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
