//! `tailfold._core`: the crate's API, for the Python package to put a face on.

mod callbacks;
mod chunk;
mod columns;
mod compilation;
mod errors;
mod expressions;
mod files;
mod fuzzy;
mod keywords;
mod laboratory;
mod link;
mod modules;
mod nodes;
mod objects;
mod outputs;
mod pairs;
mod records;
mod reports;
mod results;
mod runs;
mod settings;
mod sources;
mod stacks;
mod streams;
mod stylesheet;
mod traces;
mod values;
mod work;

use pyo3::prelude::*;

/// Runs the `tailfold` command, and gives its exit status.
#[pyfunction]
fn command(python: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
    python.detach(|| tailfold::command(arguments))
}

#[pymodule]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::callbacks::Callbacks;
    #[pymodule_export]
    use super::columns::is_missing;
    #[pymodule_export]
    use super::command;
    #[pymodule_export]
    use super::compilation::check;
    #[pymodule_export]
    use super::expressions::Expression;
    #[pymodule_export]
    use super::files::{annotate, cluster_file, link_files, split_field};
    #[pymodule_export]
    use super::fuzzy::{Options, closest, cluster, diff, distance, distances, similarities, similarity};
    #[pymodule_export]
    use super::laboratory::{compare, declared, depth, explain, trace};
    #[pymodule_export]
    use super::link::{Register, one_to_one};
    #[pymodule_export]
    use super::nodes::{Document, Node};
    #[pymodule_export]
    use super::outputs::save;
    #[pymodule_export]
    use super::results::write_result;
    #[pymodule_export]
    use super::settings::Settings;
    #[pymodule_export]
    use super::stylesheet::Stylesheet;

    #[pymodule_init]
    fn initialise(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        tailfold::Interface::Python.adopt();
        Ok(())
    }
}
