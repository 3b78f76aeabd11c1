# `starjoin tree`, for R's objects too.

starjoin <- function(x, method = "auto", ..., variances = NULL, backbone = NULL, quiet = FALSE) {
  if (inherits(backbone, "phylo")) {
    file <- tempfile("backbone", fileext = ".nwk")
    on.exit(unlink(file))
    writeBin(charToRaw(newick(backbone)), file)
    backbone <- file
  }
  data <- as_source(x)
  flags <- as_flags(list(method = method, backbone = backbone, ...))
  built <- answered(.Call(C_build_trees, data, flags, attend, if (!is.null(variances)) as_source(variances)))
  if (!quiet) for (note in built$report$notes) message(note)

  trees <- lapply(built$trees, phylo_from_nodes, as.character(data$given))
  result <- if (length(trees) == 1) trees[[1]] else structure(trees, class = "multiPhylo")
  structure(result, report = built$report)
}
