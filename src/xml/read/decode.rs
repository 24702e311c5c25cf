//! From bytes to a source text that holds only XML's characters, with line feeds for line ends.

use std::sync::Arc;

use super::ill_formed;
use super::scanner::Scanner;
use super::version::Version;
use crate::model::setting::ENCODING;
use crate::model::tree::Declaration;
use crate::model::{Error, Location, Result, Source, Text, lexical};
use crate::xml::encoding::{Encoding, unicode_form};

const GZIP_MARK: &[u8] = b"\x1F\x8B\x08";

/// A `known` encoding overrules the declaration. An external entity is given the version of its `document`.
pub fn from_bytes(
    mut bytes: Vec<u8>,
    known: Option<Encoding>,
    document: Option<Version>,
    name: String,
    warn: &dyn Fn(&str),
) -> Result<Arc<Source>> {
    let claim = Claim::of(&bytes, known, name)?;
    bytes.drain(..claim.mark_length);
    let (likelier, has_stray_controls) = (claim.likelier(&bytes)?, claim.encoding.has_stray_controls(&bytes));
    match claim.encoding.decode(bytes) {
        Ok(text) => {
            claim.warnings(likelier, has_stray_controls).for_each(|warning| warn(&warning));
            from_text(text, claim.name, document)
        }
        Err(before) => {
            let source = Source::new(&claim.name, claim.version.normalize_line_ends(before)?);
            Err(claim.undecodable(likelier).at(Location { offset: source.text.len(), source }))
        }
    }
}

/// JSON declares no encoding. It is UTF-8, unless its first bytes or the caller say otherwise.
pub fn json(bytes: Vec<u8>, known: Option<Encoding>, name: String) -> Result<String> {
    verbatim(bytes, known.or(Some(Encoding::Utf8)), name)
}

/// The characters as they stand, line ends included.
pub fn verbatim(mut bytes: Vec<u8>, known: Option<Encoding>, name: String) -> Result<String> {
    let Claim { encoding, mark_length, name, .. } = Claim::of(&bytes, known, name)?;
    bytes.drain(..mark_length);
    encoding.decode(bytes).map_err(|before| {
        ill_formed(format!("these bytes are not {}", encoding.name()))
            .with_help(format!("name the encoding of the file, as in {}", ENCODING.with_text("windows-1252")))
            .at(Location { offset: before.len(), source: Source::new(name, before) })
    })
}

/// What the start of a file says about its encoding and its version.
pub struct Claim {
    pub name: String,
    pub encoding: Encoding,
    pub version: Version,
    pub mark_length: usize,
    /// The form of Unicode that the first bytes show.
    form: Option<&'static str>,
    /// The name in the declaration, or else the default.
    label: String,
    /// Whether only the declaration speaks for an encoding other than the default.
    pub is_doubtful: bool,
}

impl Claim {
    /// `head` reaches at least to the first `>`. A `known` encoding overrules the declaration, but not the first bytes.
    pub fn of(head: &[u8], known: Option<Encoding>, name: String) -> Result<Self> {
        let (form, mark_length) = unicode_form(head).map_or((None, 0), |(form, length)| (Some(form), length));
        if form.is_some_and(|form| form.starts_with("UTF-32")) {
            return Err(refusal(&name, "UTF-32 is not supported".into()).with_help("save the file as UTF-8"));
        }
        if head.starts_with(GZIP_MARK) {
            return Err(refusal(&name, "this file is gzipped".into()).with_help("unpack it, as with gunzip or zcat"));
        }
        let shown = form.and_then(Encoding::named);
        let is_utf16 = shown.is_some_and(Encoding::is_utf16);
        let version = version_of(&first_tag(&head[mark_length..], is_utf16).unwrap_or_default(), None);
        if let Some(encoding) = known.map(|known| shown.unwrap_or(known)) {
            return Ok(Self {
                name,
                encoding,
                version,
                mark_length,
                form: None,
                label: encoding.name().into(),
                is_doubtful: false,
            });
        }
        let usual = if is_utf16 { "UTF-16" } else { "UTF-8" };
        let label = declared_encoding(&head[mark_length..], is_utf16).unwrap_or_else(|| usual.into());
        let declared = Encoding::named(&label).ok_or_else(|| {
            refusal(&name, format!("the encoding {label} is not supported"))
                .with_help("save the file as UTF-8, and declare that")
        })?;
        let (encoding, is_doubtful) = (shown.unwrap_or(declared), form.is_none() && declared != Encoding::Utf8);
        let claim = Self { name, encoding, version, mark_length, form, label, is_doubtful };
        let is_consistent = if is_utf16 { declared.is_utf16() } else { declared == claim.encoding };
        if is_consistent { Ok(claim) } else { Err(claim.belied(usual)) }
    }

    /// The encoding that the file's bytes are more likely to be in. Fails if they cannot be in this one.
    pub fn likelier(&self, bytes: &[u8]) -> Result<Option<&'static str>> {
        match self.is_doubtful.then(|| self.encoding.likelier(bytes)).flatten() {
            // A declaration that could be read as ASCII is not in UTF-16.
            Some(likely) if self.encoding.is_utf16() => Err(self.belied(likely)),
            likelier => Ok(likelier),
        }
    }

    fn belied(&self, likely: &str) -> Error {
        refusal(&self.name, format!("the declaration says {}, but the bytes look like {likely}", self.label))
            .with_help(format!("declare encoding=\"{likely}\", or pass {}", ENCODING.with_text(likely)))
    }

    /// What to say about a file that could be decoded.
    pub fn warnings(&self, likelier: Option<&str>, has_stray_controls: bool) -> impl Iterator<Item = String> {
        let Self { name, label, .. } = self;
        let unmarked =
            self.form.filter(|form| self.mark_length == 0 && !label.eq_ignore_ascii_case(form)).map(|form| {
                format!("{name}: there is no byte-order mark, but the bytes look like {form} and were read as that")
            });
        let doubt = match likelier {
            Some(likely) => Some(format!(
                "{name}: the bytes look like {likely}, but were read as the {label} that is declared; \
                 if that is wrong, declare encoding=\"{likely}\", or pass {}",
                ENCODING.with_text(likely)
            )),
            None => (self.is_doubtful && has_stray_controls).then(|| {
                format!(
                    "{name}: the bytes from 0x80 to 0x9F were read as the control characters that they are in \
                     {label}; if they are quotes, dashes or euro signs, declare encoding=\"windows-1252\""
                )
            }),
        };
        unmarked.into_iter().chain(doubt)
    }

    pub fn undecodable(&self, likelier: Option<&str>) -> Error {
        let (likely, help) = match (likelier, self.form, self.encoding) {
            (Some(likely), ..) => return self.belied(likely),
            (_, None, Encoding::Utf8 | Encoding::Ascii) if self.mark_length == 0 => (
                ", and may be windows-1252",
                format!(
                    "declare the encoding of the file, as in encoding=\"windows-1252\", or name it with {ENCODING}"
                ),
            ),
            _ => ("", "the file is damaged, or in another encoding: save it again as UTF-8, and declare that".into()),
        };
        ill_formed(format!("these bytes are not {}{likely}", self.label)).with_help(help)
    }
}

fn refusal(name: &str, message: String) -> Error {
    ill_formed(message).at(Location { source: Source::new(name, ""), offset: 0 })
}

/// A declaration is ASCII, so it can be read before its encoding is known. Its faults are reported later.
pub fn declared_encoding(bytes: &[u8], is_utf16: bool) -> Option<String> {
    let head = first_tag(bytes, is_utf16)?;
    pseudo_attributes(&mut Scanner::detached(head.trim_ascii_start())).ok()??[1].map(str::to_owned)
}

/// The text up to the first `>`, as far as it is ASCII.
fn first_tag(bytes: &[u8], is_utf16: bool) -> Option<String> {
    let head = bytes[..=memchr::memchr(b'>', bytes)?].iter().filter(|byte| !is_utf16 || **byte != 0);
    Some(head.map(|byte| char::from(*byte)).collect())
}

/// The version whose rules hold for a text: an entity has that of its `document`.
///
/// A declaration can be read before that is known, since it may not hold the line ends of XML 1.1.
fn version_of(text: &str, document: Option<Version>) -> Version {
    match pseudo_attributes(&mut Scanner::detached(text.trim_ascii_start())) {
        Ok(values) => document.unwrap_or(Version::named(values.and_then(|[version, ..]| version))),
        Err(_) => Version::Xml10,
    }
}

pub fn from_text(text: String, name: String, document: Option<Version>) -> Result<Arc<Source>> {
    Text::check_length(text.len())?;
    version_of(&text, document).source(name, text)
}

pub fn is_declaration(text: &str) -> bool {
    text.strip_prefix("<?xml").is_some_and(|rest| rest.starts_with(lexical::is_space))
}

/// The version, encoding and standalone of the declaration that `input` starts with, if it does.
fn pseudo_attributes<'a>(input: &mut Scanner<'a>) -> Result<Option<[Option<&'a str>; 3]>> {
    if !is_declaration(input.rest) {
        return Ok(None);
    }
    input.expect("<?xml")?;
    let mut values = [None; 3];
    for (name, value) in ["version", "encoding", "standalone"].into_iter().zip(&mut values) {
        let mut ahead = *input;
        if ahead.skip_space() && ahead.eat(name) {
            ahead.equals()?;
            *value = Some(ahead.literal()?);
            *input = ahead;
        }
    }
    input.skip_space();
    input.expect("?>")?;
    Ok(Some(values))
}

/// Reads the XML declaration of a document, or the text declaration of an external entity.
pub fn declaration(input: &mut Scanner, is_document: bool) -> Result<(Version, Option<Declaration>)> {
    let start = *input;
    let Some([version, encoding, standalone]) = pseudo_attributes(input)? else { return Ok((Version::Xml10, None)) };
    let is_version = |minor: &str| !minor.is_empty() && minor.bytes().all(|byte| byte.is_ascii_digit());
    let is_label = |name: &str| {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
    };
    if !version.map_or(!is_document, |version| version.strip_prefix("1.").is_some_and(is_version)) {
        return Err(start.error("the declaration must start with version=\"1.0\""));
    }
    if !encoding.map_or(is_document, is_label) {
        return Err(start.error("the declaration must give the name of an encoding"));
    }
    if standalone.is_some_and(|value| !is_document || !matches!(value, "yes" | "no")) {
        return Err(start.error("standalone must be \"yes\" or \"no\", and only a document can declare it"));
    }
    let declaration = Declaration {
        text: input.since(start).to_owned(),
        encoding: encoding.map(str::to_owned),
        standalone: standalone.map(|value| value == "yes"),
    };
    Ok((Version::named(version), Some(declaration)))
}
