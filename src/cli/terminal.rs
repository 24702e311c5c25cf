//! The standard streams. The console of Windows has to be asked to obey escape sequences, and takes only Unicode.

use std::io::{self, IsTerminal, Write};

/// Whether `stream` is a terminal that can show colours and erase a line.
#[cfg(not(windows))]
pub fn obeys_escapes(stream: impl IsTerminal) -> bool {
    stream.is_terminal()
}

#[cfg(windows)]
pub fn obeys_escapes(stream: impl IsTerminal + std::os::windows::io::AsHandle) -> bool {
    use winapi_util::console;

    const VIRTUAL_TERMINAL_PROCESSING: u32 = 4;
    let Ok(handle) = stream.as_handle().try_clone_to_owned().map(std::fs::File::from) else { return false };
    match console::mode(&handle) {
        Ok(mode) => console::set_mode(&handle, mode | VIRTUAL_TERMINAL_PROCESSING).is_ok(),
        // The terminal of Git for Windows is no console.
        Err(_) => stream.is_terminal(),
    }
}

/// Where it can be had, without the buffer that searches all that is written for the last line feed.
pub fn standard_output<'a>() -> Box<dyn Write + Send + 'a> {
    if cfg!(windows) && io::stdout().is_terminal() {
        return Box::new(Legible { out: io::stdout(), decoder: encoding_rs::UTF_8.new_decoder() });
    }
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(std::fs::File::from(descriptor));
    }
    Box::new(io::stdout())
}

/// Shows bytes that are not UTF-8 as U+FFFD, as other terminals do, where the console would refuse the whole result.
struct Legible<W> {
    out: W,
    decoder: encoding_rs::Decoder,
}

impl<W: Write> Write for Legible<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut text = [0; 4096];
        let (_, read, written, _) = self.decoder.decode_to_utf8(bytes, &mut text, false);
        self.out.write_all(&text[..written]).map(|()| read)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_console_gets_whole_characters_only() {
        let mut console = Legible { out: Vec::new(), decoder: encoding_rs::UTF_8.new_decoder() };
        let long = "é".repeat(5000);
        for piece in [&b"caf\xC3"[..], b"\xA9 caf\xE9 ", long.as_bytes()] {
            console.write_all(piece).unwrap();
        }
        assert_eq!(String::from_utf8(console.out).unwrap(), format!("café caf\u{FFFD} {long}"));
    }
}
