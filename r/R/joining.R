# Neighbour joining, with the arguments and results of ape's functions.

# nolint start: object_name_linter.
njs <- function(X, fs = 15) join(lower_triangle(X), "nj", fs)

bionjs <- function(X, fs = 15) join(lower_triangle(X), "bionj", fs)

mvrs <- function(X, V, fs = 15) {
  distances <- lower_triangle(X)
  join(distances, "mvr", fs, variances_for(distances, V))
}

nj <- function(X) {
  distances <- lower_triangle(X)
  # Adding the same to every distance lengthens each tip's branch by half of it, and changes nothing else.
  shift <- -min(0, distances$values[is.finite(distances$values)])
  if (shift > 0) distances$values <- distances$values + shift
  tree <- join(distances, "nj")
  tree$edge.length <- tree$edge.length - shift / 2 * (tree$edge[, 2] <= length(tree$tip.label))
  tree
}

bionj <- function(X) {
  distances <- lower_triangle(X)
  negative <- which(distances$values < 0)
  if (length(negative) > 0) {
    warn("negative distances are taken as 0 (", length(negative), " in all); if they stand for missing, use bionjs")
    distances$values[negative] <- 0
  }
  join(distances, "bionj")
}
# nolint end

# Matched by name where both have the same names, and otherwise by place. 1, 2, 3 and so on are no names.
variances_for <- function(distances, variances) {
  labels <- distances$labels
  if (is.numeric(variances) && is.null(dim(variances)) && !inherits(variances, "dist")) {
    values <- as.double(variances)
  } else {
    given <- lower_triangle(variances)
    rows <- match(labels, given$labels)
    is_named <- !identical(given$labels, as.character(seq_along(labels)))
    is_shuffled <- is_named && setequal(rows, seq_along(given$labels)) && is.unsorted(rows)
    values <- if (is_shuffled) lower_triangle(as_square(variances)[rows, rows])$values else given$values
  }
  if (length(values) != length(distances$values)) fail("input", "V must have a variance for each distance in X")
  values
}

join <- function(distances, method, candidates = 15, variances = NULL) {
  count <- length(distances$labels)
  if (count < 3) fail("input", "a tree needs at least 3 taxa, not ", count)
  if (!is.numeric(candidates) || !isTRUE(candidates >= 1)) fail("usage", "fs must be a number from 1")
  # The engine settles ties by name. With its row before each name, they go by row instead: boot.phylo shuffles the
  # rows so that ties get no support. It also lets labels repeat, as ape does.
  by_row <- paste0(formatC(seq_len(count), width = nchar(count), flag = "0"), ": ", as_utf8(distances$labels))
  as_dist <- function(values) if (!is.null(values)) list(kind = "dist", values = values, labels = by_row)
  flags <- as_flags(list(
    method = method, candidates = if (candidates < count^2) trunc(candidates) else "max", negative_lengths = "keep"
  ))
  built <- .Call(C_build_trees, as_dist(distances$values), flags, attend, as_dist(variances))
  # That message ends in an option that these functions lack.
  if (identical(built$failure, "disconnected")) built$message <- paste0(built$message, ", with starjoin()")
  tree <- phylo_from_nodes(answered(built)$trees[[1]], by_row)
  tree$tip.label <- distances$labels
  tree
}
