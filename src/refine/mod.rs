//! Rearranging a tree to fit the distances better.
