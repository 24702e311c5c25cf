//! Python's objects as XPath's values.

use pyo3::exceptions::{PyRecursionError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};
use tailfold::{Item, Value};

use crate::errors::{named, raised};
use crate::nodes::Node;

/// Python could not compare or print maps and arrays that are nested much deeper. It also ends a list that holds itself.
const DEEPEST: usize = 100;

/// The names and values of parameters or variables.
pub type Bindings = Vec<(String, Value)>;

/// From a mapping. A lone `str` is untyped: as the value of an attribute does, it becomes whatever type is declared.
pub fn bindings(mapping: Option<&Bound<'_, PyAny>>) -> PyResult<Bindings> {
    let Some(mapping) = mapping else { return Ok(Vec::new()) };
    let binding = |(name, given): (Bound<'_, PyAny>, Bound<'_, PyAny>)| {
        let name: &str = name.extract()?;
        let value = match given.cast::<PyString>() {
            Ok(text) => Value::untyped(text.to_str()?),
            Err(_) => value(&given).map_err(|error| named(given.py(), name, error))?,
        };
        Ok((expanded_name(name), value))
    };
    let copy = || mapping.py().get_type::<PyDict>().call1((mapping,))?.cast_into::<PyDict>().map_err(PyErr::from);
    mapping
        .cast::<PyDict>()
        .cloned()
        .or_else(|_| copy())?
        .items()
        .iter()
        .map(|entry| binding(entry.extract()?))
        .collect()
}

/// lxml and ElementTree write `{uri}local` for `Q{uri}local`.
pub fn expanded_name(name: &str) -> String {
    [if name.starts_with('{') { "Q" } else { "" }, name].concat()
}

/// A list is a sequence here, and an array within a list or a dict, as JSON's is. A tuple is always a sequence.
pub fn value(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    nested(object, 0)
}

/// A dict as a map, or a list as an array.
pub fn json(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    nested(object, 1)
}

pub fn check_depth(depth: usize) -> PyResult<()> {
    let refusal = || PyRecursionError::new_err(format!("a value is nested more than {DEEPEST} deep"));
    (depth <= DEEPEST).then_some(()).ok_or_else(refusal)
}

fn nested(object: &Bound<'_, PyAny>, depth: usize) -> PyResult<Value> {
    check_depth(depth)?;
    let members = || object.try_iter()?.map(|member| nested(&member?, depth + 1)).collect::<PyResult<Vec<_>>>();
    match object {
        _ if object.is_none() => Ok(Value::default()),
        _ if let Some(item) = plain_item(object)? => Ok(item.into()),
        _ if object.is_instance_of::<PyList>() && depth > 0 => Ok(Item::array(members()?).into()),
        _ if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() => {
            Value::concat(members()?).map_err(raised)
        }
        _ if let Ok(dict) = object.cast::<PyDict>() => map(dict, depth + 1),
        _ => {
            let module = object.py().import("tailfold._values")?;
            match module.call_method1("lexical_form", (object,))?.extract::<Option<(String, String)>>()? {
                Some((type_name, text)) => Item::atomic(&type_name, &text).map(Value::from).map_err(raised),
                None => nested(&module.call_method1("simplified", (object,))?, depth),
            }
        }
    }
}

fn plain_item(object: &Bound<'_, PyAny>) -> PyResult<Option<Item>> {
    Ok(match object {
        _ if let Ok(text) = object.cast::<PyString>() => Some(text.to_str()?.into()),
        _ if let Ok(truth) = object.cast::<PyBool>() => Some(truth.is_true().into()),
        _ if object.is_instance_of::<PyInt>() => object.extract::<i64>().ok().map(Item::from),
        _ if let Ok(number) = object.cast::<PyFloat>() => Some(number.value().into()),
        _ if let Ok(node) = object.cast::<Node>() => Some((&node.get().node).into()),
        _ => object.cast::<PyBytes>().ok().map(|bytes| Item::binary(bytes.as_bytes())),
    })
}

fn map(dict: &Bound<'_, PyDict>, depth: usize) -> PyResult<Value> {
    let entry = |entry: Bound<'_, PyAny>| {
        let (key, value): (Bound<'_, PyAny>, Bound<'_, PyAny>) = entry.extract()?;
        let items = nested(&key, depth)?;
        let refusal = || PyTypeError::new_err(format!("{key:?} cannot be the key of a map"));
        Ok((items.get(0).filter(|_| items.len() == 1).ok_or_else(refusal)?, nested(&value, depth)?))
    };
    // Converting a value may run Python code that changes the dict, so its items are taken first.
    Item::map(dict.items().iter().map(entry).collect::<PyResult<Vec<_>>>()?).map(Value::from).map_err(raised)
}
