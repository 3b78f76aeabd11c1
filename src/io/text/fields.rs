//! Splitting a line into fields.

use std::borrow::Cow;

use crate::io::quotes::{quoted_length, unquote};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    /// Each of these ends a field, so fields may be empty.
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
}

impl Delimiter {
    pub const TAB: Self = Self::Byte(b'\t');

    pub fn fields(self, line: &[u8]) -> Fields<'_> {
        Fields { delimiter: self, rest: Some(line) }
    }

    fn ends_field(self, byte: u8) -> bool {
        match self {
            Self::Byte(delimiter) => byte == delimiter,
            Self::Blanks => byte <= b' ',
        }
    }
}

/// Yields each field without its double quotes, or else without the blanks around it.
pub struct Fields<'a> {
    delimiter: Delimiter,
    rest: Option<&'a [u8]>,
}

impl<'a> Fields<'a> {
    /// The text after the last field's delimiter, if it had one.
    pub fn rest(&self) -> Option<&'a [u8]> {
        self.rest
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = Cow<'a, [u8]>;

    fn next(&mut self) -> Option<Self::Item> {
        let (line, delimiter) = (self.rest.take()?, self.delimiter);
        let start = match delimiter {
            Delimiter::Blanks => line.iter().position(|&byte| byte > b' ')?,
            Delimiter::Byte(_) => line.iter().take_while(|&&byte| byte == b' ').count(),
        };
        let line = &line[start..];
        let quoted = quoted_length(line, b'"').unwrap_or(0);
        let end = line[quoted..].iter().position(|&byte| delimiter.ends_field(byte)).map(|at| quoted + at);
        self.rest = end.map(|end| &line[end + 1..]);
        let field = line[..end.unwrap_or(line.len())].trim_ascii();
        // Quotes that do not span the field are part of it.
        Some(if quoted > 0 && quoted == field.len() { unquote(field) } else { field.into() })
    }
}

/// The runs between blanks, with no regard for quotes.
pub fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|&byte| byte <= b' ').filter(|word| !word.is_empty())
}

/// Leading apostrophes count too, so that guarding can be undone.
fn is_formula(name: &str) -> bool {
    name.trim_start_matches('\'').trim_start().starts_with(['=', '+', '-', '@'])
}

/// Puts an apostrophe before a name that a spreadsheet would run.
pub fn guard_formula(name: &str) -> Cow<'_, str> {
    if is_formula(name) { format!("'{name}").into() } else { name.into() }
}

pub fn unguard_formula(field: &str) -> &str {
    field.strip_prefix('\'').filter(|name| is_formula(name)).unwrap_or(field)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(delimiter: Delimiter, line: &str) -> Vec<String> {
        delimiter.fields(line.as_bytes()).map(|field| String::from_utf8(field.into()).unwrap()).collect()
    }

    #[test]
    fn quotes_count_only_around_a_whole_field() {
        let line = r#" a b ,"c,""d"" ",,"e" f,5" pipe,"open,"#;
        let expected = ["a b", r#"c,"d" "#, "", r#""e" f"#, r#"5" pipe"#, r#""open"#, ""];
        assert_eq!(split(Delimiter::Byte(b','), line), expected);
        assert_eq!(split(Delimiter::Blanks, " \"a b\"\t 1  \"\" "), ["a b", "1", ""]);
    }
}
