//! Documents whose DTDs are not at hand, and the faults that the XSLT 1.0 dialect reads past.

use super::{assert_warned, copy};

#[test]
fn the_entities_of_xhtml_are_known_by_its_public_identifiers() {
    for id in ["XHTML 1.0 Strict", "XHTML 1.1 plus MathML 2.0", "XHTML Basic 1.1", "XHTML+RDFa 1.0", "HTML 4.01"] {
        let document = format!(
            "<!DOCTYPE p PUBLIC '-//W3C//DTD {id}//EN' 'gone.dtd' [<!ENTITY copy 'own'>]>\
             <p a='&eacute;&LT;'>&euro;&lang;&copy;&AMP;&InvisibleTimes;</p>"
        );
        for flags in [&[][..], &["--load-external"]] {
            assert_warned(copy(&document, &[], flags), "<p a=\"é&lt;\">€\u{2329}own&amp;\u{2062}</p>", "gone.dtd");
        }
        copy(&document.replace("euro", "eruo"), &[], &[]).assert_failure(4, &["&eruo;"]);
    }
    copy("<!DOCTYPE p PUBLIC '-//A//DTD XHTML//EN' 'gone.dtd'><p>&euro;</p>", &[], &[]).assert_failure(4, &["&euro;"]);
    copy("<!DOCTYPE html><p>&euro;</p>", &[], &[]).assert_failure(4, &["&euro;"]);
}

#[test]
fn a_known_set_of_entities_hides_no_later_declaration() {
    let document = "<!DOCTYPE p [<!ENTITY % s PUBLIC '-//W3C//ENTITIES Latin 1 for XHTML//EN' 'gone.ent'>%s;
                    <!ENTITY own 'caf&eacute;'>]><p>&own;</p>";
    assert_eq!(copy(document, &[], &[]).output(), "<p>café</p>");
}

#[test]
fn the_dialect_reads_past_what_libxml2_does() {
    for (document, output, warning) in [
        ("<!DOCTYPE a SYSTEM 'gone.dtd'><a b='x&e;y'>1&e;2</a>", "<a b=\"xy\">12</a>", "gone.dtd"),
        ("<!DOCTYPE a [<!ENTITY e SYSTEM 'gone.xml'>]><a>1&e;2</a>", "<a>12</a>", "gone.xml"),
        ("<!DOCTYPE a [<!ENTITY % p SYSTEM 'gone.ent'>%p;<!ENTITY e 'E'>]><a>&e;</a>", "<a>E</a>", "gone.ent"),
        ("<!DOCTYPE a [<!ENTITY % p ''>%p;]><a>1&e;2</a>", "<a>12</a>", "&e;"),
        ("<a x:b='1'><x:c/></a>", "<a x:b=\"1\"><x:c/></a>", "prefix 'x'"),
        ("<a xmlns:x='' xmlns:xml='u'/>", "<a/>", "cannot bind"),
        ("<a:b:c/>", "<a:b:c/>", "a:b:c"),
    ] {
        assert_warned(copy(document, &[], &["--load-external", "--xslt1"]), output, warning);
        copy(document, &[], &["--load-external"]).assert_failure(4, &[warning, "--xslt1"]);
    }
}

#[test]
fn the_dialect_refuses_what_is_not_well_formed_or_not_allowed() {
    for (document, mention) in [
        ("<a>&e;</a>", "not declared"),
        ("<!DOCTYPE a [%p;]><a/>", "not declared"),
        ("<?xml version='1.0' standalone='yes'?><!DOCTYPE a SYSTEM 'gone.dtd'><a>&e;</a>", "&e;"),
        ("<!DOCTYPE a [<!ENTITY e SYSTEM 'copy.xsl'>]><a>&e;</a>", "--load-external"),
        ("<1:a/>", "not a valid name"),
    ] {
        copy(document, &[], &["--xslt1"]).assert_failure(4, &[mention]);
    }
}
