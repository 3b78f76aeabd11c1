\name{njs}
\alias{njs}
\alias{bionjs}
\alias{mvrs}
\alias{nj}
\alias{bionj}
\title{Neighbour Joining with Missing Distances}
\description{
  NJ*, BIONJ* and MVR*, with the arguments and results of the functions of the same names in \pkg{ape}.
  With no distance missing they are NJ, BIONJ and MVR.
}
\usage{
njs(X, fs = 15)
bionjs(X, fs = 15)
mvrs(X, V, fs = 15)
nj(X)
bionj(X)
}
\arguments{
  \item{X}{a \code{dist}, or a square matrix, of which the lower triangle is read. Columns that have the rows'
    names in another order are first put in theirs. \code{NA}, \code{NaN} and
    infinite values are missing. So are negative ones, except to \code{nj}, which takes them as they are, and
    \code{bionj}, which takes them as 0 and warns.}
  \item{V}{the variances: a \code{dist}, a matrix, or a vector in the order of a \code{dist}. They are matched to
    \code{X} by name if they have the same names, and otherwise by place.}
  \item{fs}{how many of the best pairs are compared by their quartets at each step.}
}
\details{
  Negative branch lengths are kept, and ties are settled by the order of the rows. Where distances tie, the tree
  can differ from that of \pkg{ape}; so can the lengths of the last five branches of BIONJ and MVR.
  \code{nj} and \code{bionj} accept missing distances, which \pkg{ape} refuses.
  A call costs about 2 ms at least, so \pkg{ape} is faster on small matrices.

  Messages give a taxon's row before its name. See \code{\link{starjoin}} for errors, threads and interrupts,
  and for a more accurate tree.
}
\value{An unrooted \code{phylo}, whose tips are in the order of the rows.}
\references{
  Criscuolo, A. and Gascuel, O. (2008) Fast NJ-like algorithms to deal with incomplete distance matrices.
  \emph{BMC Bioinformatics}, \bold{9}, 166.
}
\examples{
data(woodmouse, package = "ape")
distances <- ape::dist.dna(woodmouse)
distances[c(3, 20, 41)] <- NA
tree <- bionjs(distances)
ape::boot.phylo(tree, woodmouse, function(sites) bionjs(ape::dist.dna(sites)), B = 10, quiet = TRUE)
}
