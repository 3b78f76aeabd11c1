\name{starjoin}
\alias{starjoin}
\title{A Tree from Distances, Sequences, Genotypes or Genes}
\description{
  Builds the tree that the command \command{starjoin tree} does, from R's objects or from files. By default it
  picks a method for the data, and refines the tree: by likelihood for sequences, by quartets for gene trees, and
  otherwise by the distances that are known.
}
\usage{
starjoin(x, method = "auto", ..., variances = NULL, backbone = NULL, quiet = FALSE)
}
\arguments{
  \item{x}{a \code{dist}, or a square matrix or data frame, with \code{NA} for missing; aligned sequences as a
    \code{DNAbin} or \code{AAbin}; gene trees as a \code{multiPhylo}; a list of any of these, one for each gene;
    or the paths of files or folders, in any format that the command reads, such as PHYLIP, FASTA, VCF and Newick.}
  \item{method}{\code{"auto"}, or a published method without refinement: \code{"nj"}, \code{"bionj"},
    \code{"unj"}, \code{"mvr"}, \code{"stc"}, \code{"mw"} or \code{"upgma"}.}
  \item{\dots}{the command's options by name, with \code{_} or \code{.} for \code{-}. \code{TRUE} gives a flag, and
    a vector repeats an option. The usual ones are:
    \describe{
      \item{\code{bootstrap = 100, seed = 1}}{percent support as node labels; without a seed, \code{set.seed} decides}
      \item{\code{local_support = TRUE}}{a quick support from 0 to 1}
      \item{\code{outgroup = "name"}, \code{midpoint = TRUE}}{a root}
      \item{\code{model = "tn93"}}{the substitution model of the distances}
      \item{\code{components = "largest"}}{what to do if known distances leave separate groups}
      \item{\code{html = "tree.html"}}{a page that shows the tree with its data}
      \item{\code{output = "tree.nwk"}}{a Newick file, with names quoted where they need it}
      \item{\code{threads = 1}}{the number of threads}
    }}
  \item{variances}{the variances of the distances: a \code{dist}, a matrix or a path.}
  \item{backbone}{a \code{phylo} or a path: a tree to which the other taxa are added.}
  \item{quiet}{whether to leave out the messages that say what was chosen or guessed.}
}
\details{
  Distances are read as a file's are: two differing directions are averaged, and \code{-1} and \code{-99} are
  missing. Names come back unchanged, quotes included.

  Errors have the class \code{starjoin_error}, and one of \code{starjoin_input_error},
  \code{starjoin_disconnected_error}, \code{starjoin_usage_error}, \code{starjoin_limit_error},
  \code{starjoin_file_error}, \code{starjoin_device_error} and \code{starjoin_internal_error}. Warnings have the
  class \code{starjoin_warning}. Both spell options as the command does.

  An interrupt stops the run. Every function of the package uses all cores, or \code{getOption("starjoin.threads")}
  of them, with the same result. None uses a GPU.
}
\value{
  A \code{phylo}, or a \code{multiPhylo} if the input gives several trees. The tips of an R object keep their
  order. The attribute \code{report} is a list of what was done, as the command's \code{--report} writes it.
}
\examples{
data(woodmouse, package = "ape")
tree <- starjoin(woodmouse, bootstrap = 10, seed = 1, midpoint = TRUE)
plot(tree, show.node.label = TRUE)
attr(tree, "report")$log_likelihood
}
