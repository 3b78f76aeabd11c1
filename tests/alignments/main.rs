//! Distances and support against outside programs, and the cluster workflow.

#[path = "../common/mod.rs"]
mod common;
mod data;
mod distances;

mod support;
mod workflow;
