//! The command line's surface, which later releases must keep.

use crate::common;
use crate::common::sandbox::Sandbox;

fn commands(sandbox: &Sandbox) -> Vec<String> {
    let help = sandbox.run("--help").stdout;
    let listed =
        help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names =
        listed.filter(|line| !line.starts_with("   ")).filter_map(|line| line.split_whitespace().next());
    names.filter(|&name| name != "help").map(String::from).collect()
}

/// After a deliberate change, `INSTA_UPDATE=always cargo test --test front surface` renews the snapshot.
#[test]
fn every_command_option_and_default_is_as_recorded() {
    let sandbox = Sandbox::new();
    let page = |command: &str| {
        let help = sandbox.shell(&format!("COLUMNS=100 starjoin {command} -h")).stdout;
        format!("$ starjoin {command} -h\n{help}\n")
    };
    let pages: String =
        std::iter::once(page("")).chain(commands(&sandbox).iter().map(|name| page(name))).collect();
    insta::assert_snapshot!("help", pages);
}

/// The help does not show them.
#[test]
fn other_spellings_of_values_are_taken() {
    let sandbox = Sandbox::new();
    let matrix = |arguments: &str| sandbox.run(&format!("matrix {arguments}")).stdout;
    for (other, usual) in [
        ("--model raw", "--model p"),
        ("--model JC", "--model jc69"),
        ("--model K80", "--model k2p"),
        ("--format a2m", ""),
    ] {
        assert_eq!(
            matrix(&format!("data/fragments.fasta {other}")),
            matrix(&format!("data/fragments.fasta {usual}"))
        );
    }
    for format in ["lower", "tsv", "csv"] {
        matrix(&format!("data/incomplete.phy --to {format} -o written"));
        assert_eq!(matrix(&format!("written --format {format}")), matrix("data/incomplete.phy"));
    }
}

#[test]
fn the_man_page_and_the_completions_cover_every_command() {
    let sandbox = Sandbox::new();
    let (commands, man) = (commands(&sandbox), sandbox.run("man").stdout);
    assert!(commands.len() >= 10, "{commands:?}");
    assert!(commands.iter().all(|name| man.contains(&format!(".SH \"STARJOIN {}\"", name.to_uppercase()))));
    assert!(man.contains("\\-\\-replicate\\-trees"));
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = sandbox.run(&format!("completions {shell}")).stdout;
        assert!(
            commands.iter().all(|name| script.contains(name)) && script.contains("max-memory"),
            "{shell}"
        );
    }
    if common::has_program("bash") {
        let complete = r#"source <(starjoin completions bash); COMP_WORDS=(starjoin tree --boo); COMP_CWORD=2
            _starjoin starjoin --boo tree; echo "${COMPREPLY[@]}""#;
        assert_eq!(sandbox.shell(&format!("bash -c '{complete}'")).stdout, "--bootstrap\n");
    }
}

#[test]
fn without_a_gpu_auto_picks_simd() {
    let devices = Sandbox::new().shell("VK_ICD_FILENAMES=/nonexistent starjoin devices").stdout;
    let best = starjoin::internals::simd::SimdLevel::best().name();
    assert!(devices.contains(&format!("auto: simd ({best})")), "{devices}");
}
