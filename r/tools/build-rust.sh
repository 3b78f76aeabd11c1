#!/bin/sh
# Builds libstarjoin_r.a in src/, and lists the system's libraries that it needs.
#
# src/engine holds links to the engine's files, which `R CMD build` replaces by copies. Either way they are laid out
# here as in the repository, so that its lock file holds. That command drops any folder named `check`.
set -eu

PATH="$PATH:$HOME/.cargo/bin"
if ! command -v cargo >/dev/null; then
    echo "starjoin needs Rust 1.95 or later to install, and cargo was not found; see https://rustup.rs" >&2
    exit 1
fi

workspace=$(mktemp -d)
trap 'rm -rf "$workspace"' EXIT
mkdir -p "$workspace/r/src"
cp -RLp engine/src engine/data engine/Cargo.lock "$workspace"
cp -R rust "$workspace/r/src"
sed 's|^members = .*|members = ["r/src/rust"]|' engine/workspace.toml >"$workspace/Cargo.toml"

target="${CARGO_TARGET_DIR:-$workspace/target}"
cargo rustc --release --manifest-path "$workspace/r/src/rust/Cargo.toml" --target-dir "$target" \
    -- --print "native-static-libs=$PWD/native-libraries"
cp "$target/release/libstarjoin_r.a" .
