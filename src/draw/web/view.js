// Which part of the tree is in sight, and where that puts each node.

const treeCanvas = byId("tree");
const PADDING = { top: 12, bottom: 34, left: 18 };
const READABLE_ROW = 18;
const TALLEST_ROW = 44;
const NARROWEST_SPAN = 1e-4;
const hasGaps = gaps !== null && gaps.missingPairs > 0;
// The room on the right for each taxon's share of missing distances.
const STRIP = hasGaps ? 52 : 0;

// Leaf r fills the rows from r to r + 1; depths run from 0 to 1. `chosen` is a node, and `matches` are rows.
const view = { top: 0, rows: leaves.length, left: 0, span: 1, chosen: null, matches: [] };
const viewListeners = [];
const viewChanged = () => viewListeners.forEach((listener) => listener());

// For each node, the first and last rows of its leaves.
const firstRow = nodes.map((node) => (isLeaf(node) ? tree.rows[node] : Infinity));
const lastRow = nodes.map((node) => (isLeaf(node) ? tree.rows[node] : 0));
for (let node = nodes.length - 1; node > 0; node--) {
  const parent = tree.parents[node];
  firstRow[parent] = Math.min(firstRow[parent], firstRow[node]);
  lastRow[parent] = Math.max(lastRow[parent], lastRow[node]);
}

const longestName = leaves.reduce((most, leaf) => Math.max(most, tree.labels[leaf].length), 0);
const nameRoom = () => Math.min(24 + 7.5 * longestName, 0.35 * treeCanvas.clientWidth);
const reach = () => Math.max(40, treeCanvas.clientWidth - PADDING.left - nameRoom() - STRIP);
const tallness = () => treeCanvas.clientHeight - PADDING.top - PADDING.bottom;
const rowAt = (y) => view.top + ((y - PADDING.top) / tallness()) * view.rows;
const depthAt = (x) => view.left + ((x - PADDING.left) / reach()) * view.span;

// The view as functions to pixels. They hold the canvas's size, which is slow to ask for.
function projection() {
  const [rowHeight, perDepth] = [tallness() / view.rows, reach() / view.span];
  const rowY = (row) => PADDING.top + (row - view.top) * rowHeight;
  const x = (node) => PADDING.left + (tree.depths[node] - view.left) * perDepth;
  return { rowHeight, perDepth, rowY, x, y: (node) => rowY(tree.rows[node] + 0.5) };
}

const allowedRows = (rows) => Math.min(leaves.length, Math.max(rows, tallness() / TALLEST_ROW, 1));

function moveView(changes) {
  Object.assign(view, changes);
  view.top = clamp(view.top, 0, leaves.length - view.rows);
  view.left = clamp(view.left, 0, 1 - view.span);
  viewChanged();
}

// Both zooms hold one row or depth still.
function zoomRows(factor, still = view.top + view.rows / 2) {
  const rows = allowedRows(view.rows / factor);
  moveView({ rows, top: still - ((still - view.top) * rows) / view.rows });
}

function zoomDepths(factor, still = view.left) {
  const span = clamp(view.span / factor, NARROWEST_SPAN, 1);
  moveView({ span, left: still - ((still - view.left) * span) / view.span });
}

function showWholeTree() {
  moveView({ top: 0, rows: leaves.length, left: 0, span: 1 });
}

// Brings a node to the middle, close enough to read names.
function showNode(node) {
  const rows = allowedRows(Math.min(view.rows, tallness() / READABLE_ROW));
  const depth = tree.depths[node];
  const left = depth < view.left || depth > view.left + view.span ? depth - view.span / 2 : view.left;
  moveView({ rows, top: tree.rows[node] + 0.5 - rows / 2, left, chosen: node });
}

// Fills the canvas with the leaves below a node.
function showClade(node) {
  const [first, end] = [firstRow[node], lastRow[node] + 1];
  const rows = allowedRows(end - first);
  const top = clamp((first + end - rows) / 2, 0, leaves.length - rows);
  const inSight = leaves.slice(Math.floor(top), Math.ceil(top + rows));
  const left = inSight.reduce((least, leaf) => Math.min(least, tree.depths[leaf]), tree.depths[tree.parents[node]]);
  const right = inSight.reduce((most, leaf) => Math.max(most, tree.depths[leaf]), 0);
  moveView({ rows, top, left, span: Math.max(right - left, NARROWEST_SPAN), chosen: node });
}

// The node whose branch, or name, lies nearest a point; null if none is near.
function nodeAt(pointX, pointY) {
  const { x, y, rowHeight } = projection();
  let [best, least] = [null, clamp(rowHeight / 2, 4, 10)];
  for (const node of nodes) {
    const end = isLeaf(node) ? Infinity : x(node);
    const away = Math.hypot(pointY - y(node), pointX - clamp(pointX, x(tree.parents[node]), end));
    if (away < least) [best, least] = [node, away];
  }
  return best;
}

