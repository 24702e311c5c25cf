//! Python's values as XPath's, and back.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyRecursionError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};
use tailfold::{Item, ItemKind, Value};

use crate::errors::raised;

/// Python could not compare or print maps and arrays that are nested much deeper.
const DEEPEST: usize = 100;

/// The names and values of parameters or variables.
pub fn bindings(values: &Bound<'_, PyDict>) -> PyResult<Vec<(String, Value)>> {
    values.iter().map(|(name, given)| Ok((name.extract()?, value(&given)?))).collect()
}

fn value(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    if let Ok(text) = object.cast::<PyString>() {
        // As the value of an attribute does, it becomes whatever type is declared.
        return Ok(Value::untyped(text.to_str()?));
    }
    if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
        return object.try_iter()?.map(|member| item(&member?)).collect();
    }
    if object.is_none() { Ok(Value::default()) } else { item(object).map(Value::from) }
}

fn item(object: &Bound<'_, PyAny>) -> PyResult<Item> {
    Ok(match object {
        _ if object.is_instance_of::<PyBool>() => object.extract::<bool>()?.into(),
        _ if object.is_instance_of::<PyFloat>() => object.extract::<f64>()?.into(),
        _ if object.is_instance_of::<PyString>() => object.extract::<String>()?.into(),
        _ if object.hasattr("__index__")? => object.extract::<i64>()?.into(),
        _ => return Err(wrong_type("None, a str, an int, a float, a bool or a list of those", object)),
    })
}

fn wrong_type(expected: &str, found: &Bound<'_, PyAny>) -> PyErr {
    PyTypeError::new_err(format!("expected {expected}, not {}", found.get_type()))
}

/// One item that is no node stands for itself, unless `as_list`. Anything else is a list.
pub fn from_value(python: Python<'_>, value: &Value, as_list: bool, depth: usize) -> PyResult<Py<PyAny>> {
    match value.get(0) {
        Some(only) if value.len() == 1 && only.kind() != ItemKind::Node && !as_list => from_item(python, &only, depth),
        _ => {
            let list = PyList::empty(python);
            value.iter().try_for_each(|item| {
                python.check_signals().and_then(|()| list.append(from_item(python, &item, depth)?))
            })?;
            list.into_py_any(python)
        }
    }
}

pub fn from_item(python: Python<'_>, item: &Item, depth: usize) -> PyResult<Py<PyAny>> {
    if depth > DEEPEST {
        return Err(PyRecursionError::new_err(format!("the result is nested more than {DEEPEST} deep")));
    }
    let part =
        |value: &Value| if value.is_empty() { Ok(python.None()) } else { from_value(python, value, false, depth + 1) };
    if let Some(members) = item.members() {
        return members.iter().map(part).collect::<PyResult<Vec<_>>>()?.into_py_any(python);
    }
    if let Some(entries) = item.entries() {
        let map = PyDict::new(python);
        entries.iter().try_for_each(|(key, value)| map.set_item(from_item(python, key, depth)?, part(value)?))?;
        return map.into_py_any(python);
    }
    let text = || item.serialize().map_err(raised);
    match (item.as_bool(), item.as_integer(), item.as_double()) {
        (Some(truth), ..) => truth.into_py_any(python),
        (_, Some(integer), _) => integer.into_py_any(python),
        (.., Some(double)) => match item.type_name().as_deref() {
            Some("xs:double" | "xs:float") => double.into_py_any(python),
            Some("xs:decimal") => python.import("decimal")?.call_method1("Decimal", (text()?,))?.into_py_any(python),
            _ => python.get_type::<PyInt>().call1((text()?,))?.into_py_any(python),
        },
        _ => text()?.into_py_any(python),
    }
}
