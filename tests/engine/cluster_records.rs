//! `tailfold cluster --on`, and files of records that come without it.

use crate::support::Folder;

const PEOPLE: &str = "<?xml version='1.0'?>\r\n<people xmlns='urn:p'><!-- all -->\r\n\
    <person id='1'><name>Jon Smith</name></person>\r\n<person id='2'><name> </name></person><person id = '3'/>\r\n\
    <person id='4'><name>Ann &#76;ee</name></person><person id='5'><name>John Smith</name></person></people>\r\n";

fn cluster(name: &str, text: &str, arguments: &[&str]) -> String {
    Folder::with(&[(name, text)]).tailfold(&[&["cluster", name], arguments].concat()).output()
}

#[test]
fn a_document_keeps_its_bytes() {
    let numbered = |name: &str| {
        let add = |text: String, (id, number)| text.replace(id, &format!("{id} {name}=\"{number}\""));
        [("id='1'", 1), ("id='4'", 2), ("id='5'", 1)].into_iter().fold(PEOPLE.to_owned(), add)
    };
    let run = |arguments: &[&str]| cluster("p.xml", PEOPLE, arguments);
    assert_eq!(run(&["--on", "name"]), numbered("cluster"));
    assert_eq!(
        run(&["--on", "p:name", "--select", "(//p:person)[.]", "--ns", "p", "urn:p", "--name", "n"]),
        numbered("n")
    );
    assert_eq!(cluster("p.xml", "<a><b cluster='7'>x</b></a>", &["--on", "."]), "<a><b cluster=\"1\">x</b></a>\n");
}

#[test]
fn a_table_gets_a_last_column() {
    let rows = "\u{feff}id;\"name\"\r\n1;Ann Lee\r\n2;\r\n3;Bob\r\n4;\"Lee Ann\"\r\n";
    let expected = "\u{feff}id;\"name\";cluster\r\n1;Ann Lee;1\r\n2;;\r\n3;Bob;2\r\n4;\"Lee Ann\";1\r\n";
    assert_eq!(cluster("t.csv", rows, &["--on", "name", "--metric", "token-sort"]), expected);
    assert_eq!(cluster("t.csv", "name\nab\ncd\nab\n", &["--on", "name"]), "name,cluster\nab,1\ncd,2\nab,1\n");
    let lines = cluster("t.jsonl", "{\"zip\":2000}\n{\"id\":2}\n{\"zip\":\"2000\"}\n", &["--on", "zip"]);
    assert_eq!(lines, "{\"zip\":2000,\"cluster\":1}\n{\"id\":2,\"cluster\":null}\n{\"zip\":\"2000\",\"cluster\":1}\n");
}

#[test]
fn a_field_that_is_always_empty_gets_a_warning() {
    let warned = Folder::with(&[]).tailfold_reading("id,name\n1,\n", &["cluster", "--on", "name"]);
    warned.assert_failure(0, &["warning", "'name' is empty in every record"]);
    assert_eq!(warned.stdout, "id,name,cluster\n1,,\n");
}

#[test]
fn records_come_from_a_pipe_and_go_to_gzip() {
    let folder = Folder::with(&[("t.csv", "id,name\n1,a\n2,a\n")]);
    let output = folder.shell("gzip < t.csv | $0 cluster --on name -o out.csv.gz && gzip -d < out.csv.gz").output();
    assert_eq!(output, "id,name,cluster\n1,a,1\n2,a,1\n");
}

#[test]
fn many_batches_on_any_threads_give_the_clusters_of_a_list() {
    let names = Vec::from_iter((0..3000_u64).map(|row| format!("{:05}", row * row * 7919 % 20011)));
    let listed = cluster("t.txt", &names.join("\n"), &["--threshold", "0.2", "--threads", "1"]);
    let padding = "x".repeat(2000);
    let rows: String = names.iter().map(|name| format!("{padding},{name}\n")).collect();
    for threads in ["1", "3"] {
        let arguments = ["--on", "name", "--threshold", "0.2", "--threads", threads];
        let table = cluster("t.csv", &format!("padding,name\n{rows}"), &arguments);
        let numbers = table.lines().skip(1).map(|row| row.rsplit(',').next());
        assert!(numbers.eq(listed.lines().map(|row| row.split('\t').next())));
        assert_eq!(cluster("t.txt", &names.join("\n"), &arguments[2..]), listed);
    }
}

#[test]
fn wrong_fields_and_options_leave_the_output_alone() {
    let folder = Folder::with(&[("p.xml", PEOPLE), ("t.csv", "name,cluster\na,1\n"), ("out", "kept")]);
    let run = |arguments: &[&str]| folder.tailfold(&[&["cluster", "-o", "out"], arguments].concat());
    run(&["p.xml", "--on", "town"]).assert_failure(4, &["'town'", "'@id', 'name'"]);
    run(&["t.csv", "--on", "town"]).assert_failure(4, &["'town'", "'name', 'cluster'"]);
    run(&["t.csv", "--on", "name"]).assert_failure(2, &["--name"]);
    run(&["t.csv", "--on", "name", "--select", "//a"]).assert_failure(2, &["--select applies to XML"]);
    run(&["t.csv", "--on", "name", "--lines"]).assert_failure(2, &["--lines"]);
    run(&["t.csv", "--metric", "token-set", "--max", "1"]).assert_failure(2, &["token-set"]);
    for option in ["--select", "--name", "--separator"] {
        run(&["t.csv", option, ";"]).assert_failure(2, &["--on"]);
    }
    assert_eq!(folder.read("out"), "kept");
}

#[test]
fn records_are_not_taken_for_lines_in_silence() {
    let folder = Folder::with(&[("t.CSV", "a,b\n"), ("t.parquet", "PAR1\0"), ("cut.xml", "<a>\n")]);
    folder.tailfold(&["cluster", "t.parquet"]).assert_failure(4, &["--on FIELD"]);
    folder.tailfold_reading("<a>\n<b/>\n</a>\n", &["cluster"]).assert_failure(0, &["warning", "--on FIELD", "--lines"]);
    for (name, expected) in [("t.CSV", "1\ta,b\n"), ("cut.xml", "1\t<a>\n")] {
        let warned = folder.tailfold(&["cluster", name]);
        warned.assert_failure(0, &["warning", "--on FIELD"]);
        assert_eq!((&*warned.stdout, &*folder.tailfold(&["cluster", name, "--lines"]).output()), (expected, expected));
    }
    assert_eq!(cluster("a.xml", "<a>\n</a>\n", &["--lines"]), "1\t<a>\n2\t</a>\n");
    assert_eq!(cluster("tags", "<a/>\n<b/>\n<a/>\n", &[]), "1\t<a/>\n2\t<b/>\n1\t<a/>\n");
    assert_eq!(cluster("mail", "<ann@example.org>\n", &[]), "1\t<ann@example.org>\n");
}

#[test]
fn a_difference_that_cannot_be_seen_is_a_warning_unless_it_is_ignored() {
    for (name, mention, option) in [
        ("Zoë Lee ", "white space at an end", "--normalize-space"),
        ("Zoë\u{A0}Lee", "special space", "--normalize-space"),
        ("Zoe\u{308} Lee", "encoded in parts", "--normalize"),
    ] {
        let rows = format!("id,name\n1,{name}\n2,Zoë Lee\n3,\u{A0}\n");
        let warned = Folder::with(&[("t.csv", &rows)]).tailfold(&["cluster", "t.csv", "--on", "name"]);
        warned.assert_failure(0, &["t.csv: 1 record has", mention, option]);
        assert!(cluster("t.csv", &rows, &["--on", "name", option]).contains("Zoë Lee,1\n"));
    }
}

#[test]
fn a_name_within_a_function_is_read_under_the_default_namespace() {
    let direct = cluster("p.xml", PEOPLE, &["--on", "name"]);
    assert_eq!(cluster("p.xml", PEOPLE, &["--on", "normalize-space(name)"]), direct);
}
