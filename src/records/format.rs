//! Tells a file's format from its name and its first bytes, and refuses by name those that cannot be read.

use std::fmt;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use serde_core::de::IgnoredAny;

use crate::model::{Error, ErrorKind, Result};

pub const PARQUET_MARK: &[u8] = b"PAR1";

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Csv,
    JsonLines,
    Parquet,
}

/// A format that we know and do not read, with what to do about it, where `{verb}` is the command.
#[derive(Clone, Copy)]
struct Foreign(&'static str, &'static str);

const SAVE_SHEET: &str = "save the sheet as CSV in UTF-8, and {verb} that";
const CONVERT: &str = "export the table as Parquet, CSV or JSON Lines, and {verb} that";
const UNPACK: &str = "unpack it first, or pipe it in and name - as the file; only gzip is unpacked on the way";
const EXTRACT: &str = "put its pairs of strings into XML, CSV, JSON Lines or Parquet, and {verb} that";

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";
const WORKBOOK: Foreign = Foreign("an Excel workbook", SAVE_SHEET);
const WORD: Foreign = Foreign("a Word document", EXTRACT);
const SPREADSHEET: Foreign = Foreign("an OpenDocument spreadsheet", SAVE_SHEET);
const JSON: Foreign = Foreign("JSON, but not JSON Lines", "write one object a line, as jq -c '.[]' does with an array");

/// By the bytes that they start with.
const MARKED: &[(&[u8], Foreign)] = &[
    (ZIP, Foreign("a ZIP archive", UNPACK)),
    (COMPOUND_FILE, Foreign("an Excel workbook or another Office file", SAVE_SHEET)),
    (b"\x28\xB5\x2F\xFD", Foreign("compressed with Zstandard", UNPACK)),
    (b"\xFD7zXZ\0", Foreign("compressed with xz", UNPACK)),
    (b"\x04\x22\x4D\x18", Foreign("compressed with LZ4", UNPACK)),
    (b"7z\xBC\xAF\x27\x1C", Foreign("a 7-Zip archive", UNPACK)),
    (b"Rar!\x1A\x07", Foreign("a RAR archive", UNPACK)),
    (b"ARROW1\0", Foreign("an Arrow or Feather file", CONVERT)),
    (b"Obj\x01", Foreign("an Avro file", CONVERT)),
    (b"SQLite format 3\0", Foreign("an SQLite database", CONVERT)),
    (b"\x89HDF\r\n", Foreign("an HDF5 file", CONVERT)),
    (b"\x93NUMPY", Foreign("a NumPy array", CONVERT)),
    (b"$FL2@(#)", Foreign("an SPSS file", CONVERT)),
    (b"%PDF-", Foreign("a PDF document", EXTRACT)),
    (b"{\\rtf", Foreign("an RTF document", EXTRACT)),
    (b"\x89PNG\r\n", Foreign("a PNG image", EXTRACT)),
    (b"\xFF\xD8\xFF", Foreign("a JPEG image", EXTRACT)),
];

impl Format {
    /// Whether a file is a table rather than XML.
    pub fn is_table(name: &str, head: &[u8]) -> bool {
        let text = decoded(head);
        match extension(name).as_str() {
            _ if head.starts_with(PARQUET_MARK) => true,
            "csv" | "tsv" | "tab" | "parquet" => !text.starts_with("<?xml"),
            "json" | "jsonl" | "ndjson" => !text.starts_with('<'),
            "xml" => false,
            _ => !text.is_empty() && !text.starts_with('<'),
        }
    }

    pub fn of_table(verb: &str, name: &str, head: &[u8]) -> Result<Self> {
        Self::refuse_foreign(verb, name, head)?;
        // What follows the mark is binary, unless PAR1 is the name of a column.
        let is_text = |byte: &u8| byte.is_ascii_graphic() && *byte != b'"' || matches!(byte, b'\t' | b' ');
        let is_marked = head.strip_prefix(PARQUET_MARK).is_some_and(|rest| !rest.first().is_some_and(is_text));
        let text = decoded(head);
        // The head may end anywhere.
        let is_json =
            |text: &str| serde_json::from_str::<IgnoredAny>(text).map_or_else(|error| error.is_eof(), |_| true);
        let is_json_lines = text
            .split_once(['\n', '\r'])
            .map_or_else(|| is_json(&text), |(first, _)| serde_json::from_str::<IgnoredAny>(first).is_ok());
        Ok(match extension(name).as_str() {
            _ if is_marked => Self::Parquet,
            "parquet" => Self::Parquet,
            "csv" | "tsv" | "tab" => Self::Csv,
            _ if text.starts_with('{') && is_json_lines => Self::JsonLines,
            _ if text.starts_with(['{', '[']) && is_json(&text) => return Err(JSON.refusal(verb, name)),
            // Its reader will say which line is wrong.
            "json" | "jsonl" | "ndjson" if text.lines().any(|line| line.starts_with(['{', '['])) => Self::JsonLines,
            _ => Self::Csv,
        })
    }

    pub fn refuse_foreign(verb: &str, name: &str, head: &[u8]) -> Result<()> {
        foreign(&extension(name), head).map_or(Ok(()), |foreign| Err(foreign.refusal(verb, name)))
    }

    /// What a byte-order mark shows, or the zero byte of a first character in UTF-16.
    pub fn evident_encoding(head: &[u8]) -> Option<&'static Encoding> {
        match head {
            [0, _, ..] => Some(UTF_16BE),
            [_, 0, ..] => Some(UTF_16LE),
            _ => Encoding::for_bom(head).map(|(encoding, _)| encoding),
        }
    }
}

/// A name counts only where the bytes are not plain text, since programs export text under any name.
fn foreign(extension: &str, head: &[u8]) -> Option<Foreign> {
    let has = |part: &[u8]| memchr::memmem::find(head, part).is_some();
    let is_at = |offset: usize, mark: &[u8]| head.get(offset..).is_some_and(|rest| rest.starts_with(mark));
    let marked = MARKED.iter().find(|(mark, _)| is_at(0, mark)).map(|(_, foreign)| *foreign);
    let is_binary = marked.is_some() || decoded(head).contains('\0');
    Some(match extension {
        "xlsx" | "xlsm" | "xlsb" | "xls" if is_binary => WORKBOOK,
        "docx" | "doc" if is_binary => WORD,
        "ods" if is_binary => SPREADSHEET,
        "numbers" if is_binary => Foreign("a Numbers spreadsheet", SAVE_SHEET),
        "orc" if is_binary => Foreign("an ORC file", CONVERT),
        "pkl" | "pickle" if is_binary => Foreign("a Python pickle", CONVERT),
        "dta" | "sas7bdat" | "rds" if is_binary => Foreign("a file of Stata, SAS or R", CONVERT),
        _ if is_at(0, ZIP) && has(b"opendocument.spreadsheet") => SPREADSHEET,
        _ if is_at(0, ZIP) && has(b"word/") => WORD,
        _ if is_at(0, ZIP) && (has(b"xl/") || has(b"[Content_Types].xml")) => WORKBOOK,
        _ if is_at(0, b"BZh") && is_at(4, b"1AY&SY") => Foreign("compressed with bzip2", UNPACK),
        _ if is_binary && is_at(257, b"ustar") => Foreign("a tar archive", UNPACK),
        _ => marked?,
    })
}

impl Foreign {
    fn refusal(self, verb: &str, name: &str) -> Error {
        // Only `annotate` reads pairs.
        let help = self.1.replace("{verb}", verb);
        let help = if verb == "annotate" { help } else { help.replace("pairs of strings", "records") };
        Error::new(ErrorKind::Input, format!("cannot {verb} {name}: it is {}", self.0)).with_help(help)
    }
}

/// Without the white space at its start.
fn decoded(head: &[u8]) -> String {
    Format::evident_encoding(head).unwrap_or(UTF_8).decode(head).0.trim_start().to_owned()
}

/// In lower case. That of a gzipped file is the one before `.gz`.
pub fn extension(name: &str) -> String {
    let name = name.to_lowercase();
    Path::new(name.strip_suffix(".gz").unwrap_or(&name)).extension().unwrap_or_default().to_string_lossy().into()
}

pub fn unreadable(name: &str, reason: impl fmt::Display) -> Error {
    Error::new(ErrorKind::Input, format!("cannot read {name}: {reason}"))
}
