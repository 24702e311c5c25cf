//! Telling a document from a table, and saying how either is to be read.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

use super::Records;
use crate::api::{Input, Settings};
use crate::model::setting::SEPARATOR;
use crate::model::{Error, ErrorKind, Result, memory};
use crate::records::unreadable;
use crate::table::Table;
use crate::xml;

/// How much of a file shows whether it is XML, even if it is gzipped.
const HEAD: u64 = 4096;

impl Records<'_> {
    /// A document or a table, whichever the name and the start of the file show. It may be a pipe.
    pub fn file(path: impl AsRef<Path>) -> Result<Self> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        // A catalog may list it, and otherwise the reader of XML says what is wrong.
        let Ok(mut file) = File::open(path) else { return Ok(Input::file(path).into()) };
        if !path.is_file() {
            return Self::stream(name, file);
        }
        let is_table = Table::recognises(&name, &head(&name, &mut file)?);
        Ok(if is_table { Table::file(name, file).into() } else { Input::file(path).into() })
    }

    /// The same from a reader, which errors call `name`. References in a document start from the working folder.
    ///
    /// ```
    /// use tailfold::Records;
    ///
    /// assert!(matches!(Records::stream("upload", &b"typed,meant\n"[..])?, Records::Table(_)));
    /// assert!(matches!(Records::stream("upload", &b"<pairs/>"[..])?, Records::Xml(_)));
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn stream(name: impl Into<String>, mut bytes: impl Read + Send + 'static) -> Result<Self> {
        let name = name.into();
        let head = head(&name, &mut bytes)?;
        let (is_table, bytes) = (Table::recognises(&name, &head), Cursor::new(head).chain(bytes));
        Ok(match is_table {
            true => Table::stream(name, bytes).into(),
            false => Input::stream(bytes).name(name).base_path(".").into(),
        })
    }

    /// Gives a [separator](Table::separator) and the name of an encoding to this file, and to any `other` of the same
    /// run. Where a table goes with a document, they are about the table.
    pub fn described(
        self,
        other: Option<Self>,
        separator: Option<char>,
        encoding: Option<&str>,
    ) -> Result<(Self, Option<Self>)> {
        let has_table = [&self].into_iter().chain(&other).any(|records| matches!(records, Self::Table(_)));
        let described = |records| match records {
            Self::Table(table) => {
                let table = separator.into_iter().try_fold(table, Table::separator)?;
                encoding.into_iter().try_fold(table, Table::encoding).map(Self::Table)
            }
            Self::Xml(_) if has_table => Ok(records),
            Self::Xml(_) if separator.is_some() => {
                Err(Error::new(ErrorKind::Usage, format!("{SEPARATOR} applies to CSV and TSV, not to XML")))
            }
            Self::Xml(input) => encoding.into_iter().try_fold(input, Input::encoding).map(Self::Xml),
        };
        Ok((described(self)?, other.map(described).transpose()?))
    }

    /// The whole file, decoded as a run would, with its own line ends and no byte-order mark. Parquet has no text.
    ///
    /// ```
    /// let table = tailfold::Records::stream("menu.csv", &b"caf\xE9,tea\r\n"[..])?;
    /// assert_eq!(table.into_text(&tailfold::Settings::new())?.as_deref(), Some("café,tea\r\n"));
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn into_text(self, settings: &Settings) -> Result<Option<String>> {
        settings.enforce(|| match self {
            Self::Table(table) => table.into_text(),
            Self::Xml(input) => {
                let encoding = input.as_text().map(|_| xml::Encoding::Utf8).or(input.encoding);
                let (mut source, _) = input.open(settings)?;
                let name = source.name.clone();
                let bytes = memory::read_all(source.read()?, 0).map_err(|error| xml::unreadable(&name, error))?;
                xml::decode_verbatim(bytes, encoding, name).map(Some)
            }
        })
    }
}

fn head(name: &str, bytes: &mut dyn Read) -> Result<Vec<u8>> {
    let mut head = Vec::new();
    bytes.take(HEAD).read_to_end(&mut head).map_err(|error| unreadable(name, error))?;
    Ok(head)
}
