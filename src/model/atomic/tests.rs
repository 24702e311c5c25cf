//! Tables of casts, operators and keys. A value is written `type:text`, and a failure as its code.

use std::hash::{BuildHasher, RandomState};

use super::*;
use crate::model::{Collation, Namespaces, Result};

fn cast(value: &Atomic, target: &str) -> Result<Atomic> {
    value.cast(AtomicType::from_name(target).unwrap(), &Namespaces::from_iter([("p", "urn:p"), ("q", "urn:p")]))
}

fn read(written: &str) -> Result<Atomic> {
    let (label, text) = written.split_once(':').unwrap();
    cast(&text.into(), label)
}

/// Works out `value`, `value as type`, `value rounding precision` or `value operator value`.
fn evaluate(expression: &str) -> Result<Atomic> {
    use {Arithmetic::*, Comparison::*};
    let [left, operator, right] = expression.split(' ').collect::<Vec<_>>()[..] else { return read(expression) };
    let (left, implicit) = (read(left)?, &Clock::new(None, Some(Timezone::UTC)));
    let operators = [Add, Subtract, Multiply, Divide, IntegerDivide, Modulo];
    if let Some(arithmetic) = operators.into_iter().find(|known| known.symbol() == operator) {
        return arithmetic.apply(&left, &read(right)?, implicit);
    }
    let comparisons = [("=", Equal), ("!=", NotEqual), ("<", Less)];
    if let Some((_, comparison)) = comparisons.into_iter().find(|(symbol, _)| *symbol == operator) {
        let (right, namespaces) = (read(right)?, Namespaces::default());
        let (left, right) = (left.facing(&right, &namespaces)?, right.facing(&left, &namespaces)?);
        let holds = comparison.values(&left, &right, &Collation::Codepoint, implicit);
        return holds.map(Atomic::from);
    }
    let rounding = match operator {
        "floor" => Rounding::Floor,
        "ceiling" => Rounding::Ceiling,
        "round" => Rounding::HalfUp,
        "even" => Rounding::HalfEven,
        _ => return cast(&left, right),
    };
    left.round(rounding, right.parse().unwrap())
}

fn outcome(expression: &str) -> String {
    match evaluate(expression) {
        Ok(value) => format!("{}:{value}", value.atomic_type().name()),
        Err(error) => error.code().unwrap().to_owned(),
    }
}

fn check(table: &[(&str, &str)]) {
    table.iter().for_each(|(expression, expected)| assert_eq!(outcome(expression), *expected, "{expression}"));
}

#[test]
fn values_are_written_in_canonical_form() {
    check(&[
        ("integer:\t+007\n", "integer:7"),
        ("decimal:-.0500", "decimal:-0.05"),
        ("decimal:-0.0", "decimal:0"),
        ("decimal:12345678901234567890123.4500000000000000000000", "decimal:12345678901234567890123.45"),
        ("double:1e6", "double:1.0E6"),
        ("double:999999.5", "double:999999.5"),
        ("double:1e-6", "double:0.000001"),
        ("double:-12e-8", "double:-1.2E-7"),
        ("double:-0", "double:-0"),
        ("double:+INF", "double:INF"),
        ("float:0.1", "float:0.1"),
        ("float:1e39", "float:INF"),
        ("dateTime:1999-12-31T24:00:00-00:00", "dateTime:2000-01-01T00:00:00Z"),
        ("time:24:00:00", "time:00:00:00"),
        ("time:01:02:03.1200-05:30", "time:01:02:03.12-05:30"),
        ("date:-0004-02-29", "date:-0004-02-29"),
        ("gMonthDay:--02-29", "gMonthDay:--02-29"),
        ("gDay:---31+14:00", "gDay:---31+14:00"),
        ("duration:-P13MT90061.50S", "duration:-P1Y1M1DT1H1M1.5S"),
        ("yearMonthDuration:-P0Y", "yearMonthDuration:P0M"),
        ("hexBinary:0aff", "hexBinary:0AFF"),
        ("token:\ta\n\nb", "token:a b"),
    ]);
}

#[test]
fn malformed_values_are_refused() {
    let malformed = "integer:1.0 integer:1_0 integer: decimal:. decimal:1e1 double:inf double:1e double:-NaN byte:128 \
        unsignedLong:18446744073709551616 boolean:TRUE date:1900-02-29 date:02000-01-01 date:2000-00-01 time:24:00:01 \
        time:00:00:00+14:01 dateTimeStamp:2000-01-01T00:00:00 duration:P duration:P1YT duration:P1.5D duration:P1M1Y \
        dayTimeDuration:P1M hexBinary:abc base64Binary:QR== base64Binary:QQ NCName:a:b language:abcdefghi error:";
    malformed.split(' ').for_each(|value| check(&[(value, "FORG0001")]));
    check(&[
        ("gYear:99999999999999999999", "FODT0001"),
        ("duration:P9999999999999999999999999999999999999999D", "FODT0002"),
        ("QName:x:a", "FONS0004"),
    ]);
}

#[test]
fn casts_follow_the_table() {
    check(&[
        ("double:-1.9 as integer", "integer:-1"),
        ("double:1e20 as integer", "integer:100000000000000000000"),
        ("float:0.1 as decimal", "decimal:0.100000001490116119384765625"),
        ("double:NaN as integer", "FOCA0002"),
        ("double:NaN as boolean", "boolean:false"),
        ("boolean:true as float", "float:1"),
        ("integer:-1 as unsignedByte", "FORG0001"),
        ("untypedAtomic:1 as numeric", "double:1"),
        ("dateTime:2001-02-03T04:05:06Z as gMonthDay", "gMonthDay:--02-03Z"),
        ("date:2001-02-03 as dateTime", "dateTime:2001-02-03T00:00:00"),
        ("date:2001-02-03 as time", "XPTY0004"),
        ("duration:P1Y2D as dayTimeDuration", "dayTimeDuration:P2D"),
        ("hexBinary:41424344 as base64Binary", "base64Binary:QUJDRA=="),
        ("base64Binary:QUJDRA== as hexBinary", "hexBinary:41424344"),
        ("anyURI:1 as integer", "XPTY0004"),
    ]);
}

#[test]
fn integers_and_decimals_are_exact_at_any_size() {
    check(&[
        ("integer:9223372036854775807 + integer:1", "integer:9223372036854775808"),
        ("integer:-9223372036854775808 idiv integer:-1", "integer:9223372036854775808"),
        ("integer:-9223372036854775808 mod integer:-1", "integer:0"),
        ("byte:100 * byte:100", "integer:10000"),
        ("decimal:0.1 + decimal:0.2", "decimal:0.3"),
        ("decimal:10000000000000000000000000000 + decimal:0.01", "decimal:10000000000000000000000000000.01"),
        ("integer:2 div integer:-3", "decimal:-0.666666666666666667"),
        ("decimal:10.1 div integer:300", "decimal:0.0336666666666666667"),
        ("integer:1 div integer:9223372036854775807", "decimal:0.000000000000000000108420217248550443"),
        ("integer:30 div integer:30000000000000000000000000", "decimal:0.000000000000000000000001"),
        ("decimal:-7.5 mod integer:2", "decimal:-1.5"),
        ("decimal:-7.5 idiv integer:2", "integer:-3"),
        ("integer:1 div integer:0", "FOAR0001"),
    ]);
    assert!(matches!(evaluate("integer:9223372036854775808 - integer:1"), Ok(Atomic::Integer(i64::MAX))));
}

#[test]
fn operands_are_promoted() {
    check(&[
        ("float:0.1 + decimal:0.2", "float:0.3"),
        ("untypedAtomic:1 div integer:0", "double:INF"),
        ("double:1 idiv integer:0", "FOAR0001"),
        ("double:INF idiv integer:2", "FOAR0002"),
        ("string:1 + integer:1", "XPTY0004"),
    ]);
}

#[test]
fn rounding_keeps_the_type_and_the_sign_of_zero() {
    check(&[
        ("decimal:-2.5 round 0", "decimal:-2"),
        ("decimal:2.5 even 0", "decimal:2"),
        ("decimal:-3.5 even 0", "decimal:-4"),
        ("decimal:-0.1 floor 0", "decimal:-1"),
        ("integer:8452 round -2", "integer:8500"),
        ("integer:8452 round -9223372036854775808", "integer:0"),
        ("double:-0.5 round 0", "double:-0"),
        ("double:0.49999999999999994 round 0", "double:0"),
        ("double:35.425 round 2", "double:35.42"),
        ("float:-0.5 ceiling 0", "float:-0"),
    ]);
}

#[test]
fn moments_and_durations_add_up() {
    check(&[
        ("date:2000-03-31 - yearMonthDuration:P1M", "date:2000-02-29"),
        ("date:0001-01-01 - dayTimeDuration:PT1S", "date:0000-12-31"),
        ("dayTimeDuration:P3DT2H + time:23:00:00Z", "time:01:00:00Z"),
        ("date:2000-10-30+05:00 - date:1999-11-28Z", "dayTimeDuration:P336DT19H"),
        ("yearMonthDuration:P2Y11M * double:2.3", "yearMonthDuration:P6Y9M"),
        ("dayTimeDuration:PT1S div integer:8", "dayTimeDuration:PT0.125S"),
        ("yearMonthDuration:P3Y4M div yearMonthDuration:-P1Y4M", "decimal:-2.5"),
        ("dayTimeDuration:PT1S div integer:0", "FODT0002"),
        ("dayTimeDuration:PT1S * double:NaN", "FOCA0005"),
        ("date:2147483647-12-31 + dayTimeDuration:P1D", "FODT0001"),
        ("duration:P1D + duration:P1D", "XPTY0004"),
    ]);
}

#[test]
fn every_day_follows_the_one_before() {
    let mut expected = (-401, 1, 1);
    for number in calendar::day_number(-401, 1, 1)..=0 {
        let (year, month, day) = calendar::date_of(number);
        assert_eq!(((year, month, day), calendar::day_number(year, month, day)), (expected, number));
        expected = match (month, day == calendar::days_in_month(year, month)) {
            (12, true) => (year + 1, 1, 1),
            (_, true) => (year, month + 1, 1),
            (_, false) => (year, month, day + 1),
        };
    }
    assert_eq!(expected, (1970, 1, 2));
}

#[test]
fn comparisons_convert_what_is_untyped() {
    check(&[
        ("untypedAtomic:10 < integer:9", "boolean:false"),
        ("untypedAtomic:10 < untypedAtomic:9", "boolean:true"),
        ("untypedAtomic:x = integer:9", "FORG0001"),
        ("double:NaN != double:NaN", "boolean:true"),
        ("float:0.1 = decimal:0.1", "boolean:true"),
        ("time:08:00:00+09:00 = time:17:00:00-06:00", "boolean:false"),
        ("yearMonthDuration:P0M = dayTimeDuration:PT0S", "boolean:true"),
        ("gYear:2000 < gYear:2001", "XPTY0004"),
        ("string:1 = integer:1", "XPTY0004"),
    ]);
}

#[test]
fn keys_are_the_same_only_within_a_group_and_then_hash_alike() {
    let groups = [
        "integer:1 byte:1 decimal:1.0 double:1 float:1",
        "integer:0 double:-0",
        "decimal:0.5 float:0.5",
        "decimal:0.1",
        "double:0.1",
        "double:NaN float:NaN",
        "integer:9223372036854775807",
        "integer:9223372036854775808 double:9223372036854775808",
        "string:1 untypedAtomic:1 anyURI:1 token:1",
        "QName:p:a QName:q:a",
        "time:12:00:00Z time:13:00:00+01:00",
        "time:12:00:00",
        "duration:P1Y yearMonthDuration:P12M",
    ];
    let members = |(group, written): (usize, &'static str)| written.split(' ').map(move |key| (group, key));
    let keys = Vec::from_iter(groups.into_iter().enumerate().flat_map(members));
    let hasher = RandomState::new();
    for ((group, left), (other, right)) in keys.iter().flat_map(|left| keys.iter().map(move |right| (left, right))) {
        let (left, right) = (Key(read(left).unwrap()), Key(read(right).unwrap()));
        assert_eq!(left == right, group == other, "{left:?} {right:?}");
        assert!(left != right || hasher.hash_one(&left) == hasher.hash_one(&right), "{left:?} {right:?}");
    }
}
