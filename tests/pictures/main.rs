//! SVG pictures, the HTML page in a real browser, and `starjoin phyd`.

#[cfg(unix)]
mod browser;
#[path = "../common/mod.rs"]
mod common;
mod draw;
#[cfg(unix)]
mod page;
mod phyd;
mod svg;

use starjoin::Tree;

/// Names that break a page or a picture unless they are kept as text.
const HOSTILE_NAMES: [&str; 12] = [
    "</script><script>window.broken=1</script>",
    "<img src=x onerror=window.broken=1>",
    "<!--<script>",
    "]]></text><svg onload=\"window.broken=1\">",
    "&amp; & &#0; &nbsp;",
    "it's \"quoted\" \\u003c \\",
    "/*DATA*/ /*STYLE*/ ${x} `y`",
    "a.*[b(",
    "__proto__",
    "  two  blanks ",
    "Bär 大熊猫 🐼 \u{2028}",
    "\u{202e}right to left",
];

fn quoted(name: &str) -> String {
    format!("'{}'", name.replace('\'', "''"))
}

/// A tree as deep as it has leaves, with the first name deepest.
fn ladder(names: &[impl AsRef<str>], support: &str) -> Tree {
    let mut text = "(".repeat(names.len() - 1) + &quoted(names[0].as_ref()) + ":1";
    for name in &names[1..] {
        text += &format!(",{}:1){}:0.5", quoted(name.as_ref()), quoted(support));
    }
    Tree::from_newick(&(text + ";")).unwrap()
}
