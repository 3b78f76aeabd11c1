//! What the known distances say about the branches of a tree.
