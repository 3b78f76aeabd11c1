# From what a caller holds to a source for the native code. Its `given` are the taxa's names as R has them.

as_source <- function(x) {
  if (is.character(x) && !is.matrix(x)) {
    if (anyNA(x)) fail("usage", "a path is NA")
    list(kind = "paths", paths = as_utf8(path.expand(x)))
  } else if (inherits(x, "dist")) {
    triangle <- lower_triangle(x)
    list(kind = "condensed", values = triangle$values, labels = taxon_names(triangle$labels), given = triangle$labels)
  } else if (is_sequences(x) || inherits(x, c("phylo", "multiPhylo"))) {
    as_contents(list(x = x))
  } else if (is.matrix(x) || is.data.frame(x)) {
    x <- as_square(x)
    list(kind = "square", values = as.double(t(x)), labels = taxon_names(rownames(x)), given = rownames(x))
  } else if (is.list(x) && !is.object(x)) {
    as_contents(x)
  } else {
    refuse_class(x)
  }
}

refuse_class <- function(x) {
  fail(
    "usage", "starjoin takes paths, a dist, a matrix, a DNAbin, an AAbin, a multiPhylo or a list of genes, not a ",
    class(x)[1]
  )
}

is_sequences <- function(x) inherits(x, c("DNAbin", "AAbin"))

# Each object becomes a file in memory, and so is read by the command line's rules.
as_contents <- function(objects) {
  called <- paste("gene", seq_along(objects))
  named <- which(nzchar(names(objects), keepNA = TRUE))
  called[named] <- names(objects)[named]
  files <- lapply(objects, as_file)
  given <- unique(unlist(lapply(files, attr, "labels")))
  list(kind = "contents", names = as_utf8(called), files = files, given = given)
}
