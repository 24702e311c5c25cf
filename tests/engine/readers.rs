//! Documents from any reader.

use std::io::{self, Read};
use std::rc::Rc;
use std::time::Duration;

use tailfold::{Cancellation, Document, ErrorKind, Input, Settings, Stylesheet};

use crate::support::stylesheet;

/// Gives a space at a time, and does something before each. It is not `Send` unless that is.
struct Trickle<F>(F);

impl<F: FnMut() -> io::Result<()>> Read for Trickle<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0().and_then(|()| (&b" "[..]).read(buffer))
    }
}

#[test]
fn a_reader_may_be_borrowed_and_its_input_read_again() {
    let text = stylesheet("<xsl:template match='/'><xsl:value-of select='count(//*)'/></xsl:template>");
    let mut reader = io::Cursor::new(Rc::<[u8]>::from(text.as_bytes()));
    let input = Input::read_from(&mut reader, &Settings::new()).unwrap();
    let compiled = Stylesheet::compile(input.clone(), &Settings::new()).unwrap();
    assert_eq!(compiled.run().input(input).to_text().unwrap(), "4");
    let latin = Document::from_reader(&b"<?xml version='1.0' encoding='latin1'?><a>\xE9</a>"[..]).unwrap();
    assert_eq!(latin.root().string_value(), "é");
}

#[test]
fn a_reader_that_fails_is_an_error_of_the_input() {
    let error = Document::from_reader(Trickle(|| Err(io::Error::other("unplugged")))).unwrap_err();
    assert!(error.kind() == ErrorKind::Input && error.message().contains("unplugged"), "{error}");
}

#[test]
fn an_endless_reader_stops_at_the_limits() {
    for settings in [Settings::new().max_memory(16 << 20), Settings::new().timeout(Duration::from_millis(5))] {
        assert_eq!(Input::read_from(io::repeat(b' '), &settings).unwrap_err().kind(), ErrorKind::Limit);
        assert_eq!(Document::read(Input::stream(io::repeat(b' ')), &settings).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn a_slow_reader_is_not_asked_again_once_the_run_must_end() {
    let (cancellation, mut reads) = (Cancellation::new(), 0);
    let settings = Settings::new().cancellation(&cancellation);
    let reader = Trickle(|| {
        reads += 1;
        (reads == 100).then(|| cancellation.cancel());
        Ok(())
    });
    assert_eq!((Input::read_from(reader, &settings).unwrap_err().kind(), reads), (ErrorKind::Cancelled, 100));
}
