//! `*` and `?` in the names of inputs, which the shells of Windows leave to the program.
//!
//! Only lists of files are expanded, as the same characters mean something else in an expression or an `--include`.

use std::path::{Path, PathBuf};

use tailfold::{Settings, Walk};

/// No file on Windows has these characters in its name. A pattern that matches nothing stays, to be reported as missing.
pub fn expand(paths: &mut Vec<PathBuf>) {
    if cfg!(windows) {
        *paths = paths.iter().flat_map(|path| matches(path).unwrap_or_else(|| vec![path.clone()])).collect();
    }
}

fn matches(pattern: &Path) -> Option<Vec<PathBuf>> {
    let name = pattern.file_name()?.to_str().filter(|name| name.contains(['*', '?']))?;
    let in_any_case = name.chars().map(|character| match character {
        '[' | '{' => format!("[{character}]"),
        letter if letter.is_alphabetic() => format!("[{letter}{}{}]", letter.to_lowercase(), letter.to_uppercase()),
        other => other.to_string(),
    });
    let walk = Walk::new().include(&format!("/{}", String::from_iter(in_any_case))).ok()?.include("!*/").ok()?;
    let files = walk.files(pattern.with_file_name("."), &Settings::new()).ok()?;
    let paths = Vec::from_iter(files.into_iter().flatten().map(|file| pattern.with_file_name(file.name())));
    Some(paths).filter(|paths| !paths.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_names_the_files_of_one_folder_in_any_case() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("d.xml")).unwrap();
        for name in ["b.XML", "a.xml", "[é].xml", "c.xsl", "d.xml/e.xml"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        for (pattern, names) in [
            ("*.xml", Some(&["[é].xml", "a.xml", "b.XML"][..])),
            ("?.x?l", Some(&["a.xml", "b.XML", "c.xsl"])),
            ("[É]*", Some(&["[é].xml"])),
            ("*.json", None),
            ("a.xml", None),
        ] {
            let expected = names.map(|names| Vec::from_iter(names.iter().map(|name| folder.path().join(name))));
            assert_eq!(matches(&folder.path().join(pattern)), expected, "{pattern}");
        }
    }
}
