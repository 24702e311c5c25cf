//! Dates, times and durations.

use crate::support::{Finished, Folder, check};

#[test]
fn values_come_apart_and_together() {
    check(&[
        ("xs:duration('-P1Y14M') ! (years-from-duration(.), months-from-duration(.))", "-2 -2"),
        (
            "xs:duration('PT49H61.5S') ! (days-from-duration(.), minutes-from-duration(.), seconds-from-duration(.))",
            "2 1 1.5",
        ),
        ("xs:dateTime('1999-12-31T24:00:00') ! (year-from-dateTime(.), hours-from-dateTime(.))", "2000 0"),
        ("timezone-from-time(xs:time('12:00:00-05:30')), timezone-from-date(xs:date('2000-01-01'))", "-PT5H30M"),
        ("dateTime(xs:date('2000-02-29'), xs:time('01:02:03Z'))", "2000-02-29T01:02:03Z"),
        ("dateTime(xs:date('2000-02-29+01:00'), xs:time('01:02:03Z'))", "error FORG0008"),
        ("adjust-date-to-timezone(xs:date('2002-03-07-07:00'), xs:dayTimeDuration('-PT10H'))", "2002-03-06-10:00"),
        ("adjust-time-to-timezone(xs:time('10:00:00-07:00'), ())", "10:00:00"),
        ("adjust-time-to-timezone(xs:time('10:00:00'), xs:dayTimeDuration('PT15H'))", "error FODT0003"),
    ]);
}

#[test]
fn the_clock_stands_still_in_a_run() {
    check(&[
        ("count(distinct-values((1 to 1000) ! current-dateTime()))", "1"),
        ("dateTime(current-date(), current-time()) eq current-dateTime()", "true"),
        ("timezone-from-date(current-date()) eq implicit-timezone()", "true"),
        ("xs:time('12:00:00') ! (. eq adjust-time-to-timezone(.))", "true"),
    ]);
}

#[test]
fn ietf_dates_are_read() {
    check(&[
        ("parse-ietf-date('Wed, 06 Jun 1994 07:29:35 GMT')", "1994-06-06T07:29:35Z"),
        ("parse-ietf-date(' sunday 6-NOV - 94 8:49:37.5 -530 ( est ) ')", "1994-11-06T08:49:37.5-05:30"),
        ("parse-ietf-date('Jun 6 11:54 EDT 0070')", "0070-06-06T11:54:00-04:00"),
        ("parse-ietf-date('31 Feb 2000 00:00')", "error FORG0010"),
        ("parse-ietf-date('1 Feb 2000 00:00 +1500')", "error FORG0010"),
    ]);
}

#[test]
#[cfg(unix)]
fn the_implicit_timezone_follows_tz() {
    let under = |zone: &str, expression: &str| {
        Finished::from(Folder::with(&[]).command(&["xpath", expression]).env("TZ", zone).output().unwrap())
    };
    // Each with its offsets in winter and in summer.
    for (zone, offsets) in [
        ("CET-1CEST", ["PT1H", "PT2H"]),
        (":AEST-10AEDT", ["PT10H", "PT11H"]),
        ("NST3:30NDT1:30", ["-PT3H30M", "-PT1H30M"]),
        (":<+0545>-5:45", ["PT5H45M"; 2]),
        ("posix/Asia/Tokyo", ["PT9H"; 2]),
        (":right/Asia/Tokyo", ["PT9H"; 2]),
        ("", ["PT0S"; 2]),
    ] {
        let offset = under(zone, "implicit-timezone()").output();
        assert!(offsets.contains(&offset.trim_end()), "{zone}: {offset}");
    }
    for (zone, mention) in [("No/Such_Place", "TZ=No/Such_Place"), ("FAR-20", "+20")] {
        let finished = under(zone, "implicit-timezone()");
        finished.assert_failure(0, &["warning", mention]);
        assert_eq!(finished.stdout, "PT0S\n");
        assert_eq!(under(zone, "1 + 1").output(), "2\n");
    }
}
