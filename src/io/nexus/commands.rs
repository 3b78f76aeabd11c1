//! The commands that are not obeyed.

use crate::context::Context;

/// Warns of a command that would have PAUP* or MrBayes see other data than we do.
pub fn warn_if_disobeyed(command: &str, arguments: &str, file: &str, line: u64, ctx: &Context) {
    // Editors write a default weight of 1 for all sites.
    let has_other_weights = || {
        let mut labels = arguments
            .split(':')
            .rev()
            .skip(1)
            .filter_map(|part| part.split([' ', '=', ',', '\n', '\t']).rfind(|it| !it.is_empty()));
        !arguments.contains(':') || labels.any(|weight| weight.parse() != Ok(1.0_f32))
    };
    let kept = match command {
        "delete" => "all taxa are kept",
        "exclude" => "all sites are kept; an EXSET with a * before its name leaves them out",
        "assume" if ["exset", "wtset"].iter().any(|set| arguments.to_ascii_lowercase().contains(set)) => {
            "only an EXSET with a * before its name counts"
        }
        "wtset" if arguments.trim_start().starts_with('*') && has_other_weights() => {
            "all sites weigh the same"
        }
        "weights" | "wts" if has_other_weights() => "all sites weigh the same",
        "include" | "undelete" | "restore" if arguments.to_ascii_lowercase().contains("only") => {
            "it leaves nothing out"
        }
        _ => return,
    };
    ctx.warn(format!("{file}, line {line}: {} is not obeyed; {kept}", command.to_ascii_uppercase()));
}
