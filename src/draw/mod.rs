//! Pictures of trees: an SVG file, and an HTML page that also shows the data behind the tree.

mod circular;
mod gaps;
mod geometry;
mod markup;
mod outline;
mod page;
mod page_data;
mod rectangular;
mod sheet;

pub use page::html;
pub use page_data::Page;

use std::num::NonZeroUsize;

use crate::choice::choice;
use crate::tree::Tree;
use geometry::Geometry;

choice! {
    /// How a tree is laid out in a picture.
    #[derive(Default)]
    pub enum Layout {
        /// The root on the left, and a row for each leaf.
        #[default]
        Rectangular = "rectangular",
        /// The root in the centre, and the names on a circle.
        Circular = "circular",
    }
}

impl Tree {
    /// A picture of the tree as an SVG document, with its inner labels (such as support) and a scale bar.
    ///
    /// Negative lengths are drawn as 0. A tree with no positive length is drawn with its leaves in line.
    ///
    /// ```
    /// use starjoin::{Layout, Tree};
    ///
    /// let tree = Tree::from_newick("((ant:1,bee:2)95:1,cow:3,dog:1);")?;
    /// assert!(tree.to_svg(Layout::Circular).contains(">bee</text>"));
    /// # Ok::<(), starjoin::Error>(())
    /// ```
    pub fn to_svg(&self, layout: Layout) -> String {
        draw(self, &[], layout)
    }

    /// As [`Self::to_svg`], with the smaller clades collapsed until there are at most `rows` rows.
    pub fn to_collapsed_svg(&self, layout: Layout, rows: NonZeroUsize) -> String {
        let (tree, wedges) = outline::outline(self, rows.get());
        draw(&tree, &wedges, layout)
    }

    /// An offline page on which to zoom and search the tree. For one that also shows the distances, see
    /// [`TreeOptions::html`](crate::TreeOptions::html).
    pub fn to_html(&self) -> String {
        html(&Page::of_tree(self, ""))
    }
}

/// `wedges` are leaves, in order.
fn draw(tree: &Tree, wedges: &[usize], layout: Layout) -> String {
    let (geometry, is_wedge) = (Geometry::new(tree), |node| wedges.binary_search(&node).is_ok());
    match layout {
        Layout::Rectangular => rectangular::draw(tree, &geometry, is_wedge),
        Layout::Circular => circular::draw(tree, &geometry, is_wedge),
    }
}
