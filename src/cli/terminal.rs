//! All that the program prints passes through here, so that no name in a file can send commands to a terminal.

use std::ffi::OsString;
use std::io::{self, Write};

/// Takes the place of the standard macro in all of `cli`. A log that cannot be written stops nothing.
macro_rules! eprintln {
    ($($format:tt)*) => {
        $crate::cli::terminal::print_message(&format!($($format)*))
    };
}

pub(super) fn print_message(text: &str) {
    _ = io::stderr().write_all((escaped(text) + "\n").as_bytes());
}

/// Standard output. Each write must be whole UTF-8, as those of `write!` are.
pub(super) fn stdout() -> impl Write {
    Escaping(io::stdout())
}

/// The command line's arguments. Clap prints its own errors, which quote them, so a wrong line is parsed again escaped.
pub(super) fn parse_arguments<T: clap::Parser>() -> T {
    T::try_parse().unwrap_or_else(|error| {
        let harmless = std::env::args_os().map(|argument| OsString::from(escaped(&argument.to_string_lossy())));
        T::try_parse_from(harmless).err().unwrap_or(error).exit()
    })
}

struct Escaping<W>(W);

impl<W: Write> Write for Escaping<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write_all(escaped(&String::from_utf8_lossy(bytes)).as_bytes()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// `text` with what a terminal would obey spelled as JSON spells it, so that JSON keeps its meaning.
fn escaped(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        // These make the rest of a line run right to left.
        let reorders = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        match reorders || character.is_control() && !matches!(character, '\n' | '\t') {
            true => result += &format!("\\u{:04x}", u32::from(character)),
            false => result.push(character),
        }
    }
    result
}
