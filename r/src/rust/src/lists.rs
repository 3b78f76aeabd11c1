//! Reading and making R's lists.
//!
//! R may collect any `Sexp` that no list holds at its next allocation. So a list is made first, and then each item,
//! which goes into it at once.

use savvy::{ListSexp, OwnedListSexp, Sexp, StringSexp, savvy_err};
use serde_json::Value;

pub fn field<T: TryFrom<Sexp, Error = savvy::Error>>(list: &ListSexp, name: &str) -> savvy::Result<T> {
    list.get(name).ok_or_else(|| savvy_err!("the list lacks '{name}'"))?.try_into()
}

pub fn strings(list: &ListSexp, name: &str) -> savvy::Result<Vec<String>> {
    Ok(field::<StringSexp>(list, name)?.iter().map(String::from).collect())
}

/// R's strings cannot hold one, and a file's names may.
pub fn without_nul(text: &str) -> String {
    text.replace('\0', "\u{fffd}")
}

pub fn list<T>(items: &[T], convert: impl Fn(&T) -> savvy::Result<Sexp>) -> savvy::Result<Sexp> {
    let mut list = OwnedListSexp::new(items.len(), false)?;
    for (place, item) in items.iter().enumerate() {
        list.set_value(place, convert(item)?)?;
    }
    list.into()
}

type Maker<'a> = &'a dyn Fn() -> savvy::Result<Sexp>;

pub fn named<const N: usize>(fields: [(&str, Maker<'_>); N]) -> savvy::Result<Sexp> {
    with_names(fields.into_iter(), |make| make())
}

fn with_names<'a, T>(
    fields: impl ExactSizeIterator<Item = (&'a str, T)>,
    convert: impl Fn(T) -> savvy::Result<Sexp>,
) -> savvy::Result<Sexp> {
    let mut list = OwnedListSexp::new(fields.len(), true)?;
    for (place, (name, item)) in fields.enumerate() {
        list.set_value(place, convert(item)?)?;
        list.set_name(place, name)?;
    }
    list.into()
}

/// An array of strings becomes a vector, and any other a list.
pub fn from_json(value: &Value) -> savvy::Result<Sexp> {
    match value {
        Value::Null => ().try_into(),
        Value::Bool(value) => (*value).try_into(),
        Value::Number(number) => match number.as_u64() {
            // A seed must come back whole.
            Some(whole) if whole >> f64::MANTISSA_DIGITS > 0 => whole.to_string().try_into(),
            _ => number.as_f64().unwrap_or(f64::NAN).try_into(),
        },
        Value::String(text) => without_nul(text).try_into(),
        Value::Array(items) => {
            match items.iter().map(|item| item.as_str().map(without_nul)).collect::<Option<Vec<_>>>() {
                Some(texts) => texts.try_into(),
                None => list(items, from_json),
            }
        }
        Value::Object(fields) => {
            with_names(fields.iter().map(|(name, item)| (name.as_str(), item)), from_json)
        }
    }
}
