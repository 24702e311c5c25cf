//! How each system spells paths. It is all a matter of text, so the rules of one can be tested on another.

use std::borrow::Cow;

use super::{Parts, escape, unescape};

/// Windows takes what follows this as it is, without reading `..` or the names of devices.
const VERBATIM: &str = r"\\?\";

#[derive(Clone, Copy, PartialEq)]
pub enum PathStyle {
    Unix,
    Windows,
}

impl PathStyle {
    pub const NATIVE: Self = if cfg!(windows) { Self::Windows } else { Self::Unix };

    /// The `file:` URI of an absolute path. The server of a UNC path becomes the host.
    pub(super) fn uri(self, path: &[u8]) -> String {
        let escaped = |path| escape(path, |byte| byte.is_ascii_alphanumeric() || b"/-._~!$&'()*+,;=:@".contains(&byte));
        if self == Self::Unix {
            let path = escaped(path);
            return ["file://", if path.starts_with('/') { "" } else { "/" }, one_root(&path)].concat();
        }
        let path = with_capital_drive(self.simplified(&String::from_utf8_lossy(path)).replace('\\', "/"));
        let start = match path.as_bytes() {
            [b'/', b'/', ..] => "file:",
            [b'/', ..] => "file://",
            _ => "file:///",
        };
        start.to_owned() + &escaped(path.as_bytes())
    }

    /// The path that a `file:` URI names, in any of the forms that programs write.
    pub(super) fn path(self, uri: &str) -> Option<Vec<u8>> {
        let Parts { scheme, authority, path, .. } = Parts::of(uri);
        if !scheme.eq_ignore_ascii_case("file:") {
            return None;
        }
        if self == Self::Unix {
            return matches!(authority, "" | "//" | "//localhost").then(|| unescape(one_root(path)));
        }
        let [host, path] = [authority.trim_start_matches('/'), path].map(|part| String::from_utf8(unescape(part)));
        let (host, path) = (host.ok()?, path.ok()?.replace('/', r"\"));
        let rootless = path.trim_start_matches('\\');
        let path = match host.as_str() {
            "" | "localhost" if has_drive(rootless) => rootless.to_owned(),
            "" if path.starts_with(r"\\") => format!(r"\\{rootless}"),
            "" => path,
            drive if has_drive(drive) => host + &path,
            _ => format!(r"\\{host}{path}"),
        };
        // Without its root, a drive would mean the working folder on it.
        let root = if has_drive(&path) && path.len() == 2 { r"\" } else { "" };
        Some(with_capital_drive(path + root).into_bytes())
    }

    /// Whether this starts at a drive or a server, and so is no URI, whatever it looks like.
    pub fn is_full_path(self, text: &str) -> bool {
        self == Self::Windows && (has_drive(text) && text.len() > 2 || text.starts_with(r"\\"))
    }

    /// On Windows people write paths where URIs belong. Gives the reference that they mean.
    pub(super) fn reference<'a>(self, base: &str, reference: &'a str) -> Cow<'a, str> {
        let is_path = |reference| super::scheme(reference).or(super::scheme(base)) == Some("file");
        if self.is_full_path(reference) {
            let path = self.simplified(reference).replace('\\', "/");
            [if has_drive(&path) { "file:///" } else { "file:" }, &path].concat().into()
        } else if self == Self::Windows && is_path(reference) {
            reference.replace('\\', "/").into()
        } else {
            reference.into()
        }
    }

    /// A verbatim path in its usual spelling, where that means the same.
    pub fn simplified(self, path: &str) -> Cow<'_, str> {
        let Some(rest) = path.strip_prefix(VERBATIM).filter(|_| self == Self::Windows) else { return path.into() };
        let is_plain = |names: &str| names.split_terminator('\\').all(|name| self.is_plain_name(name));
        match rest.split_once('\\') {
            Some(("UNC", names)) if is_plain(names) => format!(r"\\{names}").into(),
            Some((drive, names)) if has_drive(drive) && is_plain(names) => rest.into(),
            _ => path.into(),
        }
    }

    /// Whether a name in a folder stands for the file of that very name. On Windows it may be that of a device, or of a
    /// stream within a file, and dots and spaces at its end are dropped.
    pub fn is_plain_name(self, name: &str) -> bool {
        self == Self::Unix || !(name.contains([':', '/']) || name.ends_with(['.', ' ']) || is_device(name))
    }

    /// The members of a list of paths or URIs, which white space separates. On Windows semicolons do too, and what lies
    /// between two of them is one member if it `exists`, since many folders there have spaces in their names.
    pub fn members(self, list: &str, exists: impl Fn(&str) -> bool) -> Vec<&str> {
        let is_windows = self == Self::Windows;
        let parts = list.split(|character| is_windows && character == ';').map(str::trim_ascii);
        let members =
            |part| if is_windows && exists(part) { vec![part] } else { part.split_ascii_whitespace().collect() };
        parts.flat_map(members).collect()
    }
}

/// On Unix several slashes at the start of a path mean the root.
fn one_root(path: &str) -> &str {
    &path[(path.len() - path.trim_start_matches('/').len()).saturating_sub(1)..]
}

fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':'] | [letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic())
}

/// Programs differ in this, and one file should have one URI.
fn with_capital_drive(mut path: String) -> String {
    if has_drive(&path) {
        path[..1].make_ascii_uppercase();
    }
    path
}

/// Before Windows 11, such a name is a device's in any folder and with any extension.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end_matches(' ').to_ascii_uppercase();
    match stem.strip_prefix("COM").or(stem.strip_prefix("LPT")) {
        Some(number) => matches!(number.parse(), Ok('0'..='9' | '¹' | '²' | '³')),
        None => matches!(stem.as_str(), "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$"),
    }
}

#[cfg(test)]
mod tests {
    use super::PathStyle::{Unix, Windows};

    #[test]
    fn paths_survive_their_uris() {
        for (style, path, uri) in [
            (Unix, "/no such/100%#é?.xml", "file:///no%20such/100%25%23%C3%A9%3F.xml"),
            (Unix, r"/C:/a\b", "file:///C:/a%5Cb"),
            (Windows, r"C:\My Files\é#1.xml", "file:///C:/My%20Files/%C3%A9%231.xml"),
            (Windows, r"D:\", "file:///D:/"),
            (Windows, r"\\server\share\a b\c.xml", "file://server/share/a%20b/c.xml"),
            (Windows, r"\\localhost\c$\a", "file://localhost/c$/a"),
            (Windows, r"\\.\pipe\a", "file://./pipe/a"),
            (Windows, r"\\?\C:\a\nul", "file://%3F/C:/a/nul"),
            (Windows, r"\\?\Volume{1}\a", "file://%3F/Volume%7B1%7D/a"),
        ] {
            assert_eq!(style.uri(path.as_bytes()), uri);
            assert_eq!(style.path(uri).as_deref(), Some(path.as_bytes()), "{uri}");
        }
        for (style, uri) in [(Unix, "file://host/a"), (Unix, "http://host/a"), (Windows, "http://host/a")] {
            assert_eq!(style.path(uri), None, "{uri}");
        }
    }

    #[test]
    fn a_file_on_windows_has_one_uri_and_one_path() {
        for path in [r"c:\a\b", "C:/a/b", r"\\?\C:\a\b"] {
            assert_eq!(Windows.uri(path.as_bytes()), "file:///C:/a/b");
        }
        assert_eq!(Windows.uri(br"\\?\UNC\server\share\a"), "file://server/share/a");
        for (uris, path) in [
            (r"file:/C:/a file:C:/a file://C:/a FILE:///c%3A/a file://localhost/C:/a file:///C:\a#f", r"C:\a"),
            ("file:////server/share/a file://///server/share/a", r"\\server\share\a"),
            ("file:///c:", r"C:\"),
            ("file:///a/b", r"\a\b"),
        ] {
            uris.split(' ').for_each(|uri| assert_eq!(Windows.path(uri).unwrap(), path.as_bytes(), "{uri}"));
        }
    }

    #[test]
    fn on_windows_a_path_may_stand_for_a_reference() {
        for (base, written, meant) in [
            ("", r"C:\a\b.xml#c", "file:///C:/a/b.xml#c"),
            ("http://h/", "d:/a", "file:///d:/a"),
            ("", r"\\server\share\a", "file://server/share/a"),
            ("", r"\\?\C:\a", "file:///C:/a"),
            ("file:///C:/a", r"..\b\c.xsl", "../b/c.xsl"),
            ("http://h/", r"b\c", r"b\c"),
            ("file:///C:/a", r"urn:b\c", r"urn:b\c"),
            ("file:///C:/a", "x:y", "x:y"),
        ] {
            assert_eq!(Windows.reference(base, written), meant);
            assert_eq!(Unix.reference(base, written), written);
        }
    }

    #[test]
    fn some_names_mean_more_on_windows() {
        for name in ["NUL", "con.xml", "Aux .tar.gz", "COM1", "lpt².x", "conout$", "a.xml:b", "C:", "a.", ".. "] {
            assert!(!Windows.is_plain_name(name) && Unix.is_plain_name(name), "{name}");
        }
        for name in ["null", "a.con", "com", "COM10", "common.xsl", ".a", " a"] {
            assert!(Windows.is_plain_name(name), "{name}");
        }
    }

    #[test]
    fn lists_keep_drives_and_folders_whole() {
        let (list, exists) = (r"C:\My Files\a; b file:///D:/c;", |name: &str| name == r"C:\My Files\a");
        assert_eq!(Windows.members(list, exists), [r"C:\My Files\a", "b", "file:///D:/c"]);
        assert_eq!(Unix.members(" a;b\tc ", |_| true), ["a;b", "c"]);
    }
}
