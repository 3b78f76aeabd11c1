# Times the installed R package beside ape, in one session. The real data need STARJOIN_CORPUS.

# The seconds of one call: the mean of as many as fill a second.
seconds <- function(call) {
  start <- Sys.time()
  calls <- 0
  repeat {
    result <- call()
    calls <- calls + 1
    elapsed <- as.double(Sys.time() - start, units = "secs")
    if (elapsed >= 1) return(list(each = elapsed / calls, result = result))
  }
}

compare <- function(data, name, ...) {
  theirs <- seconds(function() getExportedValue("ape", name)(...))
  ours <- seconds(function() getExportedValue("starjoin", name)(...))
  apart <- ape::dist.topo(ours$result, theirs$result)
  cat(sprintf(
    "| %s | `%s` | %.3g | %.3g | %.0f | %d |\n", data, name, theirs$each, ours$each, theirs$each / ours$each, apart
  ))
}

simulated <- function(taxa, missing) {
  set.seed(1)
  distances <- as.dist(ape::cophenetic.phylo(ape::rtree(taxa)))
  distances[] <- distances * runif(length(distances), 0.8, 1.2)
  replace(distances, sample(length(distances), missing * length(distances)), NA)
}

joined_genes <- function(folder) {
  genes <- lapply(list.files(folder, full.names = TRUE), ape::read.dna, format = "sequential")
  distances <- ape::dist.dna(do.call(cbind, genes), "K80", pairwise.deletion = TRUE)
  replace(distances, !is.finite(distances), NA)
}

invisible(lapply(c("ape", "starjoin"), loadNamespace))
cat("| Distances | Function | ape, s | starjoin, s | Times as fast | Splits that differ |\n|---|---|---|---|---|---|\n")
gappy <- simulated(300, 0.1)
compare("300 taxa, 10% missing", "njs", gappy)
compare("300 taxa, 10% missing", "bionjs", gappy)
compare("300 taxa, 10% missing", "mvrs", gappy, gappy^2)
complete <- simulated(2000, 0)
compare("2,000 taxa, complete", "nj", complete)
compare("2,000 taxa, complete", "bionj", complete)

corpus <- Sys.getenv("STARJOIN_CORPUS")
if (nzchar(corpus)) {
  real <- joined_genes(file.path(corpus, "multigene", "d404"))
  compare(sprintf("`d404`, %.0f%% missing", 100 * mean(is.na(real))), "bionjs", real)
} else {
  cat("Skipped: the real data, as STARJOIN_CORPUS is not set.\n")
}
