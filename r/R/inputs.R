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

as_file <- function(x) {
  if (is_sequences(x)) {
    alignment_file(x)
  } else if (inherits(x, c("phylo", "multiPhylo"))) {
    # `[[` gives a tree the labels that its set may hold for all.
    trees <- if (inherits(x, "phylo")) list(x) else lapply(seq_along(x), function(place) x[[place]])
    as_bytes(vapply(trees, newick, ""), unlist(lapply(trees, `[[`, "tip.label")))
  } else if (inherits(x, "dist") || is.matrix(x) || is.data.frame(x)) {
    x <- as_square(x)
    quoted <- in_quotes(rownames(x), '"')
    cells <- rbind(c('""', quoted), cbind(quoted, matrix(sprintf("%.9g", as.double(x)), nrow(x))))
    as_bytes(paste0(apply(cells, 1, paste, collapse = ","), "\n"), rownames(x))
  } else {
    refuse_class(x)
  }
}

as_bytes <- function(pieces, labels) {
  structure(c(raw(), unlist(lapply(pieces, charToRaw))), labels = labels)
}

# NEXUS, since its quotes can hold any name.
alignment_file <- function(x) {
  is_dna <- inherits(x, "DNAbin")
  labels <- if (is.matrix(x)) rownames(x) else names(x)
  x <- unclass(x)
  rows <- if (is.matrix(x)) lapply(seq_len(nrow(x)), function(row) x[row, ]) else if (is.list(x)) x else list(x)
  if (length(unique(lengths(rows))) != 1) fail("input", "the sequences must be aligned, and so of one length")
  if (is.null(labels)) labels <- as.character(seq_along(rows))
  if (is_dna) {
    codes <- c(strsplit("acgtrymkswbdhvn", "")[[1]], "-", "?")
    letter_of <- rep(charToRaw("?"), 256)
    letter_of[as.integer(ape::as.DNAbin(codes)) + 1] <- charToRaw(toupper(paste(codes, collapse = "")))
    rows <- lapply(rows, function(row) letter_of[as.integer(row) + 1])
  }
  header <- sprintf(
    "#NEXUS\nBEGIN DATA;\nDIMENSIONS NTAX=%d NCHAR=%d;\nFORMAT DATATYPE=%s GAP=- MISSING=?;\nMATRIX\n",
    length(rows), length(rows[[1]]), if (is_dna) "DNA" else "PROTEIN"
  )
  as_bytes(c(header, paste0(in_quotes(labels, "'"), " ", vapply(rows, rawToChar, ""), "\n"), ";\nEND;\n"), labels)
}
