genes <- function(square) {
  lapply(1:3, function(gene) {
    kept <- sample(12, 9)
    noise <- as.matrix(as.dist(matrix(stats::runif(81, 0.9, 1.1), 9)))
    square[kept, kept] * gene * noise
  })
}

test_that("distances, variances and their order are ape's", {
  for (seed in 1:3) {
    given <- c(genes(as.matrix(noisy(12, seed))), 1, 1, 1)
    given[[2]] <- as.dist(given[[2]])
    theirs <- lapply(do.call(ape::SDM, given), function(square) replace(square, is.na(square), NA))
    expect_equal(do.call(SDM, given), theirs, tolerance = 1e-5)
  }
})

test_that("the heavier gene has more say", {
  first <- as.matrix(noisy(8, 1))
  second <- as.matrix(noisy(8, 2))[rownames(first), rownames(first)]
  heavy <- SDM(first, second, 1e6, 1)
  light <- SDM(first, second, 1, 1e6)
  agreement <- function(combined, gene) stats::cor(as.vector(combined[[1]]), as.vector(gene))
  expect_gt(agreement(heavy, first), agreement(light, first))
  expect_gt(agreement(light, second), agreement(heavy, second))
})

test_that("names come back as they were, and faults are conditions", {
  gene <- structure(noisy(9, 1), Labels = awkward)
  expect_identical(rownames(SDM(gene, gene, 5, 5)[[1]]), awkward)
  for (wrong in list(list(), list(gene, gene), list(gene, gene, 1), list(gene, gene, 1, NA))) {
    expect_error(do.call(SDM, wrong), "sequence length", class = "starjoin_usage_error")
  }
  expect_error(SDM(gene, structure(gene, Labels = rep("a", 9)), 1, 1), "twice", class = "starjoin_input_error")
})

test_that("a distance that ape leaves negative becomes 0", {
  set.seed(1)
  sites <- split(1:965, sample(3, 965, replace = TRUE))
  gene <- function(own) as.matrix(ape::dist.dna(woodmouse[sample(15, 10), own], pairwise.deletion = TRUE))
  given <- c(unname(lapply(sites, gene)), 1, 1, 1)
  theirs <- do.call(ape::SDM, given)[[1]]
  expect_lt(min(theirs, na.rm = TRUE), 0)
  expect_equal(do.call(SDM, given)[[1]], pmax(replace(theirs, is.na(theirs), NA), 0), tolerance = 1e-5)
})
