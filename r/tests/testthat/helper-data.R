# Noisy path lengths of a random tree, with a share deleted.
noisy <- function(taxa, seed, missing = 0) {
  set.seed(seed)
  distances <- as.dist(ape::cophenetic.phylo(ape::rtree(taxa)))
  distances[] <- distances * stats::runif(length(distances), 0.8, 1.2)
  distances[sample(length(distances), missing * length(distances))] <- NA
  distances
}

woodmouse <- local(get(utils::data("woodmouse", package = "ape", envir = environment())))

awkward <- c(
  "'O''Brien:12'", "O'Brien:12", "two words", "'=a_b", "(x, y);[z]", "say \"no\"", "B\u00e4r", "\u732b", "NA"
)

expect_same_splits <- function(ours, theirs) {
  testthat::expect_equal(as.vector(ape::dist.topo(ape::unroot(ours), ape::unroot(theirs))), 0)
}

expect_same_paths <- function(ours, theirs) {
  paths <- ape::cophenetic.phylo(theirs)
  testthat::expect_equal(ape::cophenetic.phylo(ours)[rownames(paths), colnames(paths)], paths, tolerance = 1e-5)
}
