# Errors and warnings, of this package and of the native code, as R's conditions.

fail <- function(kind, ...) {
  stop(errorCondition(paste0(...), class = c(paste0("starjoin_", kind, "_error"), "starjoin_error")))
}

warn <- function(...) {
  warning(warningCondition(paste0(...), class = "starjoin_warning"))
}

# The native code calls this with each warning, and often with none. Even the shortest sleep hears an interrupt.
attend <- function(text) {
  if (missing(text)) Sys.sleep(0) else warn(text)
}

# What a native function gave, unless that was a failure.
answered <- function(answer) {
  if ("failure" %in% names(answer)) fail(answer$failure, answer$message)
  answer
}
