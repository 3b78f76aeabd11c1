//! The `FORMAT` command of a `DISTANCES` block.

use super::Lexer;
use crate::error::{Error, Result};
use crate::io::builder::Layout;
use crate::io::text::Numbers;
use crate::wording::excerpt;

pub struct Style {
    triangle: String,
    pub has_diagonal: bool,
    pub has_labels: bool,
    pub is_interleaved: bool,
    pub numbers: Numbers,
}

impl Style {
    /// What holds where the block says nothing.
    pub fn new(numbers: Numbers) -> Self {
        Self {
            triangle: "lower".to_owned(),
            has_diagonal: true,
            has_labels: true,
            is_interleaved: false,
            numbers,
        }
    }

    pub fn read(&mut self, lexer: &mut Lexer<'_>) -> Result<()> {
        for (key, value) in lexer.settings()? {
            let word = value.as_deref().unwrap_or("yes").to_ascii_lowercase();
            let is_on = !key.starts_with("no") && word != "no" && word != "false";
            match key.strip_prefix("no").unwrap_or(&key) {
                "triangle" => self.triangle = word,
                "diagonal" => self.has_diagonal = is_on,
                "labels" => self.has_labels = is_on,
                "interleave" | "interleaved" => self.is_interleaved = is_on,
                "missing" => self.numbers.add_missing(&value.unwrap_or_default()),
                _ => {}
            }
        }
        Ok(())
    }

    pub fn layout(&self) -> Result<Layout> {
        Ok(match (self.triangle.as_str(), self.has_diagonal) {
            ("both", _) => Layout::Square,
            ("lower", true) => Layout::LowerWithDiagonal,
            ("lower", false) => Layout::Lower,
            ("upper", true) => Layout::UpperWithDiagonal,
            ("upper", false) => Layout::Upper,
            (other, _) => {
                return Err(Error::input(format!(
                    "TRIANGLE must be LOWER, UPPER or BOTH, not '{}'",
                    excerpt(other)
                )));
            }
        })
    }
}
