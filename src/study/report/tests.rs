use super::pen::Point;
use super::scale::Scale;
use super::*;
use roxmltree::{Document, ParsingOptions};

fn plot(text: &str, points: &[Point]) -> Plot {
    let axis = || Axis { title: text.into(), unit: Unit::Count };
    let series = vec![Series { name: text.into(), points: points.to_vec(), cut_off: true }];
    Plot { title: text.into(), x: axis(), y: axis(), series }
}

fn image(text: &str, points: &[Point]) -> String {
    std::fmt::from_fn(|out| plot(text, points).write(out)).to_string()
}

/// The page is also well-formed XML.
fn parse(markup: &str) -> Document<'_> {
    Document::parse_with_options(markup, ParsingOptions { allow_dtd: true, ..Default::default() }).unwrap()
}

#[test]
fn text_stays_text_everywhere() {
    let typed = r#"</script><b>&amp;"]]>"#;
    let text = || typed.to_owned();
    let columns = vec![Column::Text(text()), Column::Number(text())];
    let blocks = vec![
        Block::Prose(text()),
        Block::List(vec![text()]),
        Block::Table(Table { columns, rows: vec![vec![text(), text()], vec![text()]] }),
        Block::Plot(plot(typed, &[(1.0, 1.0)])),
        Block::Listing { title: text(), source: text() },
    ];
    let html = Page { title: text(), sections: vec![Section { heading: text(), blocks }] }.to_html();
    let page = parse(&html);
    let shown = page.descendants().filter(|node| node.is_text() && node.text().unwrap().trim() == typed);
    let holders: Vec<_> = shown.map(|node| node.parent().unwrap().tag_name().name()).collect();
    assert_eq!(holders.join(" "), "title h1 h2 p li th th td td td title text text text title text summary code");
}

#[test]
fn an_image_shows_control_characters() {
    let svg = image("a\0\u{1b}b", &[]);
    assert!(parse(&svg).descendants().any(|node| node.text() == Some("a␀␛b (cut off)")));
}

#[test]
fn points_are_drawn_in_order_within_the_axes() {
    let cases: [(&[Point], Option<&str>); 6] = [
        (&[], None),
        (&[(1.0, f64::NAN), (-1.0, 1.0), (2.0, f64::INFINITY)], None),
        (&[(5.0, 5.0)], Some("84.0,284.0 ")),
        (&[(0.0, 0.0)], Some("84.0,284.0 ")),
        (&[(100.0, 1.0), (1.0, 0.0), (10.0, 10.0)], Some("84.0,284.0 239.0,44.0 394.0,255.2 ")),
        (&[(1e-300, 1e300), (1e300, 1e-300)], Some("84.0,44.0 394.0,284.0 ")),
    ];
    for (points, expected) in cases {
        let svg = image("name", points);
        let document = parse(&svg);
        let series = document.descendants().find(|node| node.has_tag_name("g") && !node.has_attribute("class"));
        let line = series.and_then(|series| series.descendants().find_map(|node| node.attribute("points")));
        assert_eq!(line, expected, "{points:?}");
    }
}

#[test]
fn ticks_are_round_and_few() {
    let cases: [(&[f64], Unit, &str); 6] = [
        (&[], Unit::Count, "1, 2, 5"),
        (&[5.0, 20.0], Unit::Count, "5, 10, 20"),
        (&[0.0, 3.0, 2e4], Unit::Count, "0, 10, 100, 1k, 10k"),
        (&[1.0, 1e12], Unit::Count, "1, 100, 10k, 1M, 100M, 10G, 1T"),
        (&[3e-7, 1.5], Unit::Seconds, "1 µs, 10 µs, 100 µs, 1 ms, 10 ms, 100 ms, 1 s"),
        (&[600.0, 4096.0], Unit::Bytes, "500 B, 1 kB, 2 kB, 5 kB"),
    ];
    for (values, unit, expected) in cases {
        let labels: Vec<_> = Scale::holding(values.iter().copied()).ticks(unit).map(|(_, label)| label).collect();
        assert_eq!(labels.join(", "), expected);
    }
}

#[test]
fn a_long_name_wraps_and_loses_nothing() {
    let name = "長い name ".repeat(12);
    let svg = image(&name, &[(1.0, 1.0)]);
    let document = parse(&svg);
    let names = document.descendants().filter(|node| node.attribute("class") == Some("name"));
    let lines: Vec<_> = names.filter_map(|node| node.text()).collect();
    assert_eq!((lines.len(), lines.concat()), (4, name + "cut off"));
}

#[test]
fn lines_that_coincide_take_turns_at_markers() {
    let line @ [a, b, c, d] = [0.0, 10.0, 20.0, 30.0].map(|x| (x, 0.0));
    assert_eq!(pen::markers(&[line.into(), line.into(), vec![]]), [vec![a, c, d], vec![b, d], vec![]]);
}
