//! Making values in Rust, and taking them apart.

use tailfold::{Document, ErrorKind, Item, Value, XPath};

/// Whether `test` holds of `$v`.
fn holds(value: impl Into<Value>, test: &str) -> bool {
    let compiled = XPath::builder().variable("v").compile(test).unwrap();
    compiled.run().variable("v", value).evaluate().unwrap().is_true().unwrap()
}

#[test]
fn any_atomic_type_is_made_from_its_lexical_form() {
    for (name, text) in [
        ("xs:integer", "-123456789012345678901234567890"),
        ("xs:decimal", "0.1000000000000000000000000000000000000001"),
        ("xs:float", "-INF"),
        ("xs:unsignedByte", "255"),
        ("xs:date", "2024-02-29+05:30"),
        ("xs:dateTime", "2024-02-29T23:59:59.123456Z"),
        ("xs:time", "12:00:00"),
        ("xs:yearMonthDuration", "P1Y2M"),
        ("xs:hexBinary", "00FF"),
        ("xs:anyURI", "urn:a"),
        ("xs:untypedAtomic", " 1 "),
    ] {
        let item = Item::atomic(name, text).unwrap();
        assert_eq!((item.type_name().unwrap(), item.string_value().unwrap()), (name.into(), text.into()));
        assert!(holds(item, &format!("$v eq {name}('{text}')")), "{name}");
    }
    let name = Item::atomic("xs:QName", "Q{urn:a}b").unwrap();
    assert_eq!(name.as_qname(), Some(("urn:a", "b")));
    assert!(holds(name, "$v eq QName('urn:a', 'p:b')"));
    assert!(holds(Item::binary(b"\0\xFF"), "$v eq xs:base64Binary('AP8=')"));
    assert_eq!(Item::atomic("xs:hexBinary", "00FF").unwrap().as_bytes(), Some(&b"\0\xFF"[..]));
    assert!(holds(Item::untyped("2"), "$v + 1 = 3"));
    assert_eq!((Item::untyped("2").as_str(), Item::from(2).as_str()), (Some("2"), None));
}

#[test]
fn what_is_no_value_of_its_type_is_refused() {
    for (name, text) in [("xs:decimal", "1e3"), ("xs:decimal", "NaN"), ("xs:byte", "128"), ("xs:integer", "")] {
        assert_eq!(Item::atomic(name, text).unwrap_err().code(), Some("FORG0001"), "{name} {text}");
    }
    for (name, text) in [("date", "2024-01-01"), ("xs:list", ""), ("xs:QName", "unknown:a")] {
        assert_eq!(Item::atomic(name, text).unwrap_err().kind(), ErrorKind::Usage, "{name} {text}");
    }
    assert!(Item::atomic("xs:anyAtomicType", "1").is_err());
}

#[test]
fn maps_and_arrays_nest() {
    let members = [Value::default(), Value::from_iter([1, 2]), Item::array(["x"]).into()];
    let map = Item::map([(Item::from("a"), Item::array(members)), (Item::from(1), Item::from(true))]).unwrap();
    assert!(holds(map.clone(), "deep-equal($v, map { 'a': [(), (1, 2), ['x']], 1: true() })"));
    assert!(map.entry(Item::decimal("1.0").unwrap()).unwrap().is_true().unwrap());
    assert!(map.entry("1").is_none() && map.entry(map.clone()).is_none() && Item::from(1).entry(1).is_none());
    let deep = (0..100_000).fold(Item::from(0), |inner, _| Item::array([inner]));
    assert!(holds(deep, "array:size($v) = 1"));
}

#[test]
fn a_key_is_atomic_and_comes_once() {
    assert_eq!(Item::map([(Item::from(1), 1), (Item::from(1.0), 2)]).unwrap_err().code(), Some("XQDY0137"));
    assert_eq!(Item::map([(Document::parse("<a/>").unwrap(), 1)]).unwrap_err().code(), Some("XPTY0004"));
}

#[test]
fn values_are_joined_and_walked() {
    let joined = Value::concat([Value::from_iter([1, 2]), Value::default(), 3.into()]).unwrap();
    assert_eq!(Vec::from_iter((&joined).into_iter().rev().filter_map(|item| item.as_integer())), [3, 2, 1]);
    assert_eq!(joined.into_iter().len(), 3);
}
