//! Splits a file into statements: a directive, and the values up to the next.

use crate::Error;
use crate::error::quoted;
use crate::offline::{At, Place, parse_finite};

/// One value, or a list of them in brackets. The words `true` and `false` count as strings.
pub(super) struct Argument {
    pub numbers: Vec<f64>,
    pub strings: Vec<String>,
    pub line: usize,
}

pub(super) struct Statement<'a> {
    pub directive: &'a str,
    pub arguments: Vec<Argument>,
    pub place: Place,
}

pub(super) struct Statements<'a> {
    rest: &'a str,
    place: Place,
}

impl<'a> Statements<'a> {
    pub fn new(text: &'a str, start: Place) -> Self {
        Self { rest: text, place: start }
    }

    /// How many bytes are still to be read.
    pub fn remaining(&self) -> usize {
        self.rest.len()
    }

    pub fn next(&mut self) -> Result<Option<Statement<'a>>, Error> {
        let Some(first) = self.peek() else { return Ok(None) };
        let (place, directive) = (self.place.clone(), self.word());
        if !first.is_ascii_alphabetic() {
            return Err(place.error(format!("expected a directive of pbrt, and found {}", quoted(directive))));
        }
        let mut arguments = Vec::new();
        // Directives start with a capital, and only this one is followed by another such word.
        let takes_word = |arguments: &[Argument]| directive == "ActiveTransform" && arguments.is_empty();
        while let Some(first) = self.peek().filter(|it| !it.is_ascii_uppercase() || takes_word(&arguments)) {
            let mut argument = Argument { numbers: Vec::new(), strings: Vec::new(), line: self.place.line };
            if first == '[' { self.list(&mut argument) } else { self.value(&mut argument) }?;
            arguments.push(argument);
            crate::limits::ARGUMENTS.check(arguments.len()).at(&place)?;
        }
        Ok(Some(Statement { directive, arguments, place }))
    }

    /// The next character that is neither a space nor in a comment.
    fn peek(&mut self) -> Option<char> {
        loop {
            let first = self.rest.chars().next()?;
            self.place.line += usize::from(first == '\n');
            self.rest = match first {
                '#' => &self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..],
                _ if first.is_whitespace() => &self.rest[first.len_utf8()..],
                _ => return Some(first),
            };
        }
    }

    /// At least one character.
    fn word(&mut self) -> &'a str {
        let is_end = |&(_, c): &(usize, char)| c.is_whitespace() || matches!(c, '"' | '[' | ']' | '#');
        let (word, rest) =
            self.rest.split_at(self.rest.char_indices().skip(1).find(is_end).map_or(self.rest.len(), |it| it.0));
        self.rest = rest;
        word
    }

    fn list(&mut self, argument: &mut Argument) -> Result<(), Error> {
        let start = self.place.clone();
        self.rest = &self.rest[1..];
        loop {
            match self.peek() {
                Some(']') => break,
                Some(first) if first != '[' && !first.is_ascii_uppercase() => self.value(argument)?,
                _ => return Err(start.error("this [ is never closed")),
            }
        }
        self.rest = &self.rest[1..];
        match argument.numbers.is_empty() || argument.strings.is_empty() {
            true => Ok(()),
            false => Err(start.error("this list has both numbers and strings")),
        }
    }

    fn value(&mut self, argument: &mut Argument) -> Result<(), Error> {
        if self.rest.starts_with('"') {
            argument.strings.push(self.string()?);
            return Ok(());
        }
        match self.word() {
            word @ ("true" | "false" | "All" | "StartTime" | "EndTime") => argument.strings.push(word.into()),
            word => argument.numbers.push(parse_finite(word).at(&self.place)?),
        }
        Ok(())
    }

    /// A backslash escapes only a quote or another backslash, so that the paths of Windows stay as they were typed.
    fn string(&mut self) -> Result<String, Error> {
        let (mut string, mut letters) = (String::new(), self.rest[1..].chars());
        loop {
            match letters.next() {
                Some('"') => break,
                Some('\\') if letters.as_str().starts_with(['"', '\\']) => string.extend(letters.next()),
                Some('\n') | None => return Err(self.place.error("this string is never closed")),
                Some(letter) => string.push(letter),
            }
        }
        self.rest = letters.as_str();
        Ok(string)
    }
}
