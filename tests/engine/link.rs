//! `tailfold link` and the `Linker`: the pairs are those of comparing all with all, whatever the files' formats.

use std::collections::HashSet;
use std::fs;
use std::io::Write;
use std::sync::Mutex;

use flate2::Compression;
use flate2::write::GzEncoder;
use rapidfuzz::distance::levenshtein;
use serde_json::json;
use tailfold::{Input, Linker, Table};

use crate::support::Folder;

const COLUMNS: [&str; 4] = ["id", "name", "street", "town"];
const FIELDS: [&str; 6] = ["--on", "name", "--on", "street", "--id", "id"];

/// An empty cell is missing.
type Person = [String; 4];

/// Over so few letters, many are alike and many tie.
fn people(prefix: &str, count: usize, seed: u64) -> Vec<Person> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut word = |letters: &str, length| -> String {
        let (letters, length) = (Vec::from_iter(letters.chars()), if random.u8(..8) == 0 { 0 } else { length });
        (0..length).map(|_| letters[random.usize(..letters.len())]).collect()
    };
    (0..count).map(|row| [format!("{prefix}{row}"), word("aé,", 4 + row % 2), word("b\"&", 4), word("xy", 1)]).collect()
}

fn csv_file(people: &[Person], separator: u8) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
    writer.write_record(COLUMNS).unwrap();
    people.iter().for_each(|person| writer.write_record(person).unwrap());
    writer.into_inner().unwrap()
}

fn present(person: &Person) -> impl Iterator<Item = (&str, &String)> {
    COLUMNS.into_iter().zip(person).filter(|(_, cell)| !cell.is_empty())
}

fn xml_file(people: &[Person]) -> Vec<u8> {
    let field = |(name, cell): (&str, &String)| format!("<{name}>{}</{name}>", cell.replace('&', "&amp;"));
    let records = people.iter().map(|it| format!("<person>{}</person>\n", String::from_iter(present(it).map(field))));
    format!("<people xmlns='urn:people'>{}</people>", String::from_iter(records)).into()
}

fn json_lines_file(people: &[Person]) -> Vec<u8> {
    let object = |person| serde_json::Map::from_iter(present(person).map(|(name, cell)| (name.into(), json!(cell))));
    String::from_iter(people.iter().map(|person| format!("{}\n", json!(object(person))))).into()
}

#[cfg(feature = "parquet")]
fn parquet_file(columns: Vec<(&str, arrow_array::ArrayRef)>) -> Vec<u8> {
    let table = arrow_array::RecordBatch::try_from_iter(columns).unwrap();
    let properties = parquet::file::properties::WriterProperties::builder().set_max_row_group_row_count(Some(7));
    let mut writer =
        parquet::arrow::ArrowWriter::try_new(Vec::new(), table.schema(), Some(properties.build())).unwrap();
    writer.write(&table).unwrap();
    writer.into_inner().unwrap()
}

/// Saves the same records in each format, and gives the files' names.
fn save(folder: &Folder, stem: &str, people: &[Person]) -> Vec<String> {
    let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
    packed.write_all(&csv_file(people, b'\t')).unwrap();
    #[cfg(feature = "parquet")]
    let column = |place: usize| {
        let cells = people.iter().map(|person| Some(&person[place]).filter(|cell| !cell.is_empty()));
        (COLUMNS[place], std::sync::Arc::new(arrow_array::StringArray::from_iter(cells)) as _)
    };
    let files = [
        ("csv", csv_file(people, b',')),
        ("xml", xml_file(people)),
        ("jsonl", json_lines_file(people)),
        ("tsv.gz", packed.finish().unwrap()),
        #[cfg(feature = "parquet")]
        ("parquet", parquet_file((0..4).map(column).collect())),
    ];
    let saved = |(extension, bytes)| {
        let name = format!("{stem}.{extension}");
        fs::write(folder.path(&name), bytes).map(|()| name).unwrap()
    };
    files.map(saved).into()
}

fn rows(text: &str) -> Vec<Vec<String>> {
    let records = csv::Reader::from_reader(text.as_bytes()).into_records();
    records.map(|record| record.unwrap().iter().map(str::to_owned).collect()).collect()
}

#[derive(Clone, Copy, Debug, Default)]
struct Rule {
    has_block: bool,
    limit: Option<usize>,
    is_one_to_one: bool,
}

impl Rule {
    fn arguments(self) -> String {
        let limit = self.limit.map(|limit| format!(" --limit {limit}")).unwrap_or_default();
        let flags = [(self.has_block, " --block town"), (self.is_one_to_one, " --one-to-one")];
        let flags = String::from_iter(flags.iter().filter(|(is_set, _)| *is_set).map(|(_, flag)| *flag));
        format!("--min-similarity 0.6 --unmatched rest.csv{limit}{flags}")
    }

    /// In 120ths, which hold every mean of strings with up to five characters.
    fn similarity(self, a: &Person, b: &Person) -> Option<usize> {
        let shared = Vec::from_iter((1..3).filter(|field| !a[*field].is_empty() && !b[*field].is_empty()));
        let of = |field: &usize| {
            let (a, b) = (a[*field].chars(), b[*field].chars());
            120 - 120 * levenshtein::distance(a.clone(), b.clone()) / a.count().max(b.count())
        };
        let is_blocked = self.has_block && (a[3] != b[3] || a[3].is_empty());
        shared.iter().map(of).sum::<usize>().checked_div(shared.len()).filter(|mean| *mean >= 72 && !is_blocked)
    }

    /// The rows of the output, and of the file of unmatched records.
    fn brute_force(self, left: &[Person], right: Option<&[Person]>) -> [Vec<Vec<String>>; 2] {
        let (is_one_file, right, mut links) = (right.is_none(), right.unwrap_or(left), Vec::new());
        for (i, a) in left.iter().enumerate() {
            let later = if is_one_file { i + 1 } else { 0 }..right.len();
            let mut own = Vec::from_iter(later.filter_map(|j| Some((120 - self.similarity(a, &right[j])?, i, j))));
            own.sort();
            links.extend(own.into_iter().take(self.limit.unwrap_or(usize::MAX)));
        }
        let (mut taken, shift) = (HashSet::new(), if is_one_file { 0 } else { left.len() });
        links.sort();
        links.retain(|&(_, i, j)| {
            let is_kept = !self.is_one_to_one || !taken.contains(&i) && !taken.contains(&(j + shift));
            taken.extend([i, j + shift].into_iter().filter(|_| is_kept));
            is_kept
        });
        links.sort_by_key(|link| link.1);
        let row = |&(loss, i, j): &(usize, usize, usize)| {
            let (a, b, similarity) = (&left[i], &right[j], ((120 - loss) as f64 / 120.0 * 1e4).round() / 1e4);
            [&a[0], &b[0], &similarity.to_string(), &a[1], &b[1], &a[2], &b[2]].map(String::clone).into()
        };
        let unmatched = (0..left.len()).filter(|i| !taken.contains(i)).map(|i| left[i][..3].to_vec());
        [links.iter().map(row).collect(), unmatched.collect()]
    }

    fn run(self, folder: &Folder, more: &[&str]) -> [Vec<Vec<String>>; 2] {
        let own = self.arguments();
        let output = folder.tailfold(&[&["link"], more, &FIELDS, &Vec::from_iter(own.split(' '))].concat()).output();
        assert!(output.starts_with("left,right,similarity,left_name,right_name,left_street,right_street\n"));
        [rows(&output), rows(&folder.read("rest.csv"))]
    }
}

#[test]
fn every_mix_of_formats_gives_the_pairs_of_brute_force() {
    let (folder, left, right) = (Folder::with(&[]), people("l", 40, 1), people("r", 30, 2));
    let rule = Rule { has_block: true, ..Rule::default() };
    let expected = rule.brute_force(&left, Some(&right));
    assert!(expected.iter().all(|rows| rows.len() > 5));
    let right_files = save(&folder, "right", &right);
    for left_file in save(&folder, "left", &left) {
        assert_eq!(rule.run(&folder, &[&left_file]), rule.brute_force(&left, None), "{left_file}");
        for right_file in &right_files {
            assert_eq!(rule.run(&folder, &[&left_file, right_file]), expected, "{left_file} {right_file}");
        }
    }
}

#[test]
fn blocks_limits_and_one_to_one_agree_with_brute_force() {
    let (folder, left, right) = (Folder::with(&[]), people("l", 90, 3), people("r", 60, 4));
    fs::write(folder.path("l.csv"), csv_file(&left, b',')).unwrap();
    fs::write(folder.path("r.csv"), csv_file(&right, b';')).unwrap();
    for bits in 0..8 {
        let rule = Rule { has_block: bits & 1 > 0, limit: (bits & 2 > 0).then_some(2), is_one_to_one: bits & 4 > 0 };
        assert_eq!(rule.run(&folder, &["l.csv", "r.csv"]), rule.brute_force(&left, Some(&right)), "{rule:?}");
        assert_eq!(rule.run(&folder, &["l.csv"]), rule.brute_force(&left, None), "{rule:?}");
    }
}

#[test]
fn a_left_file_of_several_batches_keeps_its_order_on_any_number_of_threads() {
    let (folder, left, right) = (Folder::with(&[]), people("l", 70_000, 5), people("r", 2, 6));
    fs::write(folder.path("l.csv"), csv_file(&left, b',')).unwrap();
    fs::write(folder.path("r.csv"), csv_file(&right, b',')).unwrap();
    for (threads, is_one_to_one) in [("1", false), ("3", false), ("3", true)] {
        let rule = Rule { is_one_to_one, ..Rule::default() };
        assert!(rule.run(&folder, &["l.csv", "r.csv", "--threads", threads]) == rule.brute_force(&left, Some(&right)));
    }
}

#[test]
fn a_document_gives_the_same_as_a_stream_and_as_a_tree() {
    let (folder, left, right) = (Folder::with(&[]), people("l", 5000, 7), people("r", 3, 8));
    fs::write(folder.path("l.xml"), xml_file(&left)).unwrap();
    fs::write(folder.path("r.xml"), xml_file(&right)).unwrap();
    let expected = Rule::default().brute_force(&left, Some(&right));
    for select in ["//person", "//id/.."] {
        assert!(Rule::default().run(&folder, &["l.xml", "r.xml", "--select", select, "--threads", "4"]) == expected);
    }
}

#[test]
fn a_field_may_have_an_equals_sign_of_its_own() {
    let document = "<a><b><n type='x=y'>Ann</n><n k='1'>Bob</n></b></a>";
    let folder = Folder::with(&[("a.xml", document), ("b.csv", "owner's name,a=b,it's\nAnn,Bob,Ann\n")]);
    for (files, field, name) in [
        (["a.xml", "a.xml"], "n[@type='x=y']", "Ann"),
        (["a.xml", "b.csv"], "n[@k=1]=a\\=b", "Bob"),
        (["a.xml", "b.csv"], "n[1] => string() = owner's name", "Ann"),
        (["b.csv", "b.csv"], "owner's name=it's", "Ann"),
        (["b.csv", "a.xml"], "it's=concat(n[@type = 'x=y'], substring-after(')=', '='))", "Ann"),
    ] {
        let output = folder.tailfold(&["link", files[0], files[1], "--on", field]).output();
        assert_eq!(rows(&output), [["1", "1", "1", name, name]], "{field}");
    }
}

#[test]
fn each_file_has_its_own_records_ids_and_spelling() {
    let folder = Folder::with(&[
        ("a.xml", "<a xmlns:p='urn:p'><head/><g><p:b n='Zoë'/></g></a>"),
        ("b.xml", "<a><c k='7' n='Zoë'/></a>"),
        ("spaced.csv", "id, x, n\nr1, , Zoë\n"),
        ("c.jsonl", "{\"n\":\"Zoë\"}\n"),
    ]);
    fs::write(folder.path("old.csv"), b"id:n\nq:Zo\x89\n").unwrap();
    for (line, ids) in [
        ("a.xml b.xml --select //q:b --select-right //c --ns q urn:p --id =@k", "1,7"),
        ("spaced.csv a.xml --select //p:b --id id=", "r1,1"),
        (
            "old.csv spaced.csv --id id --separator : --separator-right , --encoding cp437 --encoding-right utf-8",
            "q,r1",
        ),
        ("c.jsonl spaced.csv --separator ,", "1,1"),
        ("- b.xml < spaced.csv", "1,1"),
        ("spaced.csv b.xml -o out.csv.gz && gzip -dc out.csv.gz", "1,1"),
    ] {
        let output = folder.shell(&format!(r#""$0" link --on @n {line}"#)).output();
        assert_eq!(output, format!("left,right,similarity,left_n,right_n\n{ids},1,Zoë,Zoë\n"), "{line}");
    }
}

#[test]
fn numbers_and_truth_values_in_json_count_as_their_text() {
    let lines = "{\"id\":-7,\"code\":4051.0,\"size\":1.50,\"member\":true}\n{\"id\":8,\"code\":null}\n";
    let folder = Folder::with(&[("a.jsonl", lines), ("b.csv", "id,code,size,member\nx,4051,1.50,true\n")]);
    let output = folder.shell(r#""$0" link a.jsonl b.csv --id id --block code --on size --on member"#).output();
    assert_eq!(rows(&output), [["-7", "x", "1", "1.50", "1.50", "true", "true"]]);
}

#[cfg(feature = "parquet")]
#[test]
fn numbers_and_dates_in_parquet_count_as_their_text() {
    use std::sync::Arc;

    use arrow_array::*;

    let decimal = |value, precision| Decimal128Array::from(vec![value]).with_precision_and_scale(precision, 2).unwrap();
    let cases: [(ArrayRef, &str); 12] = [
        (Arc::new(Int16Array::from(vec![-4051])), "-4051"),
        (Arc::new(UInt64Array::from(vec![u64::MAX])), "18446744073709551615"),
        (Arc::new(Float64Array::from(vec![4051.0])), "4051"),
        (Arc::new(Float32Array::from(vec![0.1])), "0.1"),
        (Arc::new(BooleanArray::from(vec![true])), "true"),
        (Arc::new(decimal(-5, 5)), "-0.05"),
        (Arc::new(decimal(-123_450, 30)), "-1234.50"),
        (Arc::new(Date32Array::from(vec![-1])), "1969-12-31"),
        (Arc::new(TimestampNanosecondArray::from(vec![86_400_000_000_000])), "1970-01-02"),
        (Arc::new(TimestampMillisecondArray::from(vec![-1500])), "1969-12-31T23:59:58.5"),
        (Arc::new(TimestampMicrosecondArray::from(vec![60_000_000]).with_timezone("+05:30")), "1970-01-01T00:01:00"),
        (Arc::new(Date32Array::from(vec![i32::MAX])), "2147483647"),
    ];
    let folder = Folder::with(&[]);
    let link = |column| {
        fs::write(folder.path("a.parquet"), parquet_file(vec![("v", column)])).unwrap();
        folder.tailfold(&["link", "a.parquet", "a.parquet", "--on", "v", "--block", "v"])
    };
    for (column, text) in cases {
        assert_eq!(rows(&link(column).output()), [["1", "1", "1", text, text]]);
    }
    link(Arc::new(Float64Array::from(vec![f64::NAN]))).assert_failure(0, &["no match"]);
    link(Arc::new(BinaryArray::from(vec![&b"x"[..]])))
        .assert_failure(4, &["is not text", "numbers or dates with --on"]);
}

#[test]
fn the_library_gives_records_as_they_are_with_totals_and_progress() {
    let linker = Linker::new().on("name", ".").id("id", "").min_similarity(0.5);
    let left = Table::stream("left.csv", &b"id,name\n=1,Anna\nb,Zed\n"[..]);
    let (mut found, mut unmatched, progress) = (Vec::new(), Vec::new(), Mutex::new(Vec::new()));
    let run = linker.run(left, Input::text("<a><b>Bo</b><b>Ann</b></a>")).unmatched(&mut unmatched);
    let summary = run
        .on_progress(|done, share| progress.lock().unwrap().push((done, share)))
        .for_each(|it| {
            let fields = String::from_iter(it.right.fields());
            found.push((
                it.left.id().map(str::to_owned),
                it.right.id().is_none(),
                it.right.number(),
                fields,
                it.similarity,
            ));
        })
        .unwrap();
    assert_eq!(found, [(Some("=1".to_owned()), true, 2, "Ann".to_owned(), 0.75)]);
    assert_eq!((summary.left, summary.right, summary.links, summary.unmatched), (2, 2, 1, 1));
    assert_eq!(unmatched, b"id,name\nb,Zed\n");
    assert_eq!(progress.lock().unwrap().last(), Some(&(2, Some(1.0))));
}
