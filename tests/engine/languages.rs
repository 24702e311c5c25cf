//! Dates in other languages than English.

use crate::support::xpath;

#[test]
fn dates_have_the_names_of_their_language() {
    for (language, picture, expected) in [
        ("fr", "[Fn] [D] [Mn] [Y]", "mardi 5 mars 2024"),
        ("FR-ca", "[FNn] [MN]", "Mardi MARS"),
        ("de", "[FNn,*-2], [D1o] [MNn,3-3] [Y] [E]", "Di, 5. Mär 2024 n. Chr."),
        ("de-AT", "[D01].[M01].", "05.03."),
        ("es", "[Fn,*-3] [D] de [Mn]", "mar 5 de marzo"),
        ("ru", "[D] [Mn]", "5 марта"),
        ("ru", "[MNn] [Y]", "Март 2024"),
        ("ja", "[MNn][D]日 [FNn] [P][h]時", "3月5日 火曜日 午後3時"),
        ("zh-Hant", "[F]", "星期二"),
        ("en-GB", "[FNn,*-4] [D1o] [MNn]", "Tues 5th March"),
        ("xib", "[MNn]", "[Language: en]March"),
        ("fr", "[Dw] [MNn]", "[Language: en]five March"),
        ("ru", "[D1o] [MNn]", "[Language: en]5th March"),
    ] {
        let call = format!("format-dateTime(xs:dateTime('2024-03-05T15:00:00'), '{picture}', '{language}', (), ())");
        assert_eq!(xpath(&call), expected, "{call}");
    }
}

#[test]
fn the_ends_of_the_year_the_week_and_the_era_are_named() {
    let formatted = |date: &str| xpath(&format!("format-date(xs:date('{date}'), '[Fn] [D1o] [Mn] [E]', 'fr', (), ())"));
    assert_eq!(formatted("2024-01-01"), "lundi 1er janvier ap. J.-C.");
    assert_eq!(formatted("2023-12-31"), "dimanche 31e décembre ap. J.-C.");
    assert!(formatted("-0044-03-15").ends_with("av. J.-C."));
}
