//! The commands that the README and the manual show.

use std::path::{Path, PathBuf};

use crate::common::sandbox::{REPOSITORY, Sandbox};

/// The `starjoin` and `cargo run` lines of a page's `sh` blocks, the latter as calls of the built program.
fn commands(page: &str) -> Vec<String> {
    let (mut commands, mut in_block) = (Vec::new(), false);
    for line in page.replace("\\\n", " ").lines().map(str::trim) {
        if line.starts_with("```") {
            in_block = line == "```sh";
        } else if in_block && line.starts_with("starjoin ") {
            commands.push(line.to_owned());
        } else if in_block && line.starts_with("cargo run") && !line.contains("--example") {
            let (_, arguments) =
                line.split_once(" -- ").expect("`cargo run` needs ` -- ` before its arguments");
            commands.push(format!("starjoin {arguments}"));
        }
    }
    commands
}

#[test]
fn every_command_shown_works() {
    let root = Path::new(REPOSITORY);
    let docs = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages: Vec<PathBuf> =
        docs.chain(root.read_dir().unwrap().map(|entry| entry.unwrap().path())).collect();
    let (mut ran, mut failures) = (0, Vec::new());
    for page in pages.iter().filter(|page| page.extension().is_some_and(|ending| ending == "md")) {
        let sandbox = Sandbox::new();
        for command in commands(&std::fs::read_to_string(page).unwrap()) {
            let finished = sandbox.shell(&command);
            // The status of a pipe is only that of its last command.
            // Mesa's driver complains of XDG_RUNTIME_DIR outside a desktop, and works all the same.
            let is_error = |line: &str| line.starts_with("error:") && !line.contains("XDG_RUNTIME_DIR");
            if finished.status != Some(0) || finished.stderr.lines().any(is_error) {
                failures.push(format!("{}: {command}\n{}", page.display(), finished.stderr));
            }
            ran += 1;
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(ran >= 10, "only {ran} commands were found");
}
