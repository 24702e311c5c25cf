//! Rules as GNU make reads them. Ninja reads the same, but for the rarer escapes.

use std::path::{self, Path, PathBuf};

use tailfold::ErrorKind;

use crate::cli::failure::{Failure, Outcome};

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Target,
    Prerequisite,
}

/// Adds a rule with no recipe to `text`.
pub fn rule(targets: &[PathBuf], prerequisites: &[PathBuf], text: &mut Vec<u8>) -> Outcome {
    let targets = targets.iter().map(|path| word(path, Side::Target)).collect::<Outcome<Vec<_>>>()?;
    text.extend(targets.join(&b' '));
    text.push(b':');
    for path in prerequisites {
        text.extend(b" \\\n  ");
        text.extend(word(path, Side::Prerequisite)?);
    }
    text.extend(if prerequisites.is_empty() { &b"\n"[..] } else { b"\n\n" });
    Ok(())
}

fn word(path: &Path, side: Side) -> Outcome<Vec<u8>> {
    let bytes = path.as_os_str().as_encoded_bytes().iter();
    // On Windows too, make wants slashes.
    let name = &*Vec::from_iter(bytes.map(|&byte| if path::is_separator(byte.into()) { b'/' } else { byte }));
    // Such an end would join the next word, or make the name that of an archive's member.
    let ends_badly = matches!(name.last(), Some(b'\\' | b' ' | b'&')) || name.ends_with(b")") && name.contains(&b'(');
    if ends_badly && path.is_dir() {
        return word(&path.join("."), side);
    }
    if ends_badly || name.iter().any(u8::is_ascii_control) {
        let message = format!("cannot write the depfile: make has no way to spell {path:?}; rename that file");
        return Err(Failure::Command(ErrorKind::Output, message));
    }
    let mut word = Vec::new();
    for &byte in name {
        match (byte, side) {
            // There, make and ninja know that this colon is a drive's.
            (b':', _) if cfg!(windows) => word.push(byte),
            (b'$', _) => word.extend(b"$$"),
            // Make looks for these before it expands a line, so they come out of a function.
            (b'=', _) => word.extend(b"$(strip =)"),
            (b';', _) => quote(&mut word, br"$(strip \;)"),
            (b' ' | b'#' | b':' | b'*' | b'?' | b'[', _) | (b'%', Side::Target) | (b'|', Side::Prerequisite) => {
                quote(&mut word, &[b'\\', byte]);
            }
            _ => word.push(byte),
        }
    }
    Ok(word)
}

/// Backslashes stand for themselves, except before an escape.
fn quote(word: &mut Vec<u8>, escape: &[u8]) {
    let backslashes = word.iter().rev().take_while(|byte| **byte == b'\\').count();
    word.resize(word.len() + backslashes, b'\\');
    word.extend(escape);
}
