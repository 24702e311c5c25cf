//! Saxon's parameters in the URI of a collection, as in `orders?select=*.xml;recurse=yes`.

use crate::library::regex::{Flags, Regex};
use crate::limits::Failure;
use crate::model::{Error, Result, uri};
use crate::runtime::Context;

#[derive(Default)]
pub struct Query {
    /// What a member's whole name must match: a regular expression and its flags.
    names: Option<(String, &'static str)>,
    pub recurse: bool,
    pub on_error: OnError,
    /// That of all members, whatever their names suggest.
    pub media_type: Option<String>,
    pub treatment: Treatment,
    pub metadata: bool,
}

/// How the reading of a document differs from that by `fn:doc`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Treatment {
    pub strips_space: bool,
    pub xinclude: Option<bool>,
}

#[derive(Default, PartialEq)]
pub enum OnError {
    #[default]
    Fail,
    Warn,
    Ignore,
}

impl Query {
    pub fn parse(text: &str) -> Result<Self> {
        let mut query = Self::default();
        for parameter in text.split([';', '&']).filter(|parameter| !parameter.is_empty()) {
            parameter.split_once('=').and_then(|(name, value)| query.set(name, &unescaped(value))).ok_or_else(
                || {
                    refusal(parameter).with_help(
                        "use select=*.(xml|xsl), match=REGEX, on-error=fail|warning|ignore, content-type=TYPE, \
                     or yes or no for recurse, strip-space, xinclude, unparsed, metadata and stable",
                    )
                },
            )?;
        }
        if query.metadata && query.treatment != Treatment::default() {
            return Err(refusal(text).with_help("with metadata=yes, leave out strip-space and xinclude"));
        }
        Ok(query)
    }

    fn set(&mut self, name: &str, value: &str) -> Option<()> {
        let flag = match value {
            "yes" | "true" => Some(true),
            "no" | "false" => Some(false),
            _ => None,
        };
        match (name, value) {
            ("select", glob) => self.names = Some((regex_of(glob), "s;j")),
            ("match", regex) => self.names = Some((regex.to_owned(), "")),
            ("recurse", _) => self.recurse = flag?,
            ("on-error", "fail") => self.on_error = OnError::Fail,
            ("on-error", "warning" | "warn") => self.on_error = OnError::Warn,
            ("on-error", "ignore") => self.on_error = OnError::Ignore,
            ("content-type", _) => self.media_type = Some(value.to_ascii_lowercase()),
            ("unparsed", _) if flag? => self.media_type = Some("text/plain".into()),
            // A collection is always stable, and without a schema lax validation does nothing.
            ("unparsed" | "stable", _) => flag.map(drop)?,
            ("validation", "strip" | "preserve" | "skip" | "lax") | ("strip-space", "ignorable") => {}
            ("strip-space", _) => self.treatment.strips_space = flag?,
            ("xinclude", _) => self.treatment.xinclude = Some(flag?),
            ("metadata", _) => self.metadata = flag?,
            _ => return None,
        }
        Some(())
    }

    /// The URIs whose last segments are wanted.
    pub fn selected(&self, context: &mut Context, uris: Vec<String>) -> Result<Vec<String>> {
        let Some((pattern, flags)) = &self.names else { return Ok(uris) };
        let names = Regex::compile(context, format!("^(?:{pattern})$").into(), Flags::parse(flags)?)
            .map_err(|error| if error.is_breach() { error } else { error.with_code("FODC0004") })?;
        let mut wanted = Vec::new();
        for uri in uris {
            if names.is_match(context, &unescaped(uri.rsplit('/').next().unwrap_or(&uri)))? {
                wanted.push(uri);
            }
        }
        Ok(wanted)
    }
}

fn refusal(part: &str) -> Error {
    Error::dynamic("FODC0004", format!("'{part}' is not supported in the URI of a collection"))
}

fn unescaped(part: &str) -> String {
    String::from_utf8_lossy(&uri::unescape(part)).into_owned()
}

/// As in Saxon, a glob is one of Java's regular expressions in which `.`, `*` and `?` have other meanings.
fn regex_of(glob: &str) -> String {
    let (mut regex, mut characters) = (String::new(), glob.chars());
    while let Some(character) = characters.next() {
        match character {
            '\\' => regex.extend([character].into_iter().chain(characters.next())),
            '.' => regex.push_str(r"\."),
            '*' | '?' => regex.extend(['.', character]),
            _ => regex.push(character),
        }
    }
    regex
}
