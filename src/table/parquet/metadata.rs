//! Adds the new columns to the schemas that other programs keep in a file's key-value metadata.
//!
//! Those programs trust their own schema before Parquet's, so they hide a column that it lacks, or fail.

use std::collections::BTreeMap;

use parquet::file::metadata::KeyValue;
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Value, json};

use super::added::{Column, Kind};
use super::arrow;
use super::input::Input;
use crate::model::Result;
use crate::records::Job;

/// A JSON object whose members stay as they were written, to the last digit.
type Object = BTreeMap<String, Box<RawValue>>;

/// The input's entries, as the output needs them.
pub fn extended(job: &Job, input: &Input, added: &[Column]) -> Result<Option<Vec<KeyValue>>> {
    let entry = |entry: &KeyValue| {
        let KeyValue { key, value: Some(old) } = entry else { return Ok(entry.clone()) };
        let new = match key.as_str() {
            // It repeats the other entries, and Arrow reads only its copies.
            "ARROW:schema" => arrow::extended(old, added, |key, old| json_schema(key, old, added).ok()?)
                .map(Some)
                .ok_or_else(|| input.damaged("its Arrow schema cannot be read"))?,
            _ => json_schema(key, old, added).unwrap_or_else(|error| {
                job.warn(&format!(
                    "{}: its metadata '{key}' cannot be read ({error}), so it lacks the new columns",
                    job.name
                ));
                None
            }),
        };
        Ok(KeyValue::new(key.clone(), new.unwrap_or_else(|| old.clone())))
    };
    input.metadata.file_metadata().key_value_metadata().map(|entries| entries.iter().map(entry).collect()).transpose()
}

/// The new value of an entry, unless its key is not that of a schema.
fn json_schema(key: &str, old: &str, added: &[Column]) -> serde_json::Result<Option<String>> {
    let extend = match key {
        "pandas" => pandas,
        "org.apache.spark.sql.parquet.row.metadata" => spark,
        "parquet.avro.schema" | "avro.schema" => avro,
        _ => return Ok(None),
    };
    let mut schema = serde_json::from_str(old)?;
    added.iter().try_for_each(|column| extend(&mut schema, column))?;
    serde_json::to_string(&schema).map(Some)
}

fn spark(schema: &mut Object, Column { name, kind }: &Column) -> serde_json::Result<()> {
    push(schema, "fields", &json!({"name": name, "type": jvm_type(*kind), "nullable": true, "metadata": {}}))
}

/// Avro allows few characters in a name, but finds a column such as `error-rate` by an alias too.
fn avro(schema: &mut Object, Column { name, kind }: &Column) -> serde_json::Result<()> {
    let fields: Vec<Value> = list(schema, "fields")?;
    let mut legal = name.replace(|character: char| !character.is_ascii_alphanumeric(), "_");
    while legal.chars().next().is_none_or(char::is_numeric) || fields.iter().any(|field| field["name"] == legal) {
        legal.insert(0, '_');
    }
    let mut field = json!({"name": legal, "type": ["null", jvm_type(*kind)], "default": null});
    if legal != *name {
        field["aliases"] = json!([name]);
    }
    push(schema, "fields", &field)
}

/// As both Spark and Avro call it.
fn jvm_type(kind: Kind) -> &'static str {
    match kind {
        Kind::Integer => "long",
        Kind::Double => "double",
        Kind::Boolean => "boolean",
        Kind::String => "string",
    }
}

/// pandas casts all labels to one type for each level, so they become strings if the new one is to be among them.
fn pandas(schema: &mut Object, Column { name, kind }: &Column) -> serde_json::Result<()> {
    let mut levels: Vec<serde_json::Map<_, _>> = list(schema, "column_indexes")?;
    for level in &mut levels {
        if !matches!(level.get("pandas_type").and_then(Value::as_str), Some("unicode" | "bytes")) {
            let strings =
                [("pandas_type", json!("unicode")), ("numpy_type", json!("object")), ("metadata", Value::Null)];
            level.extend(strings.map(|(key, value)| (key.to_owned(), value)));
        }
    }
    schema.insert("column_indexes".to_owned(), to_raw_value(&levels)?);
    // A label of several levels is a tuple in Python's syntax, which reads JSON's strings too.
    let label = match levels.len() {
        0 | 1 => name.clone(),
        depth => format!("({}{})", json!(name), ", ''".repeat(depth - 1)),
    };
    let (pandas_type, numpy_type) = match kind {
        Kind::Integer => ("int64", "int64"),
        Kind::Double => ("float64", "float64"),
        Kind::Boolean => ("bool", "bool"),
        Kind::String => ("unicode", "object"),
    };
    let column = json!({
        "name": label, "field_name": name, "pandas_type": pandas_type, "numpy_type": numpy_type, "metadata": null
    });
    push(schema, "columns", &column)
}

/// The items of an array, which may be missing.
fn list<T: serde_core::de::DeserializeOwned>(object: &Object, key: &str) -> serde_json::Result<Vec<T>> {
    serde_json::from_str(object.get(key).map_or("[]", |array| array.get()))
}

fn push(object: &mut Object, key: &str, item: &Value) -> serde_json::Result<()> {
    let mut items = list(object, key)?;
    items.push(to_raw_value(item)?);
    object.insert(key.to_owned(), to_raw_value(&items)?);
    Ok(())
}
