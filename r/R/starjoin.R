# `starjoin tree`, for R's objects too.

starjoin <- function(x, method = "auto", ..., variances = NULL, backbone = NULL, quiet = FALSE) {
  if (inherits(backbone, "phylo")) {
    file <- tempfile("backbone", fileext = ".nwk")
    on.exit(unlink(file))
    writeBin(charToRaw(newick(backbone)), file)
    backbone <- file
  }
  data <- as_source(x)
  options <- list(method = method, backbone = backbone, ...)
  if (data$kind != "paths" && !is.null(options[["names"]])) {
    fail("usage", "names applies to a file; give an R object its own labels")
  }
  flags <- as_flags(with_seed(options))
  built <- answered(.Call(C_build_trees, data, flags, attend, if (!is.null(variances)) as_source(variances)))
  if (!quiet) for (note in built$report$notes) message(note)

  trees <- lapply(built$trees, phylo_from_nodes, as.character(data$given))
  result <- if (length(trees) == 1) trees[[1]] else structure(trees, class = "multiPhylo")
  structure(result, report = built$report)
}

# So that set.seed repeats a bootstrap. Shards must be given one seed, and a resumed file has its own.
with_seed <- function(options) {
  is_given <- function(name) !is.null(options[[name]]) && !isFALSE(options[[name]])
  draws <- is_given("bootstrap") && !identical(options[["bootstrap"]], "given")
  if (draws && !any(vapply(c("seed", "shard", "resume"), is_given, TRUE))) {
    options$seed <- sample.int(.Machine$integer.max, 1)
  }
  options
}
