# The shapes in which R holds distances.

# A numeric matrix whose columns are in the order of its rows, with names for both.
as_square <- function(x) {
  x <- as.matrix(x)
  if (!is.numeric(x)) fail("input", "distances must be numbers; for sequences use ape::as.DNAbin")
  if (nrow(x) != ncol(x)) fail("input", "a matrix of distances must be square, not ", nrow(x), " by ", ncol(x))
  labels <- Find(Negate(is.null), c(dimnames(x), list(as.character(seq_len(nrow(x))))))
  if (!identical(labels, colnames(x)) && !anyDuplicated(labels) && setequal(labels, colnames(x))) {
    x <- x[, match(labels, colnames(x)), drop = FALSE]
  }
  dimnames(x) <- list(labels, labels)
  x
}

# The values and labels of a `dist`, or of a matrix's lower triangle.
lower_triangle <- function(x) {
  if (!inherits(x, "dist")) x <- as.dist(as_square(x))
  size <- attr(x, "Size")
  labels <- as.character(if (is.null(attr(x, "Labels"))) seq_len(size) else attr(x, "Labels"))
  if (!is.numeric(x) || length(x) != choose(size, 2) || length(labels) != size) {
    fail("input", "this dist object's values or labels do not fit its size")
  }
  list(values = if (is.double(x)) unclass(x) else as.double(x), labels = labels)
}
