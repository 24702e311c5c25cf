//! Python's binary file objects as readers and writers, for any thread.

use std::io::{self, Read, Write};
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

/// Each read or write takes the GIL, so they are few and large.
pub const BLOCK: usize = 256 << 10;

/// The file objects of one call. It keeps the first exception that any of them raises.
#[derive(Clone, Default)]
pub struct Streams(Arc<Mutex<Option<PyErr>>>);

pub struct Stream {
    object: Py<PyAny>,
    streams: Streams,
}

impl Streams {
    pub fn open(&self, object: &Py<PyAny>) -> Stream {
        Stream { object: Python::attach(|python| object.clone_ref(python)), streams: self.clone() }
    }

    /// That exception itself, in place of the error that the engine has made of it.
    pub fn outcome<T>(&self, result: PyResult<T>) -> PyResult<T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take().map_or(result, Err)
    }
}

impl Stream {
    fn call(&self, job: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<usize>) -> io::Result<usize> {
        Python::attach(|python| job(self.object.bind(python))).map_err(|exception| {
            self.streams.0.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(exception);
            io::Error::other("the file object has raised an exception")
        })
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.call(|object| {
            let bytes: PyBackedBytes = object.call_method1("read", (buffer.len(),))?.extract()?;
            let too_many = || PyValueError::new_err("read() has given more bytes than it was asked for");
            buffer.get_mut(..bytes.len()).ok_or_else(too_many)?.copy_from_slice(&bytes);
            Ok(bytes.len())
        })
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.call(|object| {
            // A raw file may take only a part, and many a homemade one gives no count.
            let count = object.call_method1("write", (PyBytes::new(object.py(), bytes),))?.extract::<usize>();
            Ok(count.map_or(bytes.len(), |count| count.min(bytes.len())))
        })
    }

    /// The object is its owner's to flush and to close.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
