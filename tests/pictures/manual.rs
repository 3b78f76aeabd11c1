//! The R code in the manual.

use std::path::Path;

use crate::common;

#[test]
fn the_r_function_returns_apes_own_tree() {
    if !common::has_ape() {
        return;
    }
    let page = include_str!("../../docs/coming-from.md");
    let code = page.split_once("```r").unwrap().1.split_once("```").unwrap().0;
    let programs = Path::new(common::sandbox::PROGRAM).parent().unwrap();
    let printed = common::ape(&format!(
        r#"Sys.setenv(PATH = paste({programs:?}, Sys.getenv("PATH"), sep = .Platform$path.sep))
        {code}
        cat("\nsplits apart:", dist.topo(tree, bionjs(distances)))
        attr(distances, "Labels")[1:2] <- c("it's (odd)", "two words")
        cat("\nnames kept:", setequal(starjoin(distances)$tip.label, labels(distances)))
        cat("\nfailure seen:", inherits(try(starjoin(distances, "-m", "none")), "try-error"))"#
    ));
    assert!(printed.ends_with("splits apart: 0\nnames kept: TRUE\nfailure seen: TRUE"), "{printed}");
}
