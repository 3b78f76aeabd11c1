//! The words and numbers that flags take.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::choice::{self, Choice};

/// Goes with `ignore_case = true`.
pub fn one_of<T: Choice + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let values = T::ENTRIES.iter().map(|entry| {
        PossibleValue::new(entry.name).aliases(entry.aliases).help(entry.help.trim().trim_end_matches('.'))
    });
    PossibleValuesParser::new(values).try_map(|word| choice::parse(&word))
}

pub fn count(text: &str) -> Result<usize, String> {
    text.parse().ok().filter(|&count| count > 0).ok_or_else(|| "expected a whole number from 1".into())
}

/// A count, or `word` for no bound.
pub fn count_or(word: &'static str) -> impl Fn(&str) -> Result<usize, String> + Clone {
    move |text| {
        if text.eq_ignore_ascii_case(word) {
            return Ok(usize::MAX);
        }
        count(text).map_err(|expected| format!("{expected}, or '{word}'"))
    }
}

/// K, M, G and T are powers of 1000, as sizes are printed; with an `i` they are powers of 1024.
pub fn size(text: &str) -> Result<u64, String> {
    let text = text.to_ascii_lowercase();
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let unit = unit.strip_suffix('b').unwrap_or(unit);
    let (prefix, base) = unit.strip_suffix('i').map_or((unit, 1000.0_f64), |prefix| (prefix, 1024.0));
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == prefix);
    let bytes =
        number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * base.powi(power as i32));
    bytes
        .filter(|&bytes| bytes >= 1.0)
        .map(|bytes| bytes as u64)
        .ok_or_else(|| "expected a size such as 500M, 8G or 8GiB".into())
}

#[cfg(test)]
mod tests {
    use super::size;

    #[test]
    fn sizes_take_decimal_and_binary_units() {
        for (text, bytes) in [
            ("123", 123),
            ("1.5 GB", 1_500_000_000),
            ("500m", 500_000_000),
            ("2GiB", 2 << 30),
            ("1e9", 1_000_000_000),
        ] {
            assert_eq!(size(text), Ok(bytes));
        }
        for text in ["", "G", "0", "-1G", "8X", "nan", "1é"] {
            assert!(size(text).is_err(), "{text}");
        }
    }
}
