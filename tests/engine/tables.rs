//! `tailfold annotate` on CSV, TSV and Parquet.

use std::fs;

use tailfold::{Annotator, Strategy, Table, TextLines};

use crate::support::{Folder, stylesheet};

const SIDES: [&str; 4] = ["--left", "a", "--right", "b"];

fn annotated(name: &str, bytes: &[u8]) -> Vec<u8> {
    let (annotator, mut output) = (Annotator::new(Strategy::Native).unwrap().left("a").right("b"), Vec::new());
    annotator.annotate_table(Table::stream(name, bytes), &mut output).unwrap();
    output
}

fn functions() -> String {
    let function = |name, result, body| {
        format!(
            r#"<xsl:function name="my:{name}" {result}><xsl:param name="a"/><xsl:param name="b"/>
                 <xsl:sequence select="{body}"/></xsl:function>"#
        )
    };
    stylesheet(
        &[
            function("join", r#"as="xs:string""#, "$a || ',' || $b"),
            function("ratio", r#"as="xs:decimal""#, "string-length($a) div string-length($b)"),
            function("same", "", "$a = $b"),
        ]
        .concat(),
    )
}

#[test]
fn columns_without_names_and_titles_with_commas_are_no_obstacle() {
    let folder = Folder::with(&[]);
    let annotate = |text, options: &[&str]| folder.tailfold_reading(text, &[&["annotate", "-"], options].concat());
    assert_eq!(annotate("a;b;\nchat;act;\n", &[]).output(), "a;b;;distance\nchat;act;;3\n");
    assert_eq!(annotate(",a,b\n0,chat,act\n", &[]).output(), ",a,b,distance\n0,chat,act,3\n");
    let titled = "Report, March\na,b,c\nchat,act,007\n";
    annotate(titled, &[]).assert_failure(4, &["title", "--left"]);
    let expected = "Report, March\na,b,c,distance\nchat,act,007,3\n";
    assert_eq!(annotate(titled, &["--left", "a", "--right", "b"]).output(), expected);
}

#[test]
fn text_tables_are_written_back_as_they_were_saved() {
    for (name, input, expected) in [
        ("t.csv", "a,b\nchat,act\n,é\n,\n", "a,b,distance\nchat,act,3\n,é,1\n,,0\n"),
        ("t.csv", "a, b\nx, \"x,\"\n", "a, b,distance\nx, \"x,\",1\n"),
        ("t.csv", "a, b\nx, x\nx,x\n", "a, b,distance\nx, x,1\nx,x,0\n"),
        ("t.csv", "a,b", "a,b,distance"),
        ("t.csv", "\u{feff}\"a\",b\r\nx,y", "\u{feff}\"a\",b,distance\r\nx,y,1"),
        ("t.csv", "a,b\rx,y\r", "a,b,distance\rx,y,1\r"),
        ("t.csv", "a,b\n\"x,\"\"\n\",\"x\"\n5\",5\n", "a,b,distance\n\"x,\"\"\n\",\"x\",3\n5\",5,1\n"),
        ("t.csv", "n,m; A ;B\n1,5;x,y;x\n", "n,m; A ;B;distance\n1,5;x,y;x;2\n"),
        ("t.csv", "sep=^\na^b\nx^y\n", "sep=^\na^b^distance\nx^y^1\n"),
        ("t.csv", "Pairs, May\n\nn,a,b\n\n,,\n1,x,y\n\n", "Pairs, May\n\nn,a,b,distance\n\n,,,\n1,x,y,1\n\n"),
        ("t.csv", "A,a,b\nxxx,y,y\n", "A,a,b,distance\nxxx,y,y,0\n"),
        ("t.csv", "PAR1,a,b\n1,x,y\n", "PAR1,a,b,distance\n1,x,y,1\n"),
        ("t", "a\tb\n\"x\" y\tx y\n\"x\ty\"\txy\n", "a\tb\tdistance\n\"x\" y\tx y\t2\n\"x\ty\"\txy\t1\n"),
    ] {
        assert_eq!(String::from_utf8(annotated(name, input.as_bytes())).unwrap(), expected);
    }
}

#[test]
fn text_keeps_its_encoding() {
    for (mark, order) in
        [("\u{feff}", u16::to_le_bytes as fn(_) -> _), ("\u{feff}", u16::to_be_bytes), ("", u16::to_le_bytes)]
    {
        let utf16 = |text| format!("{mark}{text}").encode_utf16().flat_map(order).collect::<Vec<_>>();
        assert_eq!(annotated("t.txt", &utf16("a\tb\r\n😀\t\r\n")), utf16("a\tb\tdistance\r\n😀\t\t1\r\n"));
        let lines: Vec<_> = TextLines::new("t", &utf16("é\r\n\rb")[..]).map(Result::unwrap).collect();
        assert_eq!(lines, ["é", "", "b"]);
    }
    let late = |head: &str, row: &str, last: &[u8]| [head.as_bytes(), row.repeat(80_000).as_bytes(), last].concat();
    let expected = late("a,b,distance\n", "x,y,1\n", b"caf\xE9,\x80,4\n");
    assert!(annotated("t.csv", &late("a,b\n", "x,y\n", b"caf\xE9,\x80\n")) == expected);
}

#[test]
fn rows_keep_their_order_on_any_number_of_threads() {
    let rows = (0..1000).map(|row| (format!("{row},\"{}\n\",", "x".repeat(row % 7)), row % 7 + 1));
    let input: String = rows.clone().map(|(row, _)| row + "\n").collect();
    let cell = |distance: usize| if distance > 5 { String::new() } else { (2 * distance).to_string() };
    let expected: String = rows.map(|(row, distance)| format!("{row},{}\n", cell(distance))).collect();
    let folder = Folder::with(&[]);
    for (strategy, threads) in [("native", "2"), ("row", "1"), ("fold", "5")] {
        let options = ["annotate", "-", "--strategy", strategy, "--threads", threads, "--weights=1,2,1", "--max=10"];
        let output = folder.tailfold_reading(&format!("n,a,b\n{input}"), &[&options[..], &SIDES].concat()).output();
        assert_eq!(output, format!("n,a,b,distance\n{expected}"));
    }
}

#[test]
fn a_function_fills_the_new_column() {
    let folder = Folder::with(&[("t.csv", "a,b\nx,y\nx,\n"), ("f.xsl", &functions())]);
    let output = folder.tailfold(&["annotate", "t.csv", "--function", "f.xsl#join", "--name", "a,b"]).output();
    assert_eq!(output, "a,b,\"a,b\"\nx,y,\"x,y\"\nx,,\"x,\"\n");
    folder.tailfold(&["annotate", "t.csv", "--function", "f.xsl#ratio"]).assert_failure(1, &["FOAR0001", "line 3"]);
}

#[test]
fn bad_input_leaves_the_output_alone() {
    let cases: [(&str, &[u8], _, &[_]); 11] = [
        ("t.csv", b"id,aa,b\n", 4, &["no column 'a'", "'id', 'aa', 'b'", "nearest is 'aa'"]),
        ("t.csv", b"a,a,b\n", 4, &["more than one column 'a'"]),
        ("t.csv", b"a,b\n\"x\r\ny\",z\n1,2,3\n", 4, &["line 4 has 3 cells"]),
        ("t.csv", b"a,b\nx,\"y\n", 4, &["line 2", "never closed"]),
        ("t.csv", b"a,b\n\xC3\xA9,x\n\xE9,x\n", 4, &["line 3 is not UTF-8", "--encoding"]),
        ("t.csv", b"a,b\n\xE9,\xC3\xA9\n", 4, &["line 2 is not UTF-8"]),
        ("t.csv", b"a:b\nx:y\n", 4, &["--separator"]),
        ("t.csv", b"", 4, &["no row"]),
        ("t.csv", b"a,b,distance\n", 2, &["--name"]),
        ("t.csv.gz", b"\x1F\x8B\x08\0\0\0", 4, &["not text"]),
        ("t.parquet", b"a,b\n", 4, &["t.parquet"]),
    ];
    for (name, bytes, status, mentions) in cases {
        let folder = Folder::with(&[("out", "old")]);
        fs::write(folder.path(name), bytes).unwrap();
        folder.tailfold(&[&["annotate", name, "-o", "out"][..], &SIDES].concat()).assert_failure(status, mentions);
        assert_eq!(folder.read("out"), "old");
    }
}

#[cfg(feature = "parquet")]
mod columnar {
    use std::sync::Arc;

    use arrow_array::types::Int32Type;
    use arrow_array::*;
    use bytes::Bytes;
    use parquet::arrow::ArrowWriter;
    use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder as Reader;
    use parquet::basic::{ColumnOrder, Compression};
    use parquet::file::metadata::KeyValue;
    use parquet::file::properties::WriterProperties;
    use serde_json::{Value, json};

    use super::*;

    const ROWS: usize = 1000;

    fn word(row: usize) -> Option<&'static str> {
        [Some("é"), None, Some(""), Some("éa"), Some("long enough for a view's buffer")][row % 5]
    }

    fn table() -> RecordBatch {
        let words = || (0..ROWS).map(word);
        let lists = (0..ROWS as i32).map(|row| Some([Some(row), None]));
        RecordBatch::try_from_iter::<_, _>([
            ("list", Arc::new(ListArray::from_iter_primitive::<Int32Type, _, _>(lists)) as ArrayRef),
            ("time", Arc::new(TimestampSecondArray::from_value(7, ROWS).with_timezone("+05:30"))),
            ("a", Arc::new(words().collect::<StringArray>())),
            ("large", Arc::new(words().collect::<LargeStringArray>())),
            ("view", Arc::new(words().collect::<StringViewArray>())),
            ("dictionary", Arc::new(words().collect::<Int32DictionaryArray>())),
            ("b", Arc::new(StringArray::from(vec!["é"; ROWS]))),
        ])
        .unwrap()
    }

    fn file(compression: Compression) -> Vec<u8> {
        let properties = WriterProperties::builder().set_compression(compression).set_bloom_filter_enabled(true);
        let properties = properties.set_write_batch_size(50).set_data_page_row_count_limit(50);
        let properties = properties.set_max_row_group_row_count(Some(700)).build();
        let mut writer = ArrowWriter::try_new(Vec::new(), table().schema(), Some(properties)).unwrap();
        writer.write(&table()).unwrap();
        writer.into_inner().unwrap()
    }

    /// The new column, after a check that the rest is as it was.
    fn added(compression: Compression, options: &[&str]) -> ArrayRef {
        let folder = Folder::with(&[("f.xsl", &functions())]);
        fs::write(folder.path("t"), file(compression)).unwrap();
        folder.tailfold(&[&["annotate", "t", "-o", "t", "--right", "b", "--threads", "3"], options].concat()).output();
        let reader = Reader::try_new(Bytes::from(fs::read(folder.path("t")).unwrap())).unwrap();
        assert!(reader.metadata().row_group(1).columns().iter().all(|chunk| chunk.compression() == compression));
        assert!(matches!(reader.metadata().file_metadata().column_order(7), ColumnOrder::TYPE_DEFINED_ORDER(_)));
        let mut rows = reader.with_batch_size(ROWS).build().unwrap().next().unwrap().unwrap();
        let added = rows.remove_column(rows.num_columns() - 1);
        assert_eq!(rows, table());
        added
    }

    #[test]
    fn every_kind_of_string_gets_its_distance() {
        let expected: Int64Array = (0..ROWS).map(|row| [Some(0), None, Some(1), Some(1), None][row % 5]).collect();
        for (left, strategy, compression) in [
            ("a", "native", Compression::SNAPPY),
            ("large", "row", Compression::ZSTD(Default::default())),
            ("view", "native", Compression::GZIP(Default::default())),
            ("dictionary", "iterate", Compression::UNCOMPRESSED),
            ("a", "native", Compression::LZ4),
            ("a", "native", Compression::LZ4_RAW),
            ("a", "native", Compression::BROTLI(Default::default())),
        ] {
            assert_eq!(*added(compression, &["--left", left, "--strategy", strategy, "--max", "9"]), expected);
        }
    }

    #[test]
    fn the_column_has_the_type_of_the_function() {
        let by = |function| added(Compression::SNAPPY, &["--left", "a", "--function", function]).slice(0, 3);
        assert_eq!(*by("f.xsl#join"), StringArray::from(vec![Some("é,é"), None, Some(",é")]));
        assert_eq!(*by("f.xsl#ratio"), Float64Array::from(vec![Some(1.0), None, Some(0.0)]));
        assert_eq!(*by("f.xsl#same"), BooleanArray::from(vec![Some(true), None, Some(false)]));
    }

    #[test]
    fn each_measure_is_a_column_and_a_key_may_be_an_integer() {
        let ids = Arc::new(UInt64Array::from_iter_values((0..ROWS as u64).map(|row| u64::MAX - row))) as ArrayRef;
        let table =
            RecordBatch::try_from_iter([("id", ids), ("a", Arc::new(StringArray::from(vec!["abc"; ROWS])))]).unwrap();
        let properties = WriterProperties::builder().set_max_row_group_row_count(Some(700)).build();
        let mut writer = ArrowWriter::try_new(Vec::new(), table.schema(), Some(properties)).unwrap();
        writer.write(&table).unwrap();
        let folder = Folder::with(&[("t.csv", &format!("id,b\n{},ab\n", u64::MAX - 999))]);
        fs::write(folder.path("t"), writer.into_inner().unwrap()).unwrap();
        let join = |from, with| {
            let options = ["--key", "id", "--measure", "diff,distance,similarity", "--strategy", "row", "-o", "out"];
            folder.tailfold(&[&["annotate", from, "--with", with][..], &options].concat())
        };
        join("t", "t.csv").assert_failure(0, &["t: 999 records have no partner"]);
        let reader = Reader::try_new(Bytes::from(fs::read(folder.path("out")).unwrap())).unwrap();
        let last = reader.with_batch_size(ROWS).build().unwrap().next().unwrap().unwrap().slice(ROWS - 2, 2);
        assert_eq!(*last["diff"], StringArray::from(vec![None, Some("ab[-c-]")]));
        assert_eq!(*last["distance"], Int64Array::from(vec![None, Some(1)]));
        assert_eq!(*last["similarity"], Float64Array::from(vec![None, Some(0.6667)]));
        join("t.csv", "t").assert_failure(0, &[]);
        assert!(folder.read("out").ends_with(",ab,ab{+c+},1,0.6667\n"));
    }

    /// The value of one entry of the key-value metadata after two columns were added, and the warnings.
    fn extended(key: &str, value: &str) -> (String, String) {
        let mut writer = ArrowWriter::try_new(Vec::new(), table().schema(), None).unwrap();
        writer.append_key_value_metadata(KeyValue::new(key.to_owned(), value.to_owned()));
        let folder = Folder::with(&[]);
        fs::write(folder.path("t"), writer.into_inner().unwrap()).unwrap();
        let run =
            folder.tailfold(&[&["annotate", "t", "-o", "t", "--measure", "diff,error-rate"][..], &SIDES].concat());
        let reader = Reader::try_new(Bytes::from(fs::read(folder.path("t")).unwrap())).unwrap();
        (reader.schema().metadata().get(key).unwrap().to_string(), run.stderr)
    }

    #[test]
    fn the_schemas_of_other_programs_get_the_new_columns() {
        let fields = |key| {
            let (schema, _) = extended(key, r#"{"fields": [{"name": "error_rate"}]}"#);
            serde_json::from_str::<Value>(&schema).unwrap()["fields"].take()
        };
        let spark = json!([
            {"name": "error_rate"},
            {"name": "diff", "type": "string", "nullable": true, "metadata": {}},
            {"name": "error-rate", "type": "double", "nullable": true, "metadata": {}},
        ]);
        assert_eq!(fields("org.apache.spark.sql.parquet.row.metadata"), spark);
        let avro = json!([
            {"name": "error_rate"},
            {"name": "diff", "type": ["null", "string"], "default": null},
            {"name": "_error_rate", "type": ["null", "double"], "default": null, "aliases": ["error-rate"]},
        ]);
        assert_eq!((fields("parquet.avro.schema"), fields("avro.schema")), (avro.clone(), avro));
        assert_eq!(extended("other", "{ }"), ("{ }".into(), String::new()));
        let (kept, warning) = extended("pandas", "[");
        assert!(kept == "[" && warning.contains("'pandas' cannot be read"), "{warning}");
    }

    #[test]
    fn a_damaged_page_gives_one_message() {
        let (folder, whole) = (Folder::with(&[]), file(Compression::UNCOMPRESSED));
        let reader = Reader::try_new(Bytes::from(whole.clone())).unwrap();
        let start = reader.metadata().row_group(0).column(2).byte_range().0 as usize;
        let mut caught = 0;
        for place in start..start + 120 {
            let mut bytes = whole.clone();
            bytes[place] ^= 0x7E;
            fs::write(folder.path("t"), bytes).unwrap();
            let finished = folder.tailfold(&["annotate", "t", "--left", "a", "--right", "b", "-o", "out"]);
            assert!(matches!(finished.status, 0 | 4) && finished.stderr.lines().count() <= 1, "{finished:?}");
            caught += usize::from(finished.stderr.contains("a page is malformed"));
        }
        assert!(caught > 0);
    }

    #[test]
    fn a_stream_is_read_and_bad_files_are_refused() {
        let (folder, whole) = (Folder::with(&[("out", "old")]), file(Compression::SNAPPY));
        let reader = Reader::try_new(Bytes::from(annotated("<stdin>", &whole))).unwrap();
        assert_eq!(reader.schema().field(7).name(), "distance");
        for (length, left, mention) in [
            (whole.len(), "time", "'time' of t is not text"),
            (whole.len(), "list", "'list' of t is not text"),
            (whole.len(), "veiw", "nearest is 'view'"),
            (whole.len() - 1, "a", "cut off"),
            (4, "a", "damaged"),
        ] {
            fs::write(folder.path("t"), &whole[..length]).unwrap();
            folder
                .tailfold(&["annotate", "t", "--left", left, "--right", "b", "-o", "out"])
                .assert_failure(4, &[mention]);
            assert_eq!(folder.read("out"), "old");
        }
    }
}
