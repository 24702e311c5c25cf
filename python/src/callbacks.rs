//! Python's callables as extension functions.

use std::sync::Arc;

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyTuple};
use pyo3::{PyTraverseError, PyVisit};
use tailfold::{Error, Function, Item, Value};

use crate::errors::{Exception, raised};
use crate::objects::{Converter, Shape};
use crate::settings::Settings;
use crate::stacks::with_python;
use crate::values::{expanded_name, value};

type Failure = Box<dyn std::error::Error + Send + Sync>;

/// What `_callbacks.py` has found out about a callable.
#[derive(FromPyObject)]
struct Declaration {
    name: String,
    function: Py<PyAny>,
    /// Any after the first `required` may be left out.
    parameters: Vec<Parameter>,
    required: usize,
    takes_context: bool,
    is_pure: bool,
}

#[derive(FromPyObject)]
struct Parameter {
    sequence_type: String,
    is_list: bool,
    is_integer: bool,
}

struct Callback {
    declared: Declaration,
    settings: Py<Settings>,
}

/// The only owner of its callables. Compiled code refers to them weakly, so the garbage collector sees every cycle.
#[pyclass(frozen)]
pub struct Callbacks {
    owned: Vec<Arc<Callback>>,
    /// One for each arity of each.
    pub functions: Vec<Function>,
}

#[pymethods]
impl Callbacks {
    #[new]
    fn new(declarations: Vec<Declaration>, settings: &Bound<'_, Settings>) -> PyResult<Self> {
        let callback = |declared| Arc::new(Callback { declared, settings: settings.clone().unbind() });
        let owned = Vec::from_iter(declarations.into_iter().map(callback));
        let mut functions = Vec::new();
        for callback in &owned {
            for arity in callback.declared.required..=callback.declared.parameters.len() {
                functions.push(callback.function(arity).map_err(raised)?);
            }
        }
        Ok(Self { owned, functions })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.owned.iter().try_for_each(|it| visit.call(&it.declared.function).and_then(|()| visit.call(&it.settings)))
    }
}

impl Callback {
    fn function(self: &Arc<Self>, arity: usize) -> Result<Function, Error> {
        let Declaration { name, parameters, takes_context, is_pure, .. } = &self.declared;
        let types = Vec::from_iter(parameters[..arity].iter().map(|it| it.sequence_type.as_str()));
        let (name, signature) = (expanded_name(name), format!("function({}) as item()*", types.join(", ")));
        let callback = Arc::downgrade(self);
        let body = move |context: Option<&Item>, arguments: &[Value]| {
            let callback = callback.upgrade().ok_or("its stylesheet or expression is gone")?;
            let admitted = callback.declared.parameters.iter().zip(arguments).map(|(it, given)| it.admit(given));
            let arguments = &admitted.collect::<Result<Vec<_>, _>>()?;
            let call = |python: Python<'_>| callback.call(python, context, arguments).map_err(|it| failure(python, it));
            with_python(|python| Ok(call(python))).map_err(Exception::without_python)?
        };
        let function = match takes_context {
            true => Function::with_context(&name, &signature, body)?,
            false => Function::new(&name, &signature, move |arguments| body(None, arguments))?,
        };
        Ok(if *is_pure { function } else { function.with_effects() })
    }

    fn call(&self, python: Python<'_>, context: Option<&Item>, arguments: &[Value]) -> PyResult<Value> {
        let Declaration { function, parameters, takes_context, .. } = &self.declared;
        let converter = Converter { settings: self.settings.bind(python), gives_text: false };
        let shapes = parameters.iter().map(|it| if it.is_list { Shape::List } else { Shape::Bare });
        let arguments = arguments.iter().zip(shapes).map(|(value, shape)| converter.value(value, shape));
        let arguments = arguments.collect::<PyResult<Vec<_>>>()?;
        let keywords =
            || [("context", converter.value(&Value::from_iter(context.cloned()), Shape::Bare)?)].into_py_dict(python);
        let keywords = takes_context.then(keywords).transpose()?;
        value(&function.bind(python).call(PyTuple::new(python, arguments)?, keywords.as_ref())?)
    }
}

impl Parameter {
    /// XPath would make no integer of a double, but in XSLT 1.0 all numbers are doubles.
    fn admit(&self, argument: &Value) -> Result<Value, Error> {
        let integer = |item: Item| match item
            .as_double()
            .filter(|it| it.fract() == 0.0 && item.type_name().as_deref() == Some("xs:double"))
        {
            Some(whole) => Item::atomic("xs:integer", &format!("{whole:.0}")),
            None => Item::atomic("xs:integer", &item.string_value()?),
        };
        if self.is_integer { argument.iter().map(integer).collect() } else { Ok(argument.clone()) }
    }
}

/// What Python's own `except Exception` lets pass, `xsl:try` does too.
fn failure(python: Python<'_>, exception: PyErr) -> Failure {
    let (is_caught, exception) = (exception.is_instance_of::<PyException>(python), Exception::new(exception));
    if is_caught { exception.into() } else { Error::abort(exception).into() }
}
