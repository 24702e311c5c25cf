//! Reads a document. What follows a form feed is the text of every external DTD and entity.
#![no_main]

use std::sync::LazyLock;

use tailfold::{Document, Input, XPath};

static READS_BACK: LazyLock<XPath> =
    LazyLock::new(|| XPath::compile("deep-equal(., parse-xml(serialize(.)))").expect("the expression is right"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |byte| *byte == b'\x0C').map(<[u8]>::to_vec);
    let [document, external] = [(); 2].map(|()| parts.next().unwrap_or_default());
    let settings = tailfold_fuzz::confined().load_external(true).resolver(move |_| Some(Ok(external.clone())));
    if let Ok(document) = Document::read(Input::bytes(document).base_uri("memory:/a.xml"), &settings) {
        let same = READS_BACK.run().context(document).evaluate().and_then(|same| same.is_true());
        assert!(same.expect("what was read can be written and read again"));
    }
});
