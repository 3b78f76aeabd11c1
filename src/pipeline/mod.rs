//! From input to matrix to tree to support.
