//! Gzipped files, and formats that `tailfold annotate` refuses.

use std::fs;
use std::io::{Read, Write};

use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

use crate::support::{Finished, Folder};

fn packed(text: &str) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(text.as_bytes()).unwrap();
    packer.finish().unwrap()
}

fn piped(folder: &Folder, bytes: &[u8]) -> Finished {
    let mut child = folder.command(&["annotate", "-"]).spawn().unwrap();
    child.stdin.take().unwrap().write_all(bytes).unwrap();
    child.wait_with_output().unwrap().into()
}

#[test]
fn any_input_may_be_gzipped_and_so_is_an_output_of_that_name() {
    for (name, parts, expected) in [
        ("t.xml.gz", ["<pair><a>x", "</a><b/></pair>"], "<pair distance=\"1\"><a>x</a><b/></pair>\n"),
        ("t.tsv.GZ", ["a,1\tb\n", "x,\tx\n"], "a,1\tb\tdistance\nx,\tx\t1\n"),
        ("t", ["{\"a\":\"x\",", "\"b\":\"\"}"], "{\"a\":\"x\",\"b\":\"\",\"distance\":1}"),
    ] {
        // Files that were packed apart and then joined are one file to gzip.
        let (folder, bytes) = (Folder::with(&[]), parts.map(packed).concat());
        fs::write(folder.path(name), &bytes).unwrap();
        folder.tailfold(&["annotate", name, "-o", "out.gz"]).output();
        let mut unpacked = String::new();
        GzDecoder::new(&fs::read(folder.path("out.gz")).unwrap()[..]).read_to_string(&mut unpacked).unwrap();
        assert_eq!(unpacked, expected);
        assert!(name.contains("tsv") || piped(&folder, &bytes).output() == expected);
    }
}

#[test]
fn damaged_packing_leaves_the_output_alone() {
    let whole = packed(&format!("<l>{}</l>", "<pair><a>x</a><b/></pair>".repeat(20_000)));
    let mut wrong_sum = whole.clone();
    wrong_sum[whole.len() - 6] ^= 1;
    for bytes in [&whole[..whole.len() - 1], &wrong_sum] {
        let folder = Folder::with(&[("out", "old")]);
        fs::write(folder.path("t.gz"), bytes).unwrap();
        folder.tailfold(&["annotate", "t.gz", "-o", "out"]).assert_failure(4, &["t.gz", "damaged or cut off"]);
        assert_eq!(folder.read("out"), "old");
    }
}

#[test]
fn other_formats_are_refused_by_name_with_advice() {
    let cases: [(&str, &[u8], [&str; 2]); 10] = [
        ("t.xlsx", b"PK\x03\x04\x14\0", ["Excel workbook", "as CSV"]),
        ("t.xml", b"PK\x03\x04\x14\0[Content_Types].xml", ["Excel workbook", "as CSV"]),
        ("t.xls", b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", ["Excel workbook", "as CSV"]),
        ("t.ods", b"PK\x03\x04\x14\0", ["OpenDocument spreadsheet", "as CSV"]),
        ("t.docx", b"PK\x03\x04\x14\0[Content_Types].xml", ["Word document", "into XML"]),
        ("t.zip", b"PK\x03\x04\x14\0t.csv", ["ZIP archive", "unpack"]),
        ("t.csv.zst", b"\x28\xB5\x2F\xFD", ["Zstandard", "pipe"]),
        ("t.feather", b"ARROW1\0\0", ["Feather", "Parquet"]),
        ("t.json", b"[{\"a\": \"x\"}]", ["not JSON Lines", "jq -c"]),
        ("t.json", b"{\n  \"a\": \"x\"\n}", ["not JSON Lines", "jq -c"]),
    ];
    for (name, bytes, mentions) in cases {
        let folder = Folder::with(&[]);
        fs::write(folder.path(name), bytes).unwrap();
        folder.tailfold(&["annotate", name]).assert_failure(4, &mentions);
    }
    for (name, header) in [("t.txt", "[[a]],b"), ("t.txt", "{\"a\"},b"), ("t.txt", "{},b"), ("t.jsonl", "a,b")] {
        let finished = Folder::with(&[(name, &format!("{header}\nx,y\n"))]).tailfold(&["annotate", name]);
        assert_eq!(finished.output(), format!("{header},distance\nx,y,1\n"));
    }
    let exported = Folder::with(&[("t.xls", "a\tb\nx\ty\n")]).tailfold(&["annotate", "t.xls"]);
    assert_eq!(exported.output(), "a\tb\tdistance\nx\ty\t1\n");
}
