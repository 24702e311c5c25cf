//! Random documents with pairs in them, saved in many ways.

use fastrand::Rng;

/// How a document is saved: what its declaration says, letters that it has, and its bytes.
pub struct Form {
    start: &'static str,
    letters: &'static [&'static str],
    pub encode: fn(&str) -> Vec<u8>,
}

const UNICODE: &[&str] = &["é", "東", "😀", "\u{FEFF}", "\u{A0A}", "\u{3C0D}"];

pub const FORMS: &[Form] = &[
    Form { start: "", letters: UNICODE, encode: |text| text.into() },
    Form { start: "\u{FEFF}<?xml version='1.0'?>", letters: UNICODE, encode: |text| text.into() },
    Form { start: "\u{FEFF}", letters: UNICODE, encode: |it| it.encode_utf16().flat_map(u16::to_le_bytes).collect() },
    Form { start: "\u{FEFF}", letters: UNICODE, encode: |it| it.encode_utf16().flat_map(u16::to_be_bytes).collect() },
    Form {
        start: "<?xml version='1.0' encoding='ISO-8859-1'?><!--é-->",
        letters: &["é", "ÿ"],
        encode: |text| text.chars().map(|letter| letter as u8).collect(),
    },
    Form {
        start: "<?xml version='1.0' encoding='windows-1251'?><!--ж-->",
        letters: &["ж", "€"],
        encode: |text| encoding_rs::WINDOWS_1251.encode(text).0.into(),
    },
    Form {
        start: "<?xml version='1.0' encoding='Shift_JIS'?><!--東-->",
        // The second byte of the first is that of a backslash.
        letters: &["表", "東", "ｱ"],
        encode: |text| encoding_rs::SHIFT_JIS.encode(text).0.into(),
    },
    Form {
        start: "<?xml version='1.0' encoding='GB18030'?><!--东-->",
        letters: &["东", "😀", "é"],
        encode: |text| encoding_rs::GB18030.encode(text).0.into(),
    },
    Form {
        start: "<?xml version='1.0' encoding='ISO-2022-JP'?>",
        // They have the bytes of <, > and a quote.
        letters: &["七", "勝", "、", "東"],
        encode: |text| encoding_rs::ISO_2022_JP.encode(text).0.into(),
    },
];

const ENTITIES: &str = "<!ENTITY e 'an > entity'><!-- ]> --><!ENTITY m '<i>x</i>'>";
pub const DEFAULTS: &str = "<!ATTLIST pair kind CDATA '>' xmlns:d CDATA 'urn:d'>";
const CHARACTERS: &[&str] =
    &["x", "y", "z", " ", "\n", "\r\n", "\r", "\t", ">", "/", "&lt;", "&amp;", "&#13;", "&#x1F600;", "]]&gt;"];
const MARKUP: &[&str] = &["<!-- <pair> -->", "<?p '>?>", "<![CDATA[</pair>&]]>", "<e/>", "<e></e >", "<e\r\n/>"];
const SPACES: &[&str] = &[" ", " ", "\n", "\r\n  ", "\t"];

struct Writer<'a> {
    random: &'a mut Rng,
    form: &'a Form,
    has_doctype: bool,
}

/// Its text ends with a line end.
pub fn document(random: &mut Rng, form: &Form) -> String {
    let mut writer = Writer { has_doctype: random.bool(), random, form };
    let doctype = if writer.has_doctype { &format!("<!DOCTYPE r [{ENTITIES}{DEFAULTS}]>") } else { "" };
    let content: String = (0..writer.random.usize(1..6)).map(|_| writer.element(3)).collect();
    let [before, after] = [(); 2].map(|()| writer.pick(&["", "\r\n", "<!-- c -->\n", "<?p?>"]));
    let last = "<g k='1'><pair k='1'><a>cat</a><b>cart</b></pair></g>";
    format!("{}{before}{doctype}<r xmlns:p='urn:p' k='root'>{content}{last}</r>{after}\n", form.start)
}

impl Writer<'_> {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn characters(&mut self) -> String {
        let next = |writer: &mut Self| match writer.random.u8(..8) {
            0 | 1 => writer.pick(writer.form.letters),
            2 if writer.has_doctype => "&e;",
            _ => writer.pick(CHARACTERS),
        };
        (0..self.random.usize(..6)).map(|_| next(self)).collect()
    }

    fn element(&mut self, depth: usize) -> String {
        let name = match self.random.u8(..12) {
            0 => format!("n{}", self.form.letters.iter().find(|it| it.starts_with(char::is_alphabetic)).unwrap()),
            _ => self.pick(&["pair", "pair", "pair", "p:pair", "g", "g", "a", "b"]).to_owned(),
        };
        let mut text = format!("<{name}");
        for attribute in ["k", "p:k", "xmlns"] {
            if self.random.u8(..if attribute == "xmlns" { 8 } else { 2 }) == 0 {
                let (space, equals) = (self.pick(SPACES), self.pick(&["=", " =\n"]));
                let (quote, other) = if self.random.bool() { ('"', "'") } else { ('\'', "\"") };
                let value = match attribute {
                    "xmlns" => self.pick(&["", "urn:default"]).to_owned(),
                    _ if self.random.bool() => "1".to_owned(),
                    _ => self.characters() + other,
                };
                text += &format!("{space}{attribute}{equals}{quote}{value}{quote}");
            }
        }
        text += self.pick(&["", "", " ", "\r\n"]);
        if self.random.u8(..8) == 0 {
            return text + "/>";
        }
        text += ">";
        for _ in 0..self.random.usize(..7) {
            text += &match self.random.u8(..8) {
                0 => self.pick(MARKUP).to_owned(),
                1 if self.has_doctype => "&m;".to_owned(),
                2..=5 if depth > 0 => self.element(depth - 1),
                _ => self.characters(),
            };
        }
        format!("{text}</{name}>")
    }
}
