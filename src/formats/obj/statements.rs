//! The lexical layer that OBJ and MTL share.

use std::borrow::Cow;

/// One logical line, with its continuations joined.
pub(super) struct Statement<'a> {
    /// Where it starts, counted from 1.
    pub line: usize,
    text: Cow<'a, str>,
}

/// The statements of a file, without blank lines and comments.
pub(super) fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    // Files that were joined together have byte-order marks in the middle.
    let mut lines = (1..).zip(text.lines().map(|line| line.trim_start_matches('\u{feff}').trim()));
    std::iter::from_fn(move || {
        let (line, first) = lines.find(|(_, text)| !text.is_empty() && !text.starts_with('#'))?;
        let mut text = Cow::Borrowed(first);
        while text.ends_with('\\') {
            let joined = text.to_mut();
            joined.pop();
            joined.push(' ');
            joined.push_str(lines.next().map_or("", |(_, next)| next));
        }
        Some(Statement { line, text })
    })
}

impl Statement<'_> {
    /// The keyword in lower case, and all that follows it.
    pub fn split(&self) -> (Cow<'_, str>, &str) {
        let (keyword, rest) = first_word(&self.text);
        match keyword.bytes().any(|byte| byte.is_ascii_uppercase()) {
            true => (keyword.to_ascii_lowercase().into(), rest),
            false => (keyword.into(), rest),
        }
    }
}

/// The first word of `text`, and the rest with no space around it.
pub(super) fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim()))
}

/// The words of a list of numbers, up to a comment.
pub(super) fn values(text: &str) -> impl Iterator<Item = &str> {
    let mut commented = false;
    text.split_whitespace().map_while(move |word| {
        // The sign in "1.#QNAN" starts no comment.
        let comment = word.bytes().position(|byte| byte == b'#').filter(|&at| !word[..at].ends_with(['.', ',']));
        let value = &word[..comment.unwrap_or(word.len())];
        (!std::mem::replace(&mut commented, comment.is_some()) && !value.is_empty()).then_some(value)
    })
}

/// A name or path up to a comment. 3ds Max calls materials "Material #25", so a sign before a digit is kept.
pub(super) fn without_comment(text: &str) -> &str {
    let starts_comment = |&at: &usize| {
        text[..at].ends_with(char::is_whitespace) && !text[at + 1..].starts_with(|c: char| c.is_ascii_digit())
    };
    text.match_indices('#').map(|(at, _)| at).find(starts_comment).map_or(text, |at| text[..at].trim_end())
}
