//! Matrix files: every shape, every refusal, the writers and the diagnosis.

mod any_bytes;
#[path = "../common/mod.rs"]
mod common;
mod corpus;
mod diagnosis;
mod large;
mod limits;
mod meaning;
mod outside;
mod refusals;
mod round_trip;
mod shapes;
mod support;
