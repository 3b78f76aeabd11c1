//! `starjoin draw`.

use starjoin::Tree;
use starjoin::internals::draw::Layout;

use crate::program::Folder;

const TREE: &str = "((a:1,b:2)95:1,c:3,d:1);";

#[test]
fn a_file_or_a_pipe_is_drawn_in_either_layout() {
    let (folder, tree) = (Folder::with(&[("t.nwk", TREE)]), Tree::from_newick(TREE).unwrap());
    assert_eq!(folder.messages("draw t.nwk -o t.svg", 0), "");
    assert_eq!(folder.read("t.svg").unwrap(), tree.to_svg(Layout::Rectangular));
    assert_eq!(folder.run("draw - --layout circular", TREE).stdout, tree.to_svg(Layout::Circular).as_bytes());
}

#[test]
fn of_several_trees_the_first_is_drawn_with_a_warning() {
    let folder = Folder::with(&[("t.nwk", "(first,b);\n(second,b);")]);
    assert!(folder.messages("draw t.nwk -o t.svg", 0).contains("only the first of 2 trees"));
    assert!(folder.read("t.svg").unwrap().contains(">first<"));
}

#[test]
fn refusals_write_nothing() {
    let folder = Folder::with(&[("t.nwk", TREE), ("cut.nwk", "((a,b),c"), ("empty.nwk", "")]);
    assert!(folder.messages("draw cut.nwk -o t.svg", 1).contains("cut.nwk, line 1"));
    assert!(folder.messages("draw empty.nwk -o t.svg", 1).contains("empty.nwk"));
    assert!(folder.messages("draw t.nwk -o t.PNG", 2).contains("SVG, not png"));
    folder.messages("draw t.nwk -o t.nwk", 2);
    assert_eq!(["t.svg", "t.PNG", "t.nwk"].map(|name| folder.read(name)), [None, None, Some(TREE.into())]);
}
