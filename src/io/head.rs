//! The marks and lines at the start of a file, by which formats are recognised.

/// Whether the first word or words of `head` start with `mark`, in any case.
pub fn has_mark(head: &[u8], mark: &str) -> bool {
    head.trim_ascii_start().get(..mark.len()).is_some_and(|it| it.eq_ignore_ascii_case(mark.as_bytes()))
}

pub fn is_comment_or_blank(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [] | [b'#' | b'%', ..])
}

/// As `split` at line feeds, but fast on the long lines that every format in turn must look at.
pub fn split_lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut start = 0;
    let ends = memchr::memchr_iter(b'\n', head).chain([head.len()]);
    ends.map(move |end| &head[std::mem::replace(&mut start, end + 1)..end])
}

pub fn content_lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    split_lines(head).filter(|line| !is_comment_or_blank(line)).map(<[u8]>::trim_ascii)
}
