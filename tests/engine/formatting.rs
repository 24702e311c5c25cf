//! Numbers, dates and times by pictures.

use tailfold::XPath;

use crate::support::{check, xpath};

/// Each case is a value, a picture and the result.
#[track_caller]
fn check_pictures(function: &str, cases: &[(&str, &str, &str)]) {
    for (value, picture, expected) in cases {
        assert_eq!(xpath(&format!("{function}({value}, '{picture}')")), *expected, "{value} by {picture}");
    }
}

#[test]
fn integers_are_numbered() {
    check_pictures(
        "format-integer",
        &[
            ("-12345678901234567890123", "#,##0;o", "-12,345,678,901,234,567,890,123rd"),
            ("123456789", "000,00,00", "12345,67,89"),
            ("42", "𝟘𝟘𝟘", "𝟘𝟜𝟚"),
            ("703", "A", "AAA"),
            ("26", "α", "αα"),
            ("1994", "i", "mcmxciv"),
            ("0", "I", "0"),
            ("1000121", "Ww", "One Million One Hundred and Twenty-One"),
            ("2040", "w;o", "two thousand and fortieth"),
            ("2015", "一", "二千十五"),
            ("51", "①", "51"),
            ("1", "0#", "error FODF1310"),
            ("1", "1;x", "error FODF1310"),
        ],
    );
}

#[test]
fn numbers_are_rounded_exactly() {
    check_pictures(
        "format-number",
        &[
            ("12345678901234567890.125", "#,##0.00", "12,345,678,901,234,567,890.12"),
            ("0.135e0", "0.00", "0.14"),
            ("xs:float(0.1)", "0.0000000000", "0.1000000000"),
            ("999.995", "#,##0.##", "1,000"),
            ("0.006", ".00", ".01"),
            ("0.0006", "#.##", ".0"),
            ("0.5", "#", "0"),
            ("-0e0", "0", "-0"),
            ("-0.256", "0%;(0.0%)", "(25.6%)"),
            ("1e308", "0‰", "Infinity‰"),
            ("()", "$0", "NaN"),
            ("0.00012345", "00.0,0e00", "12.3,4e-05"),
            ("0", "0.0e0", "0.0e0"),
            ("1", "0.0.0", "error FODF1310"),
            ("1", "0;0;0", "error FODF1310"),
        ],
    );
}

#[test]
fn decimal_formats_are_declared_and_checked() {
    let format = |properties: &[(&str, &str)]| {
        let context = XPath::builder().namespace("my", "urn:my").decimal_format("my:own", properties.iter().copied());
        let result = context.compile("format-number(-12, '٠٠٠', 'Q{urn:my}own')").and_then(|it| it.run().evaluate());
        result.map_or_else(|error| error.code().unwrap().to_owned(), |value| value.strings().unwrap().concat())
    };
    assert_eq!(format(&[("zero-digit", "٠"), ("minus-sign", "~")]), "~٠١٢");
    assert_eq!(format(&[("zero-digit", "١")]), "XTSE1295");
    assert_eq!(format(&[("decimal-separator", ",")]), "XTSE1300");
    assert_eq!(format(&[("percent", "pc")]), "XTSE0020");
    assert_eq!(xpath("format-number(1, '0', 'unknown')"), "error FODF1280");
}

#[test]
fn dates_are_written_by_component() {
    let value = "xs:dateTime('2005-01-02T15:04:05.067-05:30')";
    check_pictures(
        "format-dateTime",
        &[
            (value, "[[[Y0001]-[M01]-[D01]]]", "[2005-01-02]"),
            (value, "[FNn,*-3] [D1o] [MN] [Y01], [YI]", "Sun 2nd JANUARY 05, MMV"),
            (value, "[FNn,3-5]", "Sun"),
            (value, "[F] [F1] [W] [w] [d,3]", "sunday 7 53 5 002"),
            (value, "[h]:[m]:[s].[f] [P] [PN,2-2]", "3:04:05.067 p.m. PM"),
            (value, "[f01] [f,5] [f0~0~0]", "06 06700 0~6~7"),
            (value, "[Z] [Z0] [Z0000] [z0.00] [ZZ]", "-05:30 -5:30 -0530 GMT-5.30 -05:30"),
            (value, "[Y", "error FOFD1340"),
            (value, "[é]", "error FOFD1340"),
            (value, "[Y,3-2]", "error FOFD1340"),
        ],
    );
    check(&[
        ("format-date(xs:date('2000-01-01'), '[H]')", "error FOFD1350"),
        ("format-date(xs:date('2000-01-01'), '[MNn]', 'xib', 'OS', ())", "[Calendar: AD][Language: en]January"),
        ("('12:00:00-05:00', '12:00:00+05:30') ! format-time(xs:time(.), '[z,2-2]')", "GMT-05 GMT+05:30"),
        ("format-date(xs:date('-0044-03-15'), '[E][Y]', 'en-GB', 'ISO', ())", "-44"),
        ("format-date(xs:date('99999999-01-01Z'), '[Y] [ZN]', (), (), 'Europe/Rome')", "99999999 GMT"),
    ]);
}
