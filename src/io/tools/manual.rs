//! The table of layouts, as the manual has it.

use super::layouts::TOOLS;
use super::tool::{Key, Kind, Pairs, Repeats, Sign};
use crate::io::Values;
use crate::io::names::Qualify;

pub fn layouts_in_markdown() -> String {
    let mut text =
        "| Layout | Known by | Names | Value | Repeated pairs |\n|---|---|---|---|---|\n".to_owned();
    for tool in TOOLS {
        let cells = match &tool.kind {
            Kind::Pairs(pairs) => cells_of(pairs),
            Kind::Table { start } => {
                [&format!("`{start}` first"), "As in a table", "Distance or similarity", ""].map(String::from)
            }
            Kind::Numbers { suffix, values } => {
                [format!("The suffix `{suffix}`"), "The `.id` file".into(), meaning(*values), String::new()]
            }
            Kind::Report(it) => {
                [it.sign.into(), String::new(), format!("{}: {}", it.part, it.values), String::new()]
            }
        };
        text += &format!("| {} | {} |\n", tool.name, cells.join(" | "));
    }
    text
}

fn meaning(values: Values) -> String {
    if values == Values::Auto { "needs `--values`".to_owned() } else { values.to_string() }
}

fn column(key: Key) -> String {
    if key.parse::<usize>().is_ok() {
        format!("column {key}")
    } else {
        format!("`{}`", key.replace('|', "`/`"))
    }
}

fn columns(keys: &[Key]) -> String {
    keys.iter().map(|key| column(key)).collect::<Vec<_>>().join(", ")
}

fn cells_of(pairs: &Pairs) -> [String; 4] {
    let sign = match pairs.sign {
        Sign::Titles([]) => String::new(),
        Sign::Titles(more) => format!("Also {}", columns(more)),
        Sign::Fields(fields) => format!("The kinds of its {} fields", fields.trim_end_matches('+').len()),
    };
    let qualifiers = match pairs.qualifiers {
        None => String::new(),
        Some((Qualify::Prefix, keys)) => format!("; if shared, after {}", columns(&keys)),
        Some((Qualify::Instead, keys)) => format!("; if shared, {}", columns(&keys)),
    };
    let values: Vec<String> =
        pairs.values.iter().map(|(key, it)| format!("{}: {}", column(key), meaning(*it))).collect();
    let repeats = match pairs.repeats {
        Repeats::MustAgree => String::new(),
        Repeats::Best { score, .. } => format!("Highest {}", column(score)),
        Repeats::Mean { weight } => format!("Mean, weighted by {}", column(weight)),
    };
    [sign, columns(&pairs.names) + &qualifiers, values.join("; else "), repeats]
}
