//! Distances and support against outside programs, and the cluster workflow.

#[path = "../common/mod.rs"]
mod common;
mod distances;
mod program;
mod support;
mod workflow;
