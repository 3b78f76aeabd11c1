//! The README and the manual: their commands, what they show of the results, and their links.

use std::fs;
use std::path::{Path, PathBuf};

use crate::common::sandbox::{REPOSITORY, Sandbox};

fn pages() -> Vec<PathBuf> {
    let folders = ["docs", ""].map(|folder| Path::new(REPOSITORY).join(folder).read_dir().unwrap());
    let files = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    files.filter(|file| file.extension().is_some_and(|ending| ending == "md")).collect()
}

/// Each line of a page, with the language of the block that it is in.
fn lines(page: &str) -> impl Iterator<Item = (Option<&str>, &str)> {
    let mut block = None;
    page.lines().filter_map(move |line| match line.trim().strip_prefix("```") {
        Some(language) => {
            block = block.is_none().then_some(language);
            None
        }
        None => Some((block, line)),
    })
}

/// A `starjoin` line, or a `cargo run` line as a call of the built program.
fn command(line: &str) -> Option<String> {
    if line.starts_with("cargo run") && !line.contains("--example") {
        let (_, arguments) = line.split_once(" -- ").expect("`cargo run` needs ` -- ` before its arguments");
        return Some(format!("starjoin {arguments}"));
    }
    line.starts_with("starjoin ").then(|| line.to_owned())
}

fn links(line: &str) -> impl Iterator<Item = &str> {
    line.split("](").skip(1).filter_map(|rest| rest.split(')').next())
}

/// An `output` block quotes the commands just above it, and a picture in `pictures/` is the file that they drew.
#[test]
fn every_command_shown_works_and_gives_what_is_shown() {
    let (mut ran, mut quoted, mut drawn) = (0, 0, 0);
    for page in pages() {
        let (sandbox, text) = (Sandbox::new(), fs::read_to_string(&page).unwrap().replace("\\\n", " "));
        let (mut printed, mut last_block) = (String::new(), None);
        for (block, line) in lines(&text) {
            if block == Some("sh") && last_block != block {
                printed.clear();
            }
            last_block = block;
            if let Some(command) = command(line.trim()).filter(|_| block == Some("sh")) {
                let finished = sandbox.shell(&command);
                // The status of a pipe is only that of its last command.
                // Mesa's driver complains of XDG_RUNTIME_DIR outside a desktop, and works all the same.
                let is_error = |line: &str| line.starts_with("error:") && !line.contains("XDG_RUNTIME_DIR");
                let works = finished.status == Some(0) && !finished.stderr.lines().any(is_error);
                assert!(works, "{page:?}: {command}\n{}", finished.stderr);
                printed += &(finished.stdout + &finished.stderr);
                ran += 1;
            } else if block == Some("output") {
                assert!(printed.contains(line), "{page:?} shows {line:?}, which is not in\n{printed}");
                quoted += 1;
            }
            for link in links(line).filter(|link| link.starts_with("pictures/") && link.ends_with(".svg")) {
                let shown = fs::read_to_string(page.with_file_name(link)).unwrap();
                assert!(shown == sandbox.read(&link["pictures/".len()..]), "{page:?}: draw {link} again");
                drawn += 1;
            }
        }
    }
    assert!(ran >= 30 && quoted >= 10 && drawn >= 3, "{ran} commands, {quoted} lines and {drawn} pictures");
}

#[test]
fn every_link_leads_to_a_file_and_its_heading() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|letter: char| !letter.is_alphanumeric() && letter != '-', "")
    };
    let mut followed = 0;
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose = lines(&text).filter(|(block, _)| block.is_none());
        for link in prose.flat_map(|(_, line)| links(line)).filter(|link| !link.starts_with("http")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            let has_heading =
                |text: String| text.lines().any(|it| it.starts_with('#') && anchor(it) == heading);
            let leads =
                target.exists() && (heading.is_empty() || has_heading(fs::read_to_string(target).unwrap()));
            assert!(leads, "{page:?} links to {link}");
            followed += 1;
        }
    }
    assert!(followed > 100, "only {followed} links were found");
}

#[test]
fn the_examples_are_all_of_data_and_replace_nothing() {
    let sandbox = Sandbox::new();
    sandbox.run("examples new/copy");
    assert_eq!(sandbox.shell("diff -r data new/copy").stdout, "Only in data: README.md\n");
    sandbox.write("new/copy/incomplete.phy", "mine");
    sandbox.refuse(2, "examples new/copy").says("incomplete.phy");
    assert_eq!(sandbox.read("new/copy/incomplete.phy"), "mine");
}

#[test]
fn the_packages_have_one_version() {
    let version = env!("CARGO_PKG_VERSION");
    assert!(include_str!("../../r/DESCRIPTION").contains(&format!("\nVersion: {version}\n")));
    assert!(include_str!("../../CITATION.cff").contains(&format!("\nversion: {version}\n")));
}
