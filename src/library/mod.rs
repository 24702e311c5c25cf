//! The built-in functions, a file for each family. `binding` explains how to add one.

mod aggregates;
mod arrays;
mod binding;
mod collections;
mod comparer;
mod dates;
mod diagnostics;
mod distinct;
mod documents;
mod environment;
mod exslt;
mod format;
mod fuzzy;
mod fuzzy_options;
mod higher_order;
mod identifiers;
mod json;
mod link;
mod maps;
mod math;
mod node_sets;
mod nodes;
mod numbers;
mod operators;
mod options;
mod qnames;
mod random;
mod reflection;
pub mod regex;
mod sequences;
mod serialize;
mod sorting;
mod strings;
mod substrings;
mod texts;
mod translate;
mod uris;
pub mod xslt;
pub mod xslt1;

pub use binding::FromValue;
pub use format::NUMBER_OPTIONS;
pub use json::read_json;
pub use options::typed_option;
pub use serialize::read_output_options;
pub use uris::absolute;

use crate::runtime::Builtin;

const FAMILIES: &[&[Builtin]] = &[
    aggregates::FUNCTIONS,
    arrays::FUNCTIONS,
    collections::FUNCTIONS,
    dates::FUNCTIONS,
    diagnostics::FUNCTIONS,
    documents::FUNCTIONS,
    environment::FUNCTIONS,
    exslt::common::FUNCTIONS,
    exslt::crypto::FUNCTIONS,
    exslt::dates::FUNCTIONS,
    exslt::durations::FUNCTIONS,
    exslt::dynamic::FUNCTIONS,
    exslt::functions::FUNCTIONS,
    exslt::math::FUNCTIONS,
    exslt::regular_expressions::FUNCTIONS,
    exslt::sets::FUNCTIONS,
    exslt::strings::FUNCTIONS,
    exslt::vendors::FUNCTIONS,
    format::FUNCTIONS,
    fuzzy::FUNCTIONS,
    higher_order::FUNCTIONS,
    identifiers::FUNCTIONS,
    json::FUNCTIONS,
    link::FUNCTIONS,
    maps::FUNCTIONS,
    math::FUNCTIONS,
    nodes::FUNCTIONS,
    numbers::FUNCTIONS,
    operators::FUNCTIONS,
    node_sets::FUNCTIONS,
    qnames::FUNCTIONS,
    random::FUNCTIONS,
    reflection::FUNCTIONS,
    regex::FUNCTIONS,
    sequences::FUNCTIONS,
    serialize::FUNCTIONS,
    strings::FUNCTIONS,
    substrings::FUNCTIONS,
    texts::FUNCTIONS,
    uris::FUNCTIONS,
    xslt::accumulators::FUNCTIONS,
    xslt::content::FUNCTIONS,
    xslt::counting::FUNCTIONS,
    xslt::groups::FUNCTIONS,
    xslt::items::FUNCTIONS,
    xslt::keys::FUNCTIONS,
    xslt::merge::FUNCTIONS,
    xslt::messages::FUNCTIONS,
    xslt::names::FUNCTIONS,
    xslt::options::FUNCTIONS,
    xslt::parcels::FUNCTIONS,
    xslt::outputs::FUNCTIONS,
    xslt::patterns::FUNCTIONS,
    xslt::sort::FUNCTIONS,
    xslt::substrings::FUNCTIONS,
    xslt::trees::FUNCTIONS,
    xslt1::FUNCTIONS,
    xslt1::namespaces::FUNCTIONS,
    xslt1::nodes::FUNCTIONS,
];

/// Every built-in. The families are joined when the crate is compiled.
pub static BUILTINS: &[Builtin] = &joined::<{ count(FAMILIES) }>(FAMILIES);

const fn count(families: &[&[Builtin]]) -> usize {
    match families {
        [] => 0,
        [first, rest @ ..] => first.len() + count(rest),
    }
}

const fn joined<const COUNT: usize>(mut families: &[&[Builtin]]) -> [Builtin; COUNT] {
    let mut all = [families[0][0]; COUNT];
    let mut free = all.as_mut_slice();
    while let [family, later @ ..] = families {
        let (place, rest) = free.split_at_mut(family.len());
        place.copy_from_slice(family);
        (families, free) = (later, rest);
    }
    all
}
