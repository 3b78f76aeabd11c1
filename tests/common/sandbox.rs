//! Running the command in a folder of its own.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use starjoin::Tree;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_starjoin");
pub const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");

/// A temporary folder with a copy of `data/`.
pub struct Sandbox(tempfile::TempDir);

pub struct Finished {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    pub fn trees(&self) -> Vec<Tree> {
        self.stdout.lines().map(|line| Tree::from_newick(line).unwrap()).collect()
    }

    pub fn tree(&self) -> Tree {
        Tree::from_newick(&self.stdout).unwrap()
    }

    pub fn leaf_counts(&self) -> Vec<usize> {
        self.trees().iter().map(|tree| tree.leaf_names().len()).collect()
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        assert!(self.stderr.contains(words), "no {words:?} in {:?}", self.stderr);
        self
    }
}

impl Sandbox {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        copy(&Path::new(REPOSITORY).join("data"), &folder.path().join("data"));
        Self(folder)
    }

    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self::new();
        for (name, text) in files {
            sandbox.write(name, text);
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn files(&self) -> Vec<PathBuf> {
        let mut files: Vec<PathBuf> =
            self.0.path().read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
        files.sort();
        files
    }

    /// Runs a line of `sh`, with the program first on the PATH and the corpus in `$CORPUS`.
    pub fn shell(&self, line: &str) -> Finished {
        let others = std::env::var_os("PATH").unwrap_or_default();
        let path =
            Path::new(PROGRAM).parent().map(Path::to_owned).into_iter().chain(std::env::split_paths(&others));
        let corpus = std::env::var_os("STARJOIN_CORPUS").and_then(|folder| std::path::absolute(folder).ok());
        let output = Command::new("sh")
            .args(["-c", line])
            .current_dir(self.0.path())
            .env("PATH", std::env::join_paths(path).unwrap())
            .env("CORPUS", corpus.unwrap_or_default())
            .output()
            .unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Finished { status: output.status.code(), stdout, stderr }
    }

    /// Runs `starjoin` with these arguments, which must succeed.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> Finished {
        let finished = self.shell(&format!("starjoin {arguments}"));
        assert_eq!(finished.status, Some(0), "starjoin {arguments}\n{}", finished.stderr);
        finished
    }

    /// Runs `starjoin` with arguments that it must refuse with `status`, leaving no output at all.
    #[track_caller]
    pub fn refuse(&self, status: i32, arguments: &str) -> Finished {
        let before = self.files();
        let finished = self.shell(&format!("starjoin {arguments}"));
        assert_eq!(finished.status, Some(status), "starjoin {arguments}\n{}", finished.stderr);
        assert_eq!((finished.stdout.as_str(), self.files()), ("", before), "starjoin {arguments}");
        finished
    }

    /// The Robinson-Foulds distance between the trees in two files.
    #[track_caller]
    pub fn rf(&self, first: &str, second: &str) -> f64 {
        let row = self.run(&format!("compare {first} {second} --json")).json();
        assert_eq!(row["dropped_leaves"], 0);
        row["rf"].as_f64().unwrap()
    }
}

fn copy(from: &Path, to: &Path) {
    std::fs::create_dir(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy(&entry.path(), &to.join(entry.file_name()));
        } else {
            std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

/// The path lengths of ((a:1,b:2):2,(c:3,d:1):1,e:9).
pub const ADDITIVE: &str = "5\na 0 3 7 5 12\nb 3 0 8 6 13\nc 7 8 0 4 13\nd 5 6 4 0 11\ne 12 13 13 11 0\n";

/// Groups of three and of two.
pub const APART: &str = "5\na\nb 2\nc 3 3\nx NA NA NA\ny NA NA NA 4\n";
