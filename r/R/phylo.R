# Between ape's trees and the native code's, which have a parent, a label and a length for each node.

# `nodes` are in preorder. The tips are numbered in the order of `labels`, where those name them.
phylo_from_nodes <- function(nodes, labels = character()) {
  if (length(nodes$parent) == 1) {
    nodes <- list(parent = 0:1, label = c("", nodes$label), length = c(NA, 0))
  }
  inner <- which(seq_along(nodes$parent) %in% nodes$parent)
  tips <- seq_along(nodes$parent)[-inner]
  rows <- match(nodes$label[tips], as_utf8(labels))
  # The caller's own strings come back, in whatever encoding they had.
  nodes$label[tips[!is.na(rows)]] <- labels[rows[!is.na(rows)]]
  tips <- tips[order(rows)]
  number <- order(c(tips, inner))

  tree <- list(
    edge = cbind(number[nodes$parent[-1]], number[-1]),
    edge.length = if (!all(is.na(nodes$length[-1]))) nodes$length[-1],
    tip.label = nodes$label[tips],
    Nnode = length(inner),
    node.label = if (any(nzchar(nodes$label[inner]))) nodes$label[inner]
  )
  structure(Filter(Negate(is.null), tree), class = "phylo", order = "cladewise")
}

# ape's own writer changes names that need quotes.
newick <- function(tree) {
  tips <- length(tree$tip.label)
  count <- tips + tree$Nnode
  children <- tree$edge[, 2]
  if (anyNA(tree$edge) || anyDuplicated(children) || !all(tree$edge %in% seq_len(count))) {
    fail("input", "these branches do not form a tree")
  }
  nodes <- list(parent = integer(count), label = character(count), length = rep(NA_real_, count))
  nodes$parent[children] <- as.integer(tree$edge[, 1])
  nodes$label[seq_len(tips)] <- taxon_names(tree$tip.label)
  support <- as_utf8(tree$node.label)
  nodes$label[tips + seq_along(support)] <- ifelse(is.na(support), "", support)
  if (!is.null(tree$edge.length)) nodes$length[children] <- tree$edge.length
  paste0(answered(.Call(C_newick, nodes)), "\n")
}
