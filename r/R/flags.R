# Named arguments as the command line spells them, so that its own parser reads them.

as_flags <- function(options) {
  if (!all(nzchar(names(options)))) fail("usage", "every option needs its name, as in bootstrap = 100")
  if (!"threads" %in% names(options)) options$threads <- getOption("starjoin.threads")
  as_utf8(unlist(Map(as_flag, names(options), options)))
}

as_flag <- function(name, value) {
  flag <- paste0("--", chartr("_.", "--", name))
  if (!is.null(value) && (!is.atomic(value) || anyNA(value))) {
    fail("usage", name, " must be text, a number, TRUE or FALSE")
  }
  if (length(value) == 0 || isFALSE(value)) {
    NULL
  } else if (isTRUE(value)) {
    flag
  } else if (is.numeric(value)) {
    paste0(flag, "=", sprintf(ifelse(value == round(value), "%.0f", "%.15g"), as.double(value)))
  } else {
    value <- as.character(value)
    paste0(flag, "=", as_utf8(ifelse(startsWith(value, "~/"), path.expand(value), value)))
  }
}
