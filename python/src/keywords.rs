//! Groups of keywords, which the package passes as dicts.

/// Declares a struct that is read from a dict with its fields' names. Unlike `derive(FromPyObject)`, it lets the
/// exception of a field through as it is, but for naming the keyword.
macro_rules! keywords {
    ($(#[$about:meta])* pub struct $name:ident { $($(#[$note:meta])* $access:vis $field:ident: $kind:ty),* $(,)? }) => {
        $(#[$about])*
        pub struct $name { $($(#[$note])* $access $field: $kind),* }

        impl<'py> FromPyObject<'_, 'py> for $name {
            type Error = PyErr;

            fn extract(dict: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
                Ok(Self {$(
                    $field: dict.get_item(stringify!($field))?.extract::<$kind>().map_err(|error| {
                        $crate::errors::named(dict.py(), stringify!($field), error.into())
                    })?
                ),*})
            }
        }
    };
}

pub(crate) use keywords;
