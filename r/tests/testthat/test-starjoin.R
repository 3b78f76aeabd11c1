# The Newick that the command line's own writer gives.
written <- function(x, ...) {
  file <- tempfile()
  starjoin(x, ..., output = file, quiet = TRUE)
  readLines(file, encoding = "UTF-8")
}

saved <- function(write) {
  file <- tempfile()
  write(file)
  file
}

test_that("distances give the tree of their file", {
  distances <- noisy(15, 1, missing = 0.2)
  square <- as.matrix(distances)
  expected <- written(saved(function(file) utils::write.csv(square, file)))
  for (same in list(distances, square, square[, 15:1], as.data.frame(square))) expect_identical(written(same), expected)
  expect_identical(written(replace(square, upper.tri(square), 7), triangle = "lower"), expected)

  tree <- starjoin(distances)
  expect_same_paths(tree, ape::read.tree(text = expected))
  expect_identical(tree$tip.label, labels(distances))
  expect_identical(attr(tree, "report")$missing_pairs, as.double(sum(is.na(distances))))
  expect_same_splits(starjoin(distances, "mvr", variances = distances^3), ape::mvrs(distances, distances^3))
})

test_that("sequences give the tree of their file", {
  expected <- written(saved(function(file) ape::write.FASTA(woodmouse, file)), bootstrap = 3, seed = 1)
  expect_identical(written(woodmouse, bootstrap = 3, seed = 1), expected)
  expect_identical(written(as.list(woodmouse), bootstrap = 3, seed = 1), expected)
  proteins <- ape::trans(woodmouse[, 1:963], code = 2)
  expect_identical(written(proteins, "nj"), written(saved(function(file) ape::write.FASTA(proteins, file)), "nj"))
})

test_that("genes give the tree of their files", {
  set.seed(2)
  trees <- ape::rmtree(5, 8)
  expected <- written(saved(function(file) ape::write.tree(trees, file)), local_support = TRUE)
  reordered <- lapply(trees, ape::reorder.phylo, "postorder")
  for (same in list(trees, ape::.compressTipLabel(trees), unclass(trees), reordered)) {
    expect_same_paths(starjoin(same, local.support = TRUE, quiet = TRUE), ape::read.tree(text = expected))
  }

  genes <- list(first = woodmouse[1:12, 1:500], second = woodmouse[4:15, 501:965])
  files <- vapply(genes, function(gene) saved(function(file) ape::write.FASTA(gene, file)), "")
  expect_identical(written(genes, "mvr"), written(files, "mvr"))
  expect_identical(attr(starjoin(genes, "mvr", quiet = TRUE), "report")$genes[[2]]$name, "second")

  matrices <- list(noisy(9, 1), noisy(9, 1, missing = 0.1) * 2)
  files <- vapply(matrices, function(gene) saved(function(file) utils::write.csv(as.matrix(gene), file)), "")
  expect_identical(written(matrices), written(files))
})

test_that("support and roots arrive", {
  tree <- starjoin(woodmouse, "nj", bootstrap = 5, seed = 1, outgroup = c("No305", "No1114S"), quiet = TRUE)
  theirs <- ape::read.tree(text = written(woodmouse, "nj", bootstrap = 5, seed = 1, outgroup = "No305,No1114S"))
  expect_true(ape::is.rooted(tree))
  expect_identical(tree$node.label, theirs$node.label)
  seed_after <- function(state, ...) {
    set.seed(state)
    attr(starjoin(woodmouse, "nj", bootstrap = 1, ..., quiet = TRUE), "report")$seed
  }
  expect_identical(seed_after(1), seed_after(1))
  expect_false(seed_after(1) == seed_after(2))
  expect_identical(seed_after(1, seed = "18446744073709551615"), "18446744073709551615")
})

test_that("names arrive unchanged from every object and from files", {
  distances <- structure(noisy(9, 3), Labels = awkward)
  sequences <- `rownames<-`(woodmouse[1:9, ], awkward)
  tree <- starjoin(distances)
  for (x in list(distances, as.matrix(distances), sequences, c(tree, tree), list(distances, distances))) {
    expect_identical(starjoin(x, "nj", outgroup = awkward[1], quiet = TRUE)$tip.label, awkward)
  }
  file <- saved(function(file) writeLines("('O''Brien:12':1,b:2,(c:1,'d e':2):1);", file))
  expect_setequal(starjoin(file, quiet = TRUE)$tip.label, c("O'Brien:12", "b", "c", "d e"))
  expect_setequal(starjoin(saved(function(file) starjoin(distances, output = file)), quiet = TRUE)$tip.label, awkward)
})

test_that("taxa are added to a backbone", {
  backbone <- starjoin(woodmouse[1:10, ], "nj", quiet = TRUE)
  expect_same_splits(ape::keep.tip(starjoin(woodmouse, backbone = backbone, quiet = TRUE), 1:10), backbone)
})

test_that("separate groups give several trees, down to one taxon", {
  apart <- as.matrix(noisy(6, 4))
  apart[6, 1:5] <- apart[1:5, 6] <- NA
  trees <- starjoin(apart, components = "each", quiet = TRUE)
  expect_s3_class(trees, "multiPhylo")
  expect_identical(lapply(trees, `[[`, "tip.label"), list(rownames(apart)[1:5], rownames(apart)[6]))
})

test_that("the page is written, and choices are told", {
  page <- tempfile()
  expect_message(starjoin(woodmouse, "nj", html = page), "k2p|K2P")
  expect_match(paste(readLines(page), collapse = ""), "No1114S")
})

test_that("faults and warnings are conditions", {
  expect_error(starjoin("absent.phy"), "absent.phy", class = "starjoin_file_error")
  expect_error(starjoin(woodmouse, boostrap = 5), "boostrap", class = "starjoin_usage_error")
  expect_error(starjoin(woodmouse, "nj", 5), "name", class = "starjoin_usage_error")
  expect_error(starjoin(woodmouse, seed = NA), "seed", class = "starjoin_usage_error")
  expect_error(starjoin(woodmouse, max_memory = 100), "limit", class = "starjoin_limit_error")
  expect_error(starjoin(woodmouse, backend = "gpu"), "gpu", class = "starjoin_device_error")
  expect_error(starjoin(ape::as.DNAbin(list(a = "a", b = c("a", "c")))), "aligned", class = "starjoin_input_error")
  expect_error(starjoin(noisy(5, 1), names = "names.txt"), "own labels", class = "starjoin_usage_error")
  expect_error(starjoin(1:3), "integer", class = "starjoin_usage_error")
  expect_error(starjoin(list()), "no input", class = "starjoin_usage_error")
  circle <- ape::rtree(4)
  circle$edge[1, 1] <- circle$edge[1, 2]
  expect_error(starjoin(list(circle)), "do not form a tree", class = "starjoin_input_error")

  uneven <- as.matrix(noisy(6, 5))
  uneven[1, 2] <- 2 * uneven[1, 2]
  expect_warning(starjoin(uneven), rownames(uneven)[1], class = "starjoin_warning")
  expect_identical(tryCatch(starjoin(uneven), warning = function(condition) "left"), "left")
})

test_that("an interrupt stops the run, and the next one works", {
  file <- tempfile()
  system(sprintf("(until [ -s %s ]; do sleep 0.1; done; kill -INT %d)", shQuote(file), Sys.getpid()), wait = FALSE)
  endless <- function() starjoin(woodmouse, "nj", bootstrap = 4e9, replicate_trees = file)
  expect_identical(tryCatch(endless(), interrupt = function(condition) "stopped"), "stopped")
  size <- file.size(file)
  expect_s3_class(starjoin(woodmouse, "nj", quiet = TRUE), "phylo")
  expect_identical(file.size(file), size)
})
