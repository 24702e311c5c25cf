//! What the fuzz targets share.

use std::io;
use std::sync::LazyLock;
use std::time::Duration;

use tailfold::{Document, Settings};

/// Something of every kind of node, for expressions and stylesheets to work on.
pub static SAMPLE: LazyLock<Document> = LazyLock::new(|| {
    let text = "<doc xmlns:p='urn:p' a='1'><a b='x'>one<b>2</b></a><!--c--><?d e?><p:a xml:id='i'/><a>3.5</a></doc>";
    Document::parse(text).expect("the sample is well-formed")
});

/// Settings under which generated code ends soon, and neither reads nor writes a file.
pub fn confined() -> Settings {
    Settings::new()
        .timeout(Duration::from_millis(30))
        .max_memory(256 << 20)
        .sandbox(concat!(env!("CARGO_MANIFEST_DIR"), "/targets"))
        .expect("the folder exists")
        .resolver(|_| Some(Err(io::ErrorKind::NotFound.into())))
        .on_result_document(|_, _| Ok(()))
}
