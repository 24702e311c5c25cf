//! Extends the schema in which Arrow keeps the types that Parquet cannot express.
//!
//! The old fields are never decoded, as they may have types that only their writer knows, such as Polars' `Int128`.
//! The schema is a FlatBuffer, whose offsets are relative. So the new one holds a copy of the old, and points into that.

use arrow_ipc::convert::IpcSchemaEncoder;
use arrow_ipc::{KeyValue, KeyValueArgs, Message, MessageArgs, MessageHeader, Schema, SchemaArgs};
use base64::prelude::{BASE64_STANDARD, Engine};
use flatbuffers::{FlatBufferBuilder, SIZE_UOFFSET, WIPOffset};

use super::added::Column;

/// What precedes the length of a message, except in the oldest files.
const CONTINUATION: [u8; 4] = [0xFF; 4];

/// `None` if `encoded` is no schema. `update` gives the new value for a key of the schema's metadata, if it changes.
pub fn extended(encoded: &str, added: &[Column], update: impl Fn(&str, &str) -> Option<String>) -> Option<String> {
    let framed = BASE64_STANDARD.decode(encoded).ok()?;
    let (_length, old_bytes) = framed.strip_prefix(&CONTINUATION).unwrap_or(&framed).split_first_chunk::<4>()?;
    let message = arrow_ipc::root_as_message(old_bytes).ok()?;
    let old = message.header_as_schema()?;
    let new = arrow_schema::Schema::new(Vec::from_iter(added.iter().map(Column::arrow_field)));
    let new = IpcSchemaEncoder::new().schema_to_fb(&new);

    let mut builder = FlatBufferBuilder::new();
    let mut fields = Vec::new();
    for (schema, bytes) in
        [(old, old_bytes), (arrow_ipc::root_as_schema(new.finished_data()).ok()?, new.finished_data())]
    {
        let start = embed(&mut builder, bytes);
        fields.extend(schema.fields()?.iter().map(|field| WIPOffset::new(start - field._tab.loc() as u32)));
    }
    let entry = |entry: KeyValue| {
        let updated = entry.key().zip(entry.value()).and_then(|(key, value)| update(key, value));
        let texts = [entry.key(), updated.as_deref().or(entry.value())];
        let [key, value] = texts.map(|text| text.map(|text| builder.create_string(text)));
        KeyValue::create(&mut builder, &KeyValueArgs { key, value })
    };
    let entries = old.custom_metadata().map(|entries| Vec::from_iter(entries.iter().map(entry)));
    let schema = SchemaArgs {
        endianness: old.endianness(),
        fields: Some(builder.create_vector(&fields)),
        custom_metadata: entries.map(|entries| builder.create_vector(&entries)),
        features: old.features().map(|features| builder.create_vector(&Vec::from_iter(features))),
    };
    let header = Some(Schema::create(&mut builder, &schema).as_union_value());
    let message = MessageArgs {
        version: message.version(),
        header_type: MessageHeader::Schema,
        header,
        ..MessageArgs::default()
    };
    let message = Message::create(&mut builder, &message);
    builder.finish(message, None);

    let bytes = builder.finished_data();
    Some(BASE64_STANDARD.encode([&CONTINUATION, &(bytes.len() as u32).to_le_bytes(), bytes].concat()))
}

/// Copies a FlatBuffer, and tells where it starts. A builder counts offsets back from its end.
fn embed(builder: &mut FlatBufferBuilder, bytes: &[u8]) -> u32 {
    // As words, so that all in it stays aligned.
    let word = |part: &[u8]| part.iter().rfold(0, |word, byte| word << 8 | u64::from(*byte));
    builder.create_vector(&Vec::from_iter(bytes.chunks(8).map(word))).value() - SIZE_UOFFSET as u32
}
