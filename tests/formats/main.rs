//! Matrix files: every shape, every refusal, the writers and the diagnosis.

#[path = "../common/mod.rs"]
mod common;
mod corpus;
mod support;
