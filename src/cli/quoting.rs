//! The command, as the HTML page quotes it.

use std::ffi::OsStr;

/// A program's arguments as a line for a POSIX shell. The first, its own path, becomes `starjoin`.
pub fn command_line(arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> String {
    let mut line = String::from("starjoin");
    for argument in arguments.into_iter().skip(1) {
        let word = argument.as_ref().to_string_lossy();
        let plain = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./:,=+@%".contains(c));
        line += &if plain { format!(" {word}") } else { format!(" '{}'", word.replace('\'', r"'\''")) };
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arguments_are_quoted_for_a_shell() {
        let line = command_line(["/bin/sj", "tree", "my data.phy", "--outgroup=it's", "", "$x"]);
        assert_eq!(line, r"starjoin tree 'my data.phy' '--outgroup=it'\''s' '' '$x'");
    }
}
