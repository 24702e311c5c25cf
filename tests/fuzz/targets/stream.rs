//! Annotates a document as a stream and on its tree, which must agree. The last byte chooses the expressions and the
//! size of the pieces. What follows a form feed is the text of every external DTD and entity.
#![no_main]

use std::num::NonZeroUsize;
use std::sync::LazyLock;
use std::time::Duration;

use tailfold::{Annotator, Document, ErrorKind, Input, Measure, Strategy};

const SELECTIONS: [&str; 4] = ["/*/*/*", "/*/*//*", "/*//*[@*]", "/*/*[*]/*"];

static ANNOTATOR: LazyLock<Annotator> = LazyLock::new(|| {
    let annotator = Annotator::new(Strategy::Native).expect("it is built in");
    annotator.left(".").right("string-join(ancestor-or-self::*/@*)").measures([Measure::Diff]).name("a")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, bytes)) = bytes.split_last() else { return };
    let mut parts = bytes.splitn(2, |byte| *byte == b'\x0C').map(<[u8]>::to_vec);
    let [document, external] = [(); 2].map(|()| parts.next().unwrap_or_default());
    let settings = tailfold_fuzz::confined().timeout(Duration::from_secs(5)).max_expansion(1 << 14);
    let settings = settings.load_external(true).resolver(move |_| Some(Ok(external.clone())));
    let input = |bytes: &[u8]| Input::bytes(bytes).base_uri("memory:/a.xml");
    let (selection, size) =
        (SELECTIONS[usize::from(choice % 4)], NonZeroUsize::MIN.saturating_add((choice / 4).into()));
    let [streamed, whole] = [selection.to_owned(), format!("({selection})[position() > 0]")].map(|selection| {
        let (annotator, mut output) = (ANNOTATOR.clone().select(selection).settings(&settings), Vec::new());
        let run = annotator.run(input(&document)).threads(NonZeroUsize::MIN).batch_bytes(size);
        run.write(&mut output).map(|summary| (summary, output)).map_err(|error| error.kind())
    });
    // An external entity is read, and charged for, again in each piece that uses it.
    if [&streamed, &whole].contains(&&Err(ErrorKind::Limit)) {
        return;
    }
    assert_eq!(streamed, whole);
    let is_read = |bytes: &[u8]| Document::read(input(bytes), &settings).map(drop).map_err(|error| error.kind());
    match (streamed, is_read(&document)) {
        (Ok((_, output)), Ok(())) => assert_ne!(is_read(&output), Err(ErrorKind::Input)),
        (Err(kind), Ok(())) => assert_ne!(kind, ErrorKind::Input),
        // Annotating does not add the DTD's default attributes, whose names may be at fault.
        (_, Err(_)) => {}
    }
});
