# R's strings as the native code takes them.

# In the C locale R would escape the bytes of UTF-8 that it was not told of.
as_utf8 <- function(text) {
  text <- as.character(text)
  unmarked <- Encoding(text) == "unknown" & validUTF8(text) & !l10n_info()[["Latin-1"]]
  if (any(unmarked)) Encoding(text[unmarked]) <- "UTF-8"
  text <- enc2utf8(text)
  if (!all(validUTF8(text))) fail("input", "a name or option is not in the encoding that R has for it; see ?Encoding")
  text
}

taxon_names <- function(labels) {
  if (anyNA(labels)) fail("input", "a taxon's name is NA; give each taxon its own")
  as_utf8(labels)
}
