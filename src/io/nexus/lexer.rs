//! The words, commands and blocks of a NEXUS file.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::io::quotes::{comment_length, quoted_length, unquote_text};

/// A round number far above what any command has, which stops one that lacks its `;`.
const MAX_SETTINGS: usize = 1000;

/// A word, a quoted text, `;` or `=`. Other punctuation and underscores stay part of their word.
#[derive(Clone, Debug, PartialEq)]
pub struct Token<'a> {
    pub text: Cow<'a, str>,
    pub quoted: bool,
    pub line: u64,
}

impl Token<'_> {
    /// Whether this is the unquoted `keyword`, in any case.
    pub fn is(&self, keyword: &str) -> bool {
        !self.quoted && self.text.eq_ignore_ascii_case(keyword)
    }
}

/// NEXUS takes an underscore for a space, and ignores case.
pub fn canonical(name: &str) -> String {
    name.replace('_', " ").to_lowercase()
}

fn word_length(text: &str) -> usize {
    text.bytes().position(|byte| byte <= b' ' || matches!(byte, b';' | b'=' | b'[')).unwrap_or(text.len())
}

/// Skips `[comments]`, which may nest. A clone is a bookmark.
#[derive(Clone)]
pub struct Lexer<'a> {
    rest: &'a str,
    line: u64,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self::resume(text, 1)
    }

    /// Reads `rest`, which starts on `line` of its file.
    pub fn resume(rest: &'a str, line: u64) -> Self {
        Self { rest, line }
    }

    pub fn line(&self) -> u64 {
        self.line
    }

    pub fn rest(&self) -> &'a str {
        self.rest
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count() as u64;
        self.rest = rest;
        taken
    }

    fn skip_blanks_and_comments(&mut self) -> Result<()> {
        loop {
            self.take(self.rest.bytes().take_while(|&byte| byte <= b' ').count());
            if !self.rest.starts_with('[') {
                return Ok(());
            }
            let unclosed = || Error::input("a comment opens with [ but never closes").at_line(self.line);
            self.take(comment_length(self.rest.as_bytes()).ok_or_else(unclosed)?);
        }
    }

    fn quoted(&mut self, quote: u8) -> Result<Cow<'a, str>> {
        let unclosed =
            || Error::input(format!("the quote {} never closes", char::from(quote))).at_line(self.line);
        let length = quoted_length(self.rest.as_bytes(), quote).ok_or_else(unclosed)?;
        Ok(unquote_text(self.take(length)).into())
    }

    pub fn next_token(&mut self) -> Result<Option<Token<'a>>> {
        self.skip_blanks_and_comments()?;
        let line = self.line;
        let (text, quoted) = match self.rest.bytes().next() {
            None => return Ok(None),
            Some(quote @ (b'\'' | b'"')) => (self.quoted(quote)?, true),
            Some(b';' | b'=') => (self.take(1).into(), false),
            Some(_) => (self.take(word_length(self.rest)).into(), false),
        };
        Ok(Some(Token { text, quoted, line }))
    }

    /// The next token of this command, or `None` once its `;` is consumed.
    pub fn next_argument(&mut self) -> Result<Option<Token<'a>>> {
        let token = self.next_token()?.ok_or_else(|| self.cut_off("the ; that ends this command"))?;
        Ok((!token.is(";")).then_some(token))
    }

    /// As [`Self::next_argument`], for a taxon's name.
    pub fn next_name(&mut self) -> Result<Option<Token<'a>>> {
        let mut name = self.next_argument()?;
        name.iter_mut().for_each(|name| self.finish_name(name));
        Ok(name)
    }

    /// Extends the token just read over any comment within its word, as in `Be[x]ta`. A number after a comment
    /// is a value.
    pub fn finish_name(&mut self, name: &mut Token<'a>) {
        while !name.quoted
            && self.rest.starts_with('[')
            && let Some(comment) = comment_length(self.rest.as_bytes())
        {
            let more = &self.rest[comment..][..word_length(&self.rest[comment..])];
            if more.is_empty() || more.starts_with(['\'', '"', '?']) || more.parse::<f64>().is_ok() {
                return;
            }
            name.text.to_mut().push_str(more);
            self.take(comment + more.len());
        }
    }

    fn cut_off(&self, expected: &str) -> Error {
        Error::input(format!("the file ends before {expected}; is it cut off?")).at_line(self.line)
    }

    /// The rest of this command as written, comments and quotes included. Its `;` is consumed.
    pub fn rest_of_command(&mut self) -> Result<&'a str> {
        let (mut depth, mut quote, mut previous) = (0_usize, None, b' ');
        let end = self.rest.bytes().position(|byte| {
            match (byte, quote) {
                (_, Some(open)) => quote = quote.filter(|_| byte != open),
                (b'[', _) => depth += 1,
                (b']', _) => depth = depth.saturating_sub(1),
                (b';', _) if depth == 0 => return true,
                // An apostrophe within a word opens nothing.
                (b'\'' | b'"', _) if depth == 0 && !previous.is_ascii_alphanumeric() => quote = Some(byte),
                _ => {}
            }
            previous = byte;
            false
        });
        let end = end.ok_or_else(|| self.cut_off("the ; that ends this command"))?;
        Ok(&self.take(end + 1)[..end])
    }

    /// The rest of this command as `key` or `key=value` settings, with keys in lower case.
    pub fn settings(&mut self) -> Result<Vec<(String, Option<Cow<'a, str>>)>> {
        let mut settings: Vec<(String, Option<Cow<'a, str>>)> = Vec::new();
        while let Some(token) = self.next_argument()? {
            let has_room = settings.len() < MAX_SETTINGS;
            match settings.last_mut() {
                Some((_, value)) if token.is("=") => match self.next_argument()? {
                    Some(token) => *value = Some(token.text),
                    None => break,
                },
                _ if has_room => settings.push((token.text.to_ascii_lowercase(), None)),
                _ => return Err(Error::input("this command lacks its ;").at_line(token.line)),
            }
        }
        Ok(settings)
    }

    /// Moves past the next `BEGIN name;`, and returns the name in lower case.
    pub fn next_block(&mut self) -> Result<Option<String>> {
        while let Some(token) = self.next_token()? {
            if token.is("begin") {
                let name = self.settings()?.into_iter().next();
                return Ok(Some(name.map(|(name, _)| name).unwrap_or_default()));
            }
        }
        Ok(None)
    }

    /// The name of this block's next command in lower case, or `None` once its `END;` is consumed.
    /// The caller consumes the rest of the command.
    pub fn next_command(&mut self) -> Result<Option<String>> {
        loop {
            let token = self.next_token()?.ok_or_else(|| self.cut_off("the END; of this block"))?;
            if token.is("end") || token.is("endblock") {
                self.next_token()?;
                return Ok(None);
            }
            if !token.is(";") {
                return Ok(Some(token.text.to_ascii_lowercase()));
            }
        }
    }

    pub fn skip_block(&mut self) -> Result<()> {
        while self.next_command()?.is_some() {
            self.rest_of_command()?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_nest_and_quotes_double() {
        let mut lexer = Lexer::new("#NEXUS [a [b;] 'c]\nBegin Trees;\ntree 'it''s;' = [;]('a;',b'c);\nEND;");
        assert_eq!(lexer.next_block().unwrap().as_deref(), Some("trees"));
        assert_eq!(lexer.next_command().unwrap().as_deref(), Some("tree"));
        let name = lexer.next_argument().unwrap().unwrap();
        assert_eq!((&*name.text, name.quoted, name.line), ("it's;", true, 3));
        assert_eq!(lexer.rest_of_command().unwrap(), " = [;]('a;',b'c)");
        assert_eq!(lexer.next_command().unwrap(), None);
        assert_eq!(lexer.next_block().unwrap(), None);
    }
}
