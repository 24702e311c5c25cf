//! Reads the entries of an options map.

use super::binding::FromValue;
use crate::model::{AtomicType, Map, Occurrence, Result, SequenceType};

/// The option called `name`, if it is given, after the function conversion rules have fitted it to its type.
pub fn option<T: FromValue>(options: &Map, name: &str, item: AtomicType, occurrence: Occurrence) -> Result<Option<T>> {
    typed_option(options, name, &SequenceType::atomic(item, occurrence))
}

/// The same for any type.
pub fn typed_option<T: FromValue>(options: &Map, name: &str, required: &SequenceType) -> Result<Option<T>> {
    let Some(value) = options.get(&name.into()) else { return Ok(None) };
    let converted = required.convert(value.clone());
    T::from_value(converted.map_err(|error| error.during(format_args!("the option {name:?}")))?).map(Some)
}
