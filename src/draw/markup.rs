//! Users' text and numbers, made fit for XML and HTML.

use std::fmt::{self, Write};

/// Text with its markup escaped. Characters that XML forbids, or that would not show, get a stand-in.
pub struct Text<'a>(pub &'a str);

impl fmt::Display for Text<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '"' => out.write_str("&quot;"),
            _ => out.write_char(visible(character)),
        })
    }
}

pub fn visible(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\0'..' ' => char::from_u32(CONTROL_PICTURES + u32::from(character)).unwrap_or('?'),
        '\u{7f}'..='\u{9f}' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// A coordinate, to a hundredth of a pixel.
pub struct Px(pub f64);

impl fmt::Display for Px {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero turns -0 into 0.
        write!(out, "{}", (self.0 * 100.0).round() / 100.0 + 0.0)
    }
}

/// The nearest number with `digits` significant digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// With an exponent only where plain digits would run long.
pub fn number(value: f64) -> String {
    if value == 0.0 || (1e-5..1e7).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_and_forbidden_characters_are_replaced() {
        assert_eq!(Text("<a \"&\">\0\n\u{ffff}é").to_string(), "&lt;a &quot;&amp;&quot;&gt;␀␊\u{fffd}é");
    }

    #[test]
    fn numbers_are_short() {
        assert_eq!([Px(-0.001), Px(1.0 / 3.0), Px(16.0)].map(|px| px.to_string()), ["0", "0.33", "16"]);
        assert_eq!([0.012_345, 2e-9, 0.0].map(|value| number(rounded(value, 3))), ["0.0123", "2e-9", "0"]);
    }
}
