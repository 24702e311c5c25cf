//! Patterns for the paths below a folder, as in ripgrep and `.gitignore`.

use std::str::Chars;

use regex_automata::meta::Regex;
use regex_syntax::escape;

use crate::model::uri::PathStyle;
use crate::model::{Error, ErrorKind, Result};

const ANY_FOLDERS: &str = "(?:.*/)?";

#[derive(Clone, Debug)]
pub struct Glob {
    regex: Regex,
    /// It starts with `!`.
    pub excludes: bool,
    /// One of its names starts with a dot.
    pub names_hidden: bool,
    /// It ends with `/`.
    is_for_folders: bool,
}

impl Glob {
    pub fn parse(text: &str) -> Result<Self> {
        Self::in_style(text, PathStyle::NATIVE)
    }

    /// On Windows a backslash separates names, and escapes nothing.
    fn in_style(text: &str, style: PathStyle) -> Result<Self> {
        let invalid = |reason| Error::new(ErrorKind::Usage, format!("'{text}' is not a valid glob: {reason}"));
        let text = &*if style == PathStyle::Windows { text.replace('\\', "/") } else { text.to_owned() };
        let signless = text.strip_prefix('!').unwrap_or(text);
        let path = signless.strip_suffix('/').unwrap_or(signless);
        // A bare name is sought at any depth.
        let start = if path.contains('/') { "" } else { ANY_FOLDERS };
        let path = path.strip_prefix("./").or(path.strip_prefix('/')).unwrap_or(path);
        let regex = format!("(?s)^{start}{}$", translate(path).map_err(invalid)?);
        Ok(Self {
            regex: Regex::new(&regex).map_err(|_| invalid("it is too large"))?,
            excludes: text.starts_with('!'),
            names_hidden: path.split(['/', '{', ',']).any(|name| name.starts_with('.')),
            is_for_folders: signless.ends_with('/'),
        })
    }

    /// `path` has `/` between its names.
    pub fn matches(&self, path: &str, is_folder: bool) -> bool {
        (is_folder || !self.is_for_folders) && self.regex.is_match(path)
    }
}

/// The regular expression that means the same.
fn translate(glob: &str) -> Result<String, &'static str> {
    let (mut regex, mut rest, mut open_braces) = (String::new(), glob.chars(), 0);
    let mut starts_name = true;
    while let Some(character) = rest.next() {
        match character {
            '*' if starts_name && let Some(after) = rest.as_str().strip_prefix("*/") => {
                regex.push_str(ANY_FOLDERS);
                rest = after.chars();
                continue;
            }
            '*' if starts_name && rest.as_str() == "*" => return finished(regex + ".*", open_braces),
            '*' => regex.push_str("[^/]*"),
            '?' => regex.push_str("[^/]"),
            '[' => regex.push_str(&class(&mut rest)?),
            '{' => {
                open_braces += 1;
                regex.push_str("(?:");
            }
            ',' if open_braces > 0 => regex.push('|'),
            '}' if open_braces > 0 => {
                open_braces -= 1;
                regex.push(')');
            }
            '\\' => regex.push_str(&literal(rest.next().ok_or("it ends with a backslash")?)),
            _ => regex.push_str(&literal(character)),
        }
        starts_name = character == '/' || starts_name && character == '{' || open_braces > 0 && character == ',';
    }
    finished(regex, open_braces)
}

fn finished(regex: String, open_braces: usize) -> Result<String, &'static str> {
    match open_braces {
        _ if regex.is_empty() => Err("it is empty"),
        0 => Ok(regex),
        _ => Err("a { is not closed"),
    }
}

/// Reads what follows a `[`. A `]` that comes first, and a `-` at either end, stand for themselves.
fn class(rest: &mut Chars) -> Result<String, &'static str> {
    let negated = rest.as_str().strip_prefix(['!', '^']);
    let text = negated.unwrap_or(rest.as_str());
    let (end, _) = text.char_indices().skip(1).find(|(_, it)| *it == ']').ok_or("a [ is not closed")?;
    *rest = text[end + 1..].chars();
    let (mut regex, members) = (String::from(if negated.is_some() { "[^/" } else { "[" }), text[..end].chars());
    let members = Vec::from_iter(members);
    let mut members = &members[..];
    loop {
        let (first, last, others) = match members {
            [first, '-', last, others @ ..] => (first, last, others),
            [only, others @ ..] => (only, only, others),
            [] => return Ok(regex + "]"),
        };
        if first > last {
            return Err("a range runs backwards");
        }
        regex.push_str(&format!("{}-{}", literal(*first), literal(*last)));
        members = others;
    }
}

fn literal(character: char) -> String {
    escape(character.encode_utf8(&mut [0; 4]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn globs_match_paths() {
        for (glob, matching, others) in [
            ("*.xml", "a.xml d/e/é.xml", "a.xmlx axml a.xml/b"),
            ("/*.xml", "a.xml", "d/a.xml"),
            ("./d/?.xml", "d/é.xml", "e/d/a.xml d/ab.xml d/e/a.xml"),
            ("d/**/a", "d/a d/e/f/a", "da d/ba"),
            ("d/**", "d/a d/e/a", "d e/d/a"),
            ("a**b", "ab axxb", "a/b"),
            ("*.{xml,d{ita,bk}}", "a.xml a.dita a.dbk", "a.d a.{xml"),
            ("{**/a,b}/c", "x/y/a/c a/c b/c", "x/b/c"),
            ("[]a-c-]", "] b -", "d"),
            ("a[!0-9^]b", "axb", "a1b a^b a/b"),
            (r"\*(a|b)+,}", "*(a|b)+,}", "a x(a|b)+,}"),
            ("d/", "", "d"),
        ] {
            let parsed = Glob::in_style(glob, PathStyle::Unix).unwrap();
            matching.split_whitespace().for_each(|path| assert!(parsed.matches(path, false), "{glob} {path}"));
            others.split_whitespace().for_each(|path| assert!(!parsed.matches(path, false), "{glob} {path}"));
        }
        for wrong in ["", "!", "[a", "[]", "{a,b", "{a/**", "a\\", "[z-a]"] {
            assert_eq!(Glob::in_style(wrong, PathStyle::Unix).unwrap_err().kind(), ErrorKind::Usage, "{wrong}");
        }
        assert!(Glob::in_style(r".\d\**\*.xml", PathStyle::Windows).unwrap().matches("d/e/a.xml", false));
    }
}
