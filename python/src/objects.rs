//! XPath's values as Python's objects.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList};
use tailfold::{Item, ItemKind, Value};

use crate::errors::raised;
use crate::nodes::Node;
use crate::settings::Settings;
use crate::values::check_depth;
use crate::work::within_limits;

/// Holding a conversion to the limits takes longer than converting so many plain items.
const FEW: usize = 64;

#[derive(Clone, Copy)]
pub struct Converter<'a, 'py> {
    /// They limit the conversion, and each node keeps them.
    pub settings: &'a Bound<'py, Settings>,
    /// Whether nodes are given as XML, and dates and the like as their strings.
    pub gives_text: bool,
}

/// What a sequence becomes. One of several items is always a list.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    List,
    /// One item that is no node stands for itself. A path gives a list, however many nodes it finds.
    Selection,
    /// One item stands for itself, and none is `None`.
    Bare,
}

impl Converter<'_, '_> {
    pub fn value(self, value: &Value, shape: Shape) -> PyResult<Py<PyAny>> {
        let is_plain =
            |item: Item| item.kind() == ItemKind::Atomic || (item.kind() == ItemKind::Node && !self.gives_text);
        if value.len() <= FEW && value.iter().all(is_plain) {
            return self.sequence(value, shape, 0);
        }
        // A small value may stand for a vast one: a range, or an array that holds one member many times.
        within_limits(&self.settings.get().engine, || self.sequence(value, shape, 0))
    }

    fn sequence(self, value: &Value, shape: Shape, depth: usize) -> PyResult<Py<PyAny>> {
        let python = self.settings.py();
        match (value.get(0).filter(|_| value.len() == 1), shape) {
            (_, Shape::Bare) if value.is_empty() => Ok(python.None()),
            (Some(only), Shape::Bare) => self.item(&only, depth),
            (Some(only), Shape::Selection) if only.kind() != ItemKind::Node => self.item(&only, depth),
            _ => {
                let list = PyList::empty(python);
                value
                    .iter()
                    .try_for_each(|item| python.check_signals().and_then(|()| list.append(self.item(&item, depth)?)))?;
                list.into_py_any(python)
            }
        }
    }

    /// `depth` counts the maps and arrays around it.
    pub fn item(self, item: &Item, depth: usize) -> PyResult<Py<PyAny>> {
        check_depth(depth)?;
        let python = self.settings.py();
        let part = |value: &Value| {
            // In text, only the list round it tells a node from a string.
            let shape = if self.gives_text && !value.is_empty() { Shape::Selection } else { Shape::Bare };
            self.sequence(value, shape, depth + 1)
        };
        match item.kind() {
            ItemKind::Atomic => self.atomic(item),
            _ if let Some(node) = item.as_node().filter(|_| !self.gives_text) => Node::object(node, self.settings),
            _ if let Some(members) = item.members() => {
                members.iter().map(part).collect::<PyResult<Vec<_>>>()?.into_py_any(python)
            }
            _ if let Some(entries) = item.entries() => {
                let map = PyDict::new(python);
                entries.iter().try_for_each(|(key, value)| map.set_item(self.atomic(key)?, part(value)?))?;
                if map.len() < entries.len() {
                    let why = "a map has keys that are equal in Python, as 1 and true() are, so it cannot be a dict";
                    return Err(PyValueError::new_err(why));
                }
                map.into_py_any(python)
            }
            _ => item.serialize().map_err(raised)?.into_py_any(python),
        }
    }

    fn atomic(self, item: &Item) -> PyResult<Py<PyAny>> {
        let python = self.settings.py();
        let text = || item.serialize().map_err(raised);
        match item {
            _ if item.as_str().is_some() => text()?.into_py_any(python),
            _ if let Some(truth) = item.as_bool() => truth.into_py_any(python),
            _ if let Some(integer) = item.as_integer() => integer.into_py_any(python),
            _ if let Some(bytes) = item.as_bytes().filter(|_| !self.gives_text) => {
                PyBytes::new(python, bytes).into_py_any(python)
            }
            _ => match (item.type_name().as_deref(), item.as_double()) {
                (Some("xs:double" | "xs:float"), Some(double)) => double.into_py_any(python),
                (_, None) if self.gives_text => text()?.into_py_any(python),
                (type_name, number) => {
                    let parser = if number.is_some() { "parsed_number" } else { "parsed" };
                    Ok(python.import("tailfold._values")?.call_method1(parser, (type_name, text()?))?.unbind())
                }
            },
        }
    }
}
