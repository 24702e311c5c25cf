//! Behaviour that can be seen through the public API and the command, a file for each topic.

mod annotate;
mod api;
mod cli;
mod comparison;
mod documents;
mod functions;
mod json;
mod recursion;
mod serialization;
mod strategies;
mod support;
mod xpath;
mod xslt;
