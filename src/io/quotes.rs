//! Quoted text, in which a doubled quote stands for itself, and `[comments]`, which may nest.

use std::borrow::Cow;

/// The bytes of the quoted text that starts `text`: 0 if there is none, and `None` if it never closes.
pub fn quoted_length(text: &[u8], quote: u8) -> Option<usize> {
    let mut end = 0;
    while text.get(end) == Some(&quote) {
        end += memchr::memchr(quote, &text[end + 1..])? + 2;
    }
    Some(end)
}

/// What a whole quoted text stands for.
pub fn unquote(quoted: &[u8]) -> Cow<'_, [u8]> {
    let (quote, inner) = (quoted[0], &quoted[1..quoted.len() - 1]);
    if !inner.contains(&quote) {
        return inner.into();
    }
    let mut is_second = true;
    let keep = |byte: &u8| {
        is_second ^= *byte == quote;
        is_second
    };
    inner.iter().copied().filter(keep).collect()
}

/// As [`unquote`], whose ASCII quotes cannot be part of another character.
pub fn unquote_text(quoted: &str) -> String {
    String::from_utf8_lossy(&unquote(quoted.as_bytes())).into_owned()
}

pub fn in_quotes(text: &str, quote: &str) -> String {
    format!("{quote}{}{quote}", text.replace(quote, &quote.repeat(2)))
}

/// The bytes of the comment whose `[` starts `text`, or `None` if it never closes.
pub fn comment_length(text: &[u8]) -> Option<usize> {
    let mut depth = 0_usize;
    let closes = |&offset: &usize| {
        depth = if text[offset] == b'[' { depth + 1 } else { depth - 1 };
        depth == 0
    };
    memchr::memchr2_iter(b'[', b']', text).find(closes).map(|offset| offset + 1)
}
