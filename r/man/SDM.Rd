\name{SDM}
\alias{SDM}
\title{One Distance Matrix from Several Genes}
\description{
  Scales the genes' matrices so that they agree best, and averages them. It has the arguments and result of
  \code{SDM} in \pkg{ape}.
}
\usage{SDM(...)}
\arguments{
  \item{\dots}{some distances with their taxa's names, each a \code{dist} or a square matrix, and then as many
    sequence lengths, which are their weights. \code{NA}, infinite and negative distances are missing.}
}
\details{
  With all weights 1, the optimum is that of \pkg{ape}. With others it is the one that the paper defines, from
  which \pkg{ape} 5.7 departs. A combined distance below 0 becomes 0; \pkg{ape} leaves it negative, which its
  tree builders then take for missing. A gene whose scale would fall to about 0 is
  scaled by a ratio of distances, with a warning.

  \code{\link{starjoin}} takes a list of genes, and combines them more accurately where they overlap little.
}
\value{
  A list of two square matrices, the distances and their variances, with the taxa in the order of their first
  appearance. A pair that no gene holds is \code{NA}.
}
\references{
  Criscuolo, A., Berry, V., Douzery, E. J. P. and Gascuel, O. (2006) SDM: a fast distance-based approach for
  (super)tree building in phylogenomics. \emph{Systematic Biology}, \bold{55}, 740--755.
}
\examples{
data(woodmouse, package = "ape")
first <- ape::dist.dna(woodmouse[1:12, 1:500])
second <- ape::dist.dna(woodmouse[4:15, 501:965])
combined <- SDM(first, second, 500, 465)
mvrs(combined[[1]], combined[[2]])
}
