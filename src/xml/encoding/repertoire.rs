//! Which characters the name of a legacy encoding stands for.
//!
//! `encoding_rs` follows the browsers, which take many names to mean a vendor's superset. That is harmless in reading,
//! but other programs refuse or misread the added codes. The lists below are where its tables differ from those of
//! glibc's iconv, Python and Java.

use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GB18030, GBK, ISO_2022_JP, KOI8_U, MACINTOSH, SHIFT_JIS, WINDOWS_874, WINDOWS_1254,
    WINDOWS_1255, X_MAC_CYRILLIC,
};

/// The part of one of `encoding_rs`'s tables that may be written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Repertoire {
    Whole,
    ShiftJis,
    /// JIS X 0208, as EUC-JP and ISO-2022-JP hold it.
    Jis,
    EucKr,
    Gb2312,
    Gbk,
    Gb18030,
    Big5,
    Big5Hkscs,
    Windows950,
    Koi8U,
    Koi8Ru,
    /// An ISO encoding that is a Windows code page without the characters from 0x80 to 0x9F.
    Iso8859,
    Tis620,
    Windows1255,
    MacRoman,
    MacCyrillic,
}

/// What programs make of the code for a character.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Support {
    /// All read it as that character.
    Agreed,
    /// Some read it as another that looks the same.
    Disputed,
    Absent,
}

impl Repertoire {
    /// `label` is in lower case, and browsers take it to mean `table`.
    pub fn of(table: &'static Encoding, label: &str) -> Self {
        let by_table = [
            (SHIFT_JIS, Self::ShiftJis),
            (EUC_JP, Self::Jis),
            (ISO_2022_JP, Self::Jis),
            (EUC_KR, Self::EucKr),
            (GBK, Self::Gb2312),
            (GB18030, Self::Gb18030),
            (BIG5, Self::Big5),
            (KOI8_U, Self::Koi8U),
            (WINDOWS_874, Self::Iso8859),
            (WINDOWS_1254, Self::Iso8859),
            (WINDOWS_1255, Self::Windows1255),
            (MACINTOSH, Self::MacRoman),
            (X_MAC_CYRILLIC, Self::MacCyrillic),
        ];
        match label {
            "windows-31j" | "ms932" | "windows-949" | "windows-874" | "dos-874" => Self::Whole,
            "windows-1254" | "cp1254" | "x-cp1254" => Self::Whole,
            "gbk" | "x-gbk" => Self::Gbk,
            "big5-hkscs" => Self::Big5Hkscs,
            "koi8-ru" => Self::Koi8Ru,
            "tis-620" => Self::Tis620,
            _ => by_table.into_iter().find_map(|(known, part)| (known == table).then_some(part)).unwrap_or(Self::Whole),
        }
    }

    /// Judges a character outside ASCII by the bytes that `encoding_rs` writes for it.
    pub fn support(self, character: char, bytes: &[u8]) -> Support {
        let code = match *bytes {
            // Between its escapes, ISO-2022-JP has the codes of EUC-JP without their high bits.
            [0x1B, b'$', b'B', row, cell, ..] => u32::from_be_bytes([0, 0, row, cell]) | 0x8080,
            _ => bytes.iter().fold(0, |code, byte| code << 8 | u32::from(*byte)),
        };
        // Browsers fill the gaps of these with characters for private use.
        let fills_gap = matches!(self, Self::Gb2312 | Self::Gbk) && ('\u{E000}'..='\u{F8FF}').contains(&character);
        if fills_gap || self.lacks(code) {
            return Support::Absent;
        }
        if self.disputes(code) { Support::Disputed } else { Support::Agreed }
    }

    fn lacks(self, code: u32) -> bool {
        let is_euc = code >> 8 >= 0xA1 && code & 0xFF >= 0xA1;
        match self {
            // The additions of NEC and IBM.
            Self::ShiftJis => matches!(code, 0x8740..=0x879C | 0xED40..),
            Self::Jis => matches!(code, 0xADA1..=0xADFE | 0xF9A1..=0xFCFE),
            Self::EucKr => !is_euc,
            Self::Gb2312 => !is_euc || matches!(code, 0xA2A1..=0xA2AA | 0xA6D9..=0xA6F5 | 0xA8BB..=0xA8C0 | 0xF8A1..),
            // The additions of GB 18030.
            Self::Gbk => {
                matches!(code, 0xA6D9..=0xA6DF | 0xA6EC | 0xA6ED | 0xA6F3 | 0xA8BC | 0xA8BF | 0xA989..=0xA995 | 0xFE50..)
            }
            // The additions of Microsoft, ETEN and Hong Kong.
            Self::Big5 => matches!(code, 0xA3C0..=0xA3E1 | 0xC6A1..=0xC8FE | 0xF9D6..),
            Self::Big5Hkscs => matches!(
                code,
                0xA3C0..=0xA3E1 | 0xC6CF | 0xC6D3 | 0xC6D5 | 0xC6D7 | 0xC6DF | 0xFB48 | 0xFBF9 | 0xFC6C | 0xFE52
            ),
            Self::Windows950 => matches!(code, 0xA3C0..=0xA3E0 | 0xC6A1..=0xC8FE | 0xF9FE..),
            Self::Koi8U => matches!(code, 0xAE | 0xBE),
            Self::Koi8Ru => matches!(code, 0x93 | 0x96..=0x99 | 0x9B..=0x9D | 0x9F),
            Self::Iso8859 => code < 0xA0,
            Self::Tis620 => code <= 0xA0,
            Self::Windows1255 => code == 0xCA,
            Self::Whole | Self::Gb18030 | Self::MacRoman | Self::MacCyrillic => false,
        }
    }

    fn disputes(self, code: u32) -> bool {
        match self {
            Self::ShiftJis => matches!(code, 0x815C | 0x8160 | 0x8161 | 0x817C | 0x8191 | 0x8192 | 0x81CA),
            Self::Jis => matches!(code, 0xA1BD | 0xA1C1 | 0xA1C2 | 0xA1DD | 0xA1F1 | 0xA1F2 | 0xA2CC),
            Self::EucKr => code == 0xA4D4,
            Self::Gb2312 => matches!(code, 0xA1A4 | 0xA1AA),
            Self::Gbk => code == 0x80,
            // Its editions moved these between private use and their own code points.
            Self::Gb18030 => {
                matches!(code, 0xA6D9..=0xA6DF | 0xA6EC | 0xA6ED | 0xA6F3 | 0xA8BC | 0x8135_F437 | 0xFE51..=0xFE53)
                    || [0xFE59, 0xFE61, 0xFE66, 0xFE67, 0xFE6C, 0xFE6D, 0xFE76, 0xFE7E, 0xFE90, 0xFE91, 0xFEA0]
                        .contains(&code)
            }
            Self::Big5 | Self::Big5Hkscs => {
                matches!(code, 0xA145 | 0xA14E | 0xA15A | 0xA1C2 | 0xA1C3 | 0xA1C5 | 0xA1E3 | 0xA1F2 | 0xA1F3)
                    || matches!(code, 0xA1FE..=0xA242 | 0xA244 | 0xA246 | 0xA247)
            }
            Self::MacRoman => matches!(code, 0xC6 | 0xF0),
            Self::MacCyrillic => code == 0xFF,
            _ => false,
        }
    }

    /// Where the standard's table has `character`, the look-alike that `encoding_rs` has under the same code.
    pub fn look_alike(self, character: char) -> Option<char> {
        Some(match (self, character) {
            (Self::ShiftJis | Self::Jis, '¢') => '\u{FFE0}',
            (Self::ShiftJis | Self::Jis, '£') => '\u{FFE1}',
            (Self::ShiftJis | Self::Jis, '¬') => '\u{FFE2}',
            (Self::ShiftJis | Self::Jis, '\u{2014}') => '\u{2015}', // em dash
            (Self::ShiftJis | Self::Jis, '\u{2016}') => '\u{2225}', // double vertical line
            (Self::ShiftJis | Self::Jis, '\u{2212}') => '\u{FF0D}', // minus sign
            (Self::ShiftJis | Self::Jis, '\u{301C}') => '\u{FF5E}', // wave dash
            (Self::Gb2312, '\u{2015}') => '\u{2014}',               // horizontal bar
            (Self::Gb2312, '\u{30FB}') => '\u{B7}',                 // middle dot
            _ => return None,
        })
    }
}
