# SDM, with the arguments and result of ape's function.

SDM <- function(...) { # nolint: object_name_linter.
  given <- list(...)
  genes <- seq_len(length(given) %/% 2)
  weights <- given[-genes]
  is_weight <- function(x) is.numeric(x) && length(x) == 1 && is.finite(x) && x > 0
  if (length(genes) == 0 || length(weights) != length(genes) || !all(vapply(weights, is_weight, TRUE))) {
    fail("usage", "SDM takes some matrices, and then a positive sequence length for each")
  }
  triangles <- lapply(given[genes], lower_triangle)
  labels <- unlist(lapply(triangles, `[[`, "labels"), use.names = FALSE)
  labels <- labels[!duplicated(taxon_names(labels))]
  native <- lapply(triangles, function(gene) list(values = gene$values, labels = taxon_names(gene$labels)))
  threads <- getOption("starjoin.threads")
  if (!is.null(threads)) threads <- as.integer(threads)
  combined <- answered(.Call(C_sdm, native, as.double(weights), attend, threads))

  rows <- match(taxon_names(labels), combined$labels)
  in_given_order <- function(cells) {
    structure(matrix(cells, length(rows))[rows, rows, drop = FALSE], dimnames = list(labels, labels))
  }
  list(in_given_order(combined$distances), in_given_order(combined$variances))
}
