# The shapes in which R holds distances.

# A numeric matrix whose columns are in the order of its rows, with names for both.
as_square <- function(x) {
  if (!is.null(x)) x <- as.matrix(x)
  if (!is.numeric(x)) fail("input", "distances must be numbers", if (is.character(x)) "; for letters use as.DNAbin")
  if (nrow(x) != ncol(x)) fail("input", "a matrix of distances must be square, not ", nrow(x), " by ", ncol(x))
  labels <- Find(Negate(is.null), c(dimnames(x), list(as.character(seq_len(nrow(x))))))
  columns <- column_order(x, labels)
  if (is.unsorted(columns)) x <- x[, columns]
  dimnames(x) <- list(labels, labels)
  x
}

# The column of each row.
column_order <- function(x, rows) {
  places <- seq_along(rows)
  columns <- colnames(x)
  if (is.null(columns) || identical(rows, columns)) return(places)
  has_even_diagonal <- function(order) length(unique(stats::na.omit(x[cbind(places, order)]))) <= 1
  # read.csv makes a syntactic name of each column's.
  for (spelling in list(rows, make.names(rows, unique = TRUE))) {
    found <- match(spelling, columns)
    if (setequal(found, places)) {
      # Rows that are named by numbers also match columns that are merely numbered, so two signs of three must agree.
      signs <- c(identical(spelling, rows), has_even_diagonal(found), !has_even_diagonal(places))
      return(if (sum(signs) >= 2) found else places)
    }
  }
  # read.table and data.frame number the columns that have no names.
  if (!all(grepl("^[VX]?[0-9]+$", columns))) {
    warn("the rows and the columns have different names; the columns are taken to be in the order of the rows")
  }
  places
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
