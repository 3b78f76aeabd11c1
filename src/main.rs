//! The `starjoin` command.

fn main() -> std::process::ExitCode {
    starjoin::run_command_line(std::env::args_os()).into()
}
