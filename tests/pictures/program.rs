//! Runs `starjoin` in a folder of its own.

use std::process::Output;

use tempfile::TempDir;

pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        Self(folder)
    }

    pub fn run(&self, arguments: &str, input: &str) -> Output {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_starjoin"));
        command.current_dir(&self.0).args(arguments.split(' ')).write_stdin(input).output().unwrap()
    }

    /// Standard error, of a run that must end with `status`.
    pub fn messages(&self, arguments: &str, status: i32) -> String {
        let output = self.run(arguments, "");
        let messages = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments}: {messages}");
        messages
    }

    pub fn read(&self, name: &str) -> Option<String> {
        std::fs::read_to_string(self.0.path().join(name)).ok()
    }
}
