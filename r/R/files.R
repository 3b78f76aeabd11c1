# R's objects as the bytes of files. Each has its taxa's names as the attribute `labels`.

as_file <- function(x) {
  if (is_sequences(x)) {
    alignment_file(x)
  } else if (inherits(x, c("phylo", "multiPhylo"))) {
    # `[[` gives a tree the labels that its set may hold for all.
    trees <- if (inherits(x, "phylo")) list(x) else lapply(seq_along(x), function(place) x[[place]])
    as_bytes(vapply(trees, newick, ""), unlist(lapply(trees, `[[`, "tip.label")))
  } else if (inherits(x, "dist") || is.matrix(x) || is.data.frame(x)) {
    matrix_file(as_square(x))
  } else {
    refuse_class(x)
  }
}

as_bytes <- function(pieces, labels) {
  structure(c(raw(), unlist(lapply(pieces, charToRaw))), labels = labels)
}

# NEXUS, since its quotes can hold any name.
nexus_file <- function(block, dimensions, format, labels, rows) {
  quoted <- paste0("'", gsub("'", "''", taxon_names(labels), fixed = TRUE), "'")
  header <- sprintf(
    "#NEXUS\nBEGIN %s;\nDIMENSIONS NEWTAXA NTAX=%d %s;\nFORMAT %s MISSING=?;\nMATRIX\n",
    block, length(labels), dimensions, format
  )
  as_bytes(c(header, paste0(quoted, " ", rows, "\n"), ";\nEND;\n"), labels)
}

matrix_file <- function(square) {
  row_text <- function(row) paste(ifelse(is.finite(row), sprintf("%.9g", as.double(row)), "?"), collapse = " ")
  nexus_file("DISTANCES", "", "TRIANGLE=BOTH", rownames(square), apply(square, 1, row_text))
}

alignment_file <- function(x) {
  is_dna <- inherits(x, "DNAbin")
  labels <- if (is.matrix(x)) rownames(x) else names(x)
  x <- unclass(x)
  rows <- if (is.matrix(x)) lapply(seq_len(nrow(x)), function(row) x[row, ]) else if (is.list(x)) x else list(x)
  if (length(rows) == 0) fail("input", "there is no sequence")
  if (length(unique(lengths(rows))) > 1) fail("input", "the sequences must be aligned, and so of one length")
  if (is.null(labels)) labels <- as.character(seq_along(rows))
  if (is_dna) {
    codes <- strsplit("acgtrymkswbdhvn-", "")[[1]]
    letter_of <- rep(charToRaw("?"), 256)
    letter_of[as.integer(ape::as.DNAbin(codes)) + 1] <- charToRaw(toupper(paste(codes, collapse = "")))
    rows <- lapply(rows, function(row) letter_of[as.integer(row) + 1])
  }
  format <- paste0("DATATYPE=", if (is_dna) "DNA" else "PROTEIN", " GAP=-")
  nexus_file("DATA", paste0("NCHAR=", length(rows[[1]])), format, labels, vapply(rows, rawToChar, ""))
}
