//! Reading and writing Newick.
