test_that("the arguments are ape's", {
  for (name in c("njs", "bionjs", "mvrs", "nj", "bionj", "SDM")) {
    expect_identical(formals(getExportedValue("starjoin", name)), formals(getExportedValue("ape", name)))
  }
})

test_that("the splits are ape's", {
  for (seed in 1:4) {
    gappy <- noisy(30, seed, missing = 0.15)
    expect_same_splits(njs(gappy), ape::njs(gappy))
    expect_same_splits(bionjs(gappy), ape::bionjs(gappy))
    expect_same_splits(bionjs(gappy, fs = 2), ape::bionjs(gappy, fs = 2))
    expect_same_splits(mvrs(gappy, gappy^2), ape::mvrs(gappy, gappy^2))
    whole <- noisy(30, seed)
    expect_same_paths(nj(whole), ape::nj(whole))
    expect_same_splits(bionj(whole), ape::bionj(whole))
  }
})

test_that("the result is laid out as ape's", {
  distances <- noisy(12, 1, missing = 0.1)
  ours <- njs(distances)
  theirs <- ape::njs(distances)
  expect_identical(attributes(ours), attributes(theirs))
  expect_identical(lapply(ours, typeof), lapply(theirs, typeof))
  expect_identical(ours[c("tip.label", "Nnode")], theirs[c("tip.label", "Nnode")])
  expect_identical(ape::reorder.phylo(structure(ours, order = NULL))$edge, ours$edge)
  expect_false(ape::is.rooted(ours))
})

test_that("every shape of distances gives one tree", {
  distances <- noisy(12, 2, missing = 0.1)
  expected <- bionjs(distances)
  square <- as.matrix(distances)
  lower <- replace(square, upper.tri(square), 7)
  for (same in list(square, lower, square[, 12:1], as.data.frame(square), replace(square, is.na(square), -0.5))) {
    expect_identical(bionjs(same), expected)
  }
  expect_identical(bionj(distances), expected)
  spaced <- `dimnames<-`(square, lapply(dimnames(square), paste, "x"))
  expect_identical(expect_silent(bionjs(data.frame(spaced[, 12:1]))), bionjs(spaced))
  expect_warning(bionjs(`colnames<-`(square, LETTERS[1:12])), "different names", class = "starjoin_warning")
  expect_identical(njs(unname(square))$tip.label, as.character(1:12))
  counts <- round(100 * square)
  expect_identical(njs(`storage.mode<-`(counts, "integer")), njs(counts))

  weighted <- mvrs(distances, distances^3)
  for (same in list(square^3, as.vector(distances^3), square[12:1, 12:1]^3)) {
    expect_identical(mvrs(distances, same), weighted)
  }
})

test_that("rows named by numbers are not matched with columns that are merely numbered", {
  square <- unname(as.matrix(noisy(12, 9)))
  named <- `rownames<-`(square, sample(12))
  distances <- as.dist(named)
  for (same in list(data.frame(named), `colnames<-`(named, 1:12))) expect_identical(nj(same), nj(distances))
  expect_identical(nj(`colnames<-`(named, rownames(named))[, 12:1]), nj(distances))
  for (same in list(square^3, as.dist(square^3))) expect_identical(mvrs(distances, same), mvrs(distances, distances^3))
})

test_that("nj takes negative distances as ape does, and bionj says that it does not", {
  distances <- noisy(10, 3) - 1.5
  expect_lt(min(distances), 0)
  expect_same_paths(nj(distances), ape::nj(distances))
  expect_warning(bionj(distances), "taken as 0", class = "starjoin_warning")
})

test_that("labels come back as they were, even if they repeat", {
  labels <- c(awkward, iconv("B\u00e4r", "UTF-8", "latin1"), "", NA)
  expect_identical(bionjs(structure(noisy(12, 4), Labels = labels))$tip.label, labels)
})

test_that("boot.phylo gets ape's support, on any number of cores", {
  sites <- function(build) function(sample) build(ape::dist.dna(sample, "JC69"))
  set.seed(5)
  # Each sequence is a changed copy of an earlier one.
  bases <- matrix(sample(c("a", "c", "g", "t"), 2000, replace = TRUE), 12, 2000, byrow = TRUE)
  for (row in 2:12) {
    bases[row, ] <- replace(bases[sample(row - 1, 1), ], sample(2000, 100), sample(bases[1, ], 100))
  }
  sequences <- ape::as.DNAbin(`rownames<-`(bases, LETTERS[1:12]))
  support <- function(build, ...) {
    set.seed(6)
    ape::boot.phylo(sites(bionjs)(sequences), sequences, sites(build), B = 20, quiet = TRUE, ...)
  }
  expect_equal(support(bionjs), support(ape::bionjs), tolerance = 0.05)
  expect_gt(mean(support(bionjs, mc.cores = 2), na.rm = TRUE), 10)
})

test_that("ties get no full support from boot.phylo", {
  twins <- woodmouse[c(1, 1, 1, 1, 1, 2, 3), ]
  rownames(twins) <- letters[1:7]
  set.seed(7)
  build <- function(sample) njs(ape::dist.dna(sample))
  trees <- ape::boot.phylo(build(twins), twins, build, B = 20, trees = TRUE, quiet = TRUE)$trees
  expect_gt(length(ape::unique.multiPhylo(trees)), 1)
})

test_that("faults are conditions that name their cause", {
  apart <- as.matrix(noisy(6, 8))
  apart[1:3, 4:6] <- apart[4:6, 1:3] <- NA
  expect_error(njs(apart), rownames(apart)[4], class = "starjoin_disconnected_error")
  expect_error(njs(noisy(2, 8)), "at least 3", class = "starjoin_input_error")
  expect_error(njs(matrix(1, 3, 4)), "square", class = "starjoin_error")
  for (wrong in list(letters, NULL)) expect_error(njs(wrong), "numbers", class = "starjoin_error")
  expect_error(njs(structure(noisy(5, 8), Size = 9L)), "size", class = "starjoin_error")
  expect_error(njs(noisy(5, 8), fs = 0), "fs", class = "starjoin_usage_error")
  expect_error(mvrs(noisy(5, 8), noisy(6, 8)), "variance for each", class = "starjoin_error")
})
