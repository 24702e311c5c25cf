//! The names that Java, Windows, Python and iconv have for encodings, besides those that browsers know.

/// What may stand before the number of a code page.
const VENDORS: [&str; 9] = ["cp", "ibm", "csibm", "ccsid", "ms", "windows", "mswin", "win", "dos"];
/// The parts of ISO 8859 that are Latin-0 to Latin-10. The first was a nickname.
const LATIN_PARTS: [u8; 11] = [15, 1, 2, 3, 4, 9, 10, 13, 14, 15, 16];

/// The name in lower case, without punctuation or the `x-` of one that is not registered.
fn bare(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    name.strip_prefix("x-").unwrap_or(&name).replace(['-', '_', ' '], "")
}

/// The number in a name such as `cp850` or `IBM00858`.
pub fn code_page(name: &str) -> Option<u16> {
    let name = bare(name);
    let digits = VENDORS.iter().filter_map(|vendor| name.strip_prefix(vendor)).chain([&*name]);
    digits.filter(|digits| !digits.starts_with('+')).find_map(|digits| digits.parse().ok())
}

/// What browsers call the same encoding.
pub fn label(name: &str) -> Option<String> {
    if let Some(label) = code_page(name).and_then(label_of_code_page) {
        return Some(label);
    }
    let name = bare(name);
    let latin = name.trim_start_matches("iso").strip_prefix("latin");
    let latin = latin.and_then(|number| LATIN_PARTS.get(number.parse::<usize>().ok()?).copied());
    let part = name.trim_start_matches("iso").strip_prefix("8859");
    if let Some(part) = latin.or_else(|| part?.trim_end_matches("fdis").parse().ok()) {
        return Some(format!("iso-8859-{part}"));
    }
    let label = match &*name {
        "utf8" => "utf-8",
        "utf16" | "ucs2" | "unicodebig" => "utf-16",
        "utf16be" | "ucs2be" | "unicodebigunmarked" => "utf-16be",
        "utf16le" | "ucs2le" | "unicodelittle" | "unicodelittleunmarked" => "utf-16le",
        "usascii" | "ascii7" | "iso646us" | "csascii" | "us" => "us-ascii",
        "shiftjis" | "pck" => "shift_jis",
        "windows31j" | "cswindows31j" => "windows-31j",
        "eucjp" | "eucjis" | "ujis" => "euc-jp",
        "iso2022jp" | "jis" => "iso-2022-jp",
        "euckr" | "ksc5601" => "euc-kr",
        "uhc" => "windows-949",
        "euccn" | "gb231280" => "gb2312",
        "gb180302000" | "gb180302022" => "gb18030",
        "bigfive" => "big5",
        "big5hkscs" => "big5-hkscs",
        "koi8r" => "koi8-r",
        "koi8u" => "koi8-u",
        "macroman" => "macintosh",
        "maccyrillic" => "x-mac-cyrillic",
        "tis620" => "tis-620",
        _ => return None,
    };
    Some(label.to_owned())
}

fn label_of_code_page(number: u16) -> Option<String> {
    let label = match number {
        367 | 646 | 20127 => "us-ascii",
        819 | 28591 => "iso-8859-1",
        866 => "ibm866",
        874 | 949 | 1250..=1258 => return Some(format!("windows-{number}")),
        932 | 943 => "windows-31j",
        936 => "gbk",
        20866 => "koi8-r",
        54936 => "gb18030",
        65001 => "utf-8",
        _ => return None,
    };
    Some(label.to_owned())
}

/// Whether text in the encoding of this name starts with a byte-order mark.
pub fn is_marked(name: &str) -> bool {
    matches!(&*bare(name), "utf16" | "unicodebig" | "unicodelittle")
}
