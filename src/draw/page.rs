//! One HTML file that needs nothing else.

use super::page_data::{Page, PageData};

const TEMPLATE: &str = include_str!("web/page.html");
const STYLE: &str = include_str!("web/page.css");
/// Each may use what those before it define.
const SCRIPTS: &str = concat!(
    include_str!("web/common.js"),
    include_str!("web/nodes.js"),
    include_str!("web/summary.js"),
    include_str!("web/view.js"),
    include_str!("web/branches.js"),
    include_str!("web/tree.js"),
    include_str!("web/controls.js"),
    include_str!("web/search.js"),
    include_str!("web/gaps.js"),
    include_str!("web/fit.js"),
);

/// Users' text enters the page only as JSON, and its scripts never turn text into markup.
pub fn html(page: &Page<'_>) -> String {
    // Lists, numbers and strings always serialise.
    let json = serde_json::to_string(&PageData::new(page)).unwrap_or_default();
    // The data go in last, so that no name is taken for a placeholder; and no name can end their element.
    let frame = TEMPLATE.replace("/*STYLE*/", STYLE).replace("/*SCRIPTS*/", SCRIPTS);
    frame.replace("/*DATA*/", &json.replace('<', "\\u003c"))
}
