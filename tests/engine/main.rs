//! Behaviour that can be seen through the public API and the command, a file for each topic.

mod annotate;
mod api;
mod cli;
mod cluster;
#[cfg(feature = "collation")]
mod collations;
mod comparison;
mod dates;
mod documents;
mod explain;
mod exslt;
mod formatting;
mod functions;
mod fuzzy;
mod grouping;
mod invocation;
mod json;
mod limits;
mod material;
mod math;
mod modules;
#[cfg(feature = "native")]
mod native;
mod outputs;
mod packages;
mod profiles;
mod recursion;
mod regex;
mod reuse;
mod rules;
mod sandbox;
mod saved_xml;
mod serialization;
mod short_paths;
mod shortcuts;
mod statics;
mod strategies;
mod studies;
mod suggest;
mod support;
mod tables;
mod writing;
mod xpath;
mod xslt;
mod xsltproc;
