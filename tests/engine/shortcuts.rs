//! The library's quick ways with short strings and everyday numbers, on both sides of where they end.

use crate::support::{check, transform};

#[test]
fn doubles_print_and_round_alike_on_either_side_of_the_quick_way() {
    check(&[
        ("string-join((-0e0, 999999e0, 1e6, -12.5e0, 1e-6, 1e-7), ' ')", "-0 999999 1.0E6 -12.5 0.000001 1.0E-7"),
        ("string-join((0.1e0 + 0.2e0, 0.1234567e0), ' ')", "0.30000000000000004 0.1234567"),
        ("string-join((35.425e0, 0.125e0, -0.001e0, 2.676e0) ! round(., 2), ' ')", "35.42 0.13 -0 2.68"),
        (
            "string-join((-0e0, 999999999.995e0, 1e9) ! format-number(., '0.00'), ' ')",
            "-0.00 1000000000.00 1000000000.00",
        ),
    ]);
}

#[test]
fn translating_ascii_leaves_other_characters_whole() {
    check(&[("translate('é-abca', 'aab-', 'xyz')", "éxzcx"), ("translate('é-ab', 'éa', 'eä')", "e-äb")]);
}

#[test]
fn strings_of_every_length_are_told_apart() {
    let prefixes = "(0 to 20, 0 to 20) ! substring('aaaaaaaaaaaaaaaaaaaa', 1, .)";
    check(&[(&format!("count(distinct-values({prefixes} ! (., xs:untypedAtomic(.), . || 'b')))"), "42")]);
}

#[test]
fn a_sort_looks_past_common_prefixes_and_then_at_the_next_key() {
    let sorted = transform(
        r#"<xsl:output method="text"/>
        <xsl:template name="xsl:initial-template">
          <xsl:for-each select="7, 15, 0, 14, 8, 107, 115, 6">
            <xsl:sort select="substring('aaaaaaaaaaaaaaaaaaaa', 1, . mod 100)" order="descending"/>
            <xsl:sort select="-."/>
            <xsl:value-of select=". || ';'"/>
          </xsl:for-each>
        </xsl:template>"#,
        None,
    );
    assert_eq!(sorted, "115;15;14;8;107;7;6;0;");
}
