//! URIs: resolving references, and the way between `file:` URIs and paths.

mod style;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use iri_string::types::IriReferenceStr;

pub use style::PathStyle;

/// The five parts of a reference, each with its delimiter, so that an absent part is empty.
#[derive(Clone, Copy)]
struct Parts<'a> {
    scheme: &'a str,
    authority: &'a str,
    path: &'a str,
    query: &'a str,
    fragment: &'a str,
}

impl<'a> Parts<'a> {
    /// Splits any string, since XML and XPath let spaces and the like stand unescaped in a URI.
    fn of(text: &'a str) -> Self {
        let before = |text: &'a str, delimiter| text.split_at(text.find(delimiter).unwrap_or(text.len()));
        let (rest, fragment) = before(text, '#');
        let (rest, query) = before(rest, '?');
        let (scheme, rest) = rest.split_at(scheme(rest).map_or(0, |scheme| scheme.len() + 1));
        let authority_length = rest.strip_prefix("//").map_or(0, |host| before(host, '/').0.len() + 2);
        let (authority, path) = rest.split_at(authority_length);
        Self { scheme, authority, path, query, fragment }
    }
}

/// The scheme, without its colon.
pub fn scheme(uri: &str) -> Option<&str> {
    let (scheme, _) = uri.split_once(':')?;
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
    (scheme.starts_with(|first: char| first.is_ascii_alphabetic()) && scheme.bytes().all(is_allowed)).then_some(scheme)
}

/// Whether it has a scheme.
pub fn is_absolute(uri: &str) -> bool {
    scheme(uri).is_some()
}

/// Whether this is an IRI reference once the characters that XML allows unescaped are escaped.
pub fn is_valid(reference: &str) -> bool {
    IriReferenceStr::new(&from_iri(reference)).is_ok()
}

/// Whether it is valid, absolute and hierarchical, and has no fragment. The embedded stylesheets form a hierarchy.
pub fn is_base(uri: &str) -> bool {
    let Parts { scheme, authority, path, fragment, .. } = Parts::of(uri);
    let is_hierarchical = !authority.is_empty() || path.contains('/') || scheme == "tailfold:";
    !scheme.is_empty() && is_hierarchical && fragment.is_empty() && is_valid(uri)
}

/// Escapes the characters that no URI can hold.
pub fn from_iri(iri: &str) -> String {
    escape(iri.as_bytes(), |byte| byte.is_ascii_graphic() && !b"<>\"{}|\\^`".contains(&byte))
}

/// Resolves `reference` as RFC 3986 says. `None` if it is not valid, or is relative and `base` is not absolute.
pub fn resolve(base: &str, reference: &str) -> Option<String> {
    let reference = &*PathStyle::NATIVE.reference(base, reference);
    if !is_valid(reference) {
        return None;
    }
    let (base, mut target) = (Parts::of(base), Parts::of(reference));
    let mut path = target.path.to_owned();
    if target.scheme.is_empty() {
        target.scheme = Some(base.scheme).filter(|scheme| !scheme.is_empty())?;
        if target.authority.is_empty() {
            target.authority = base.authority;
            if path.is_empty() {
                path.push_str(base.path);
                target.query = if target.query.is_empty() { base.query } else { target.query };
            } else if !path.starts_with('/') {
                let root = if base.authority.is_empty() { "" } else { "/" };
                path.insert_str(0, base.path.rfind('/').map_or(root, |last| &base.path[..=last]));
            }
        }
    }
    Some([target.scheme, target.authority, &remove_dot_segments(&path), target.query, target.fragment].concat())
}

/// A short reference that leads from `base` to `target`, which are absolute.
pub fn relative(base: &str, target: &str) -> String {
    let (from, to) = (Parts::of(base), Parts::of(target));
    if (from.scheme, from.authority) != (to.scheme, to.authority) || !to.path.starts_with('/') {
        return target.to_owned();
    }
    let pairs = from.path.split_inclusive('/').zip(to.path.split_inclusive('/'));
    let shared: usize = pairs.take_while(|(a, b)| a == b && a.ends_with('/')).map(|(folder, _)| folder.len()).sum();
    // No reference climbs out of a drive.
    if PathStyle::NATIVE.is_full_path(&to.path[1..]) && shared == 1 {
        return target.to_owned();
    }
    let (up, down) = ("../".repeat(from.path[shared..].matches('/').count()), &to.path[shared..]);
    let here = if up.is_empty() && (down.is_empty() || is_absolute(down)) { "./" } else { "" };
    [here, &up, down, to.query].concat()
}

fn remove_dot_segments(path: &str) -> String {
    let (root, path) = path.split_at(usize::from(path.starts_with('/')));
    let mut kept = Vec::new();
    for segment in path.split('/') {
        match segment {
            "." => {}
            ".." => drop(kept.pop()),
            _ => kept.push(segment),
        }
    }
    if matches!(path.rsplit('/').next(), Some("." | "..")) {
        kept.push("");
    }
    root.to_owned() + &kept.join("/")
}

/// Percent-encodes every byte but the ASCII ones that `keep` accepts.
pub fn escape(bytes: &[u8], keep: impl Fn(u8) -> bool) -> String {
    let mut escaped = String::with_capacity(bytes.len());
    for &byte in bytes {
        if byte.is_ascii() && keep(byte) {
            escaped.push(byte.into());
        } else {
            // Writing to a string cannot fail.
            let _ = write!(escaped, "%{byte:02X}");
        }
    }
    escaped
}

/// The bytes that percent-encoded text stands for.
pub fn unescape(text: &str) -> Vec<u8> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    let (mut bytes, mut rest) = (Vec::with_capacity(text.len()), text.as_bytes());
    while let [first, tail @ ..] = rest {
        if let [b'%', high, low, after @ ..] = rest
            && let (Some(high), Some(low)) = (digit(high), digit(low))
        {
            bytes.push((high * 16 + low) as u8);
            rest = after;
        } else {
            bytes.push(*first);
            rest = tail;
        }
    }
    bytes
}

/// The `file:` URI of a path, which may be relative to the working directory. That of a folder ends in a slash.
pub fn from_path(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let uri = PathStyle::NATIVE.uri(path.as_os_str().as_encoded_bytes());
    if !uri.ends_with('/') && path.is_dir() { uri + "/" } else { uri }
}

/// The URI of what a user names by either a URI or a path.
pub fn from_name(name: &str) -> String {
    if is_absolute(name) && !PathStyle::NATIVE.is_full_path(name) { name.to_owned() } else { from_path(name.as_ref()) }
}

/// The path that a `file:` URI names on this machine.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    native_path(PathStyle::NATIVE.path(uri)?)
}

#[cfg(unix)]
fn native_path(bytes: Vec<u8>) -> Option<PathBuf> {
    Some(<std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into())
}

#[cfg(not(unix))]
fn native_path(bytes: Vec<u8>) -> Option<PathBuf> {
    String::from_utf8(bytes).ok().map(PathBuf::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn references_resolve_against_a_base() {
        for (base, reference, expected) in [
            ("http://h/a/b?q#f", "c", Some("http://h/a/c")),
            ("http://h/a/b?q#f", "", Some("http://h/a/b?q")),
            ("http://h/a/b?q", "?r#g", Some("http://h/a/b?r#g")),
            ("http://h/a/b", "../../../c/.", Some("http://h/c/")),
            ("http://h/a/b", "..", Some("http://h/")),
            ("http://h", "c", Some("http://h/c")),
            ("http://h/a", "//g/./x", Some("http://g/x")),
            ("file:///a/b", "é d.xml", Some("file:///a/é d.xml")),
            ("tailfold:annotate.xsl", "row.xsl", Some("tailfold:row.xsl")),
            ("", "urn:x", Some("urn:x")),
            ("a/b", "c", None),
            ("http://h/", "%zz", None),
            ("http://h/", ":", None),
        ] {
            assert_eq!(resolve(base, reference).as_deref(), expected, "{base} {reference}");
        }
    }

    #[test]
    #[cfg(unix)]
    fn a_path_survives_its_uri() {
        let path = Path::new("/no such/100%#é?.xml");
        assert_eq!(from_path(path), "file:///no%20such/100%25%23%C3%A9%3F.xml");
        assert_eq!(to_path(&from_path(path)).as_deref(), Some(path));
        assert_eq!((to_path("file://host/a"), to_path("http://host/a")), (None, None));
    }
}
