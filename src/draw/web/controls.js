// Moves the view by wheel, pointer, keys and buttons.

const ZOOM_STEP = 2;
const onClick = (id, action) => byId(id).addEventListener("click", () => action());

function panBy(right, down) {
  moveView({ left: view.left + (right / reach()) * view.span, top: view.top + (down / tallness()) * view.rows });
}

treeCanvas.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    // With Shift held, browsers report a wheel as turning sideways.
    const turn = event.shiftKey ? event.deltaY || event.deltaX : event.deltaY;
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? turn : 30 * turn;
    const factor = ZOOM_STEP ** clamp(-pixels / 200, -1, 1);
    if (event.shiftKey) zoomDepths(factor, depthAt(event.offsetX));
    else zoomRows(factor, rowAt(event.offsetY));
  },
  { passive: false },
);

let dragged = null;
treeCanvas.addEventListener("pointerdown", (event) => {
  if (event.button !== 0 || !event.isPrimary) return;
  treeCanvas.setPointerCapture(event.pointerId);
  dragged = event;
});
treeCanvas.addEventListener("pointermove", (event) => {
  if (dragged?.pointerId !== event.pointerId) return;
  panBy(dragged.clientX - event.clientX, dragged.clientY - event.clientY);
  dragged = event;
});
for (const kind of ["pointerup", "pointercancel"]) treeCanvas.addEventListener(kind, () => (dragged = null));

treeCanvas.addEventListener("dblclick", (event) => {
  const node = nodeAt(event.offsetX, event.offsetY);
  if (node !== null) (isLeaf(node) ? showNode : showClade)(node);
});

const keyActions = new Map([
  ["ArrowUp", () => panBy(0, -60)],
  ["ArrowDown", () => panBy(0, 60)],
  ["ArrowLeft", () => panBy(-60, 0)],
  ["ArrowRight", () => panBy(60, 0)],
  ["PageUp", () => panBy(0, -0.9 * tallness())],
  ["PageDown", () => panBy(0, 0.9 * tallness())],
  ["+", () => zoomRows(ZOOM_STEP)],
  ["=", () => zoomRows(ZOOM_STEP)],
  ["-", () => zoomRows(1 / ZOOM_STEP)],
  ["0", showWholeTree],
]);
treeCanvas.addEventListener("keydown", (event) => {
  if (!keyActions.has(event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  keyActions.get(event.key)();
});

onClick("zoom-in", () => zoomRows(ZOOM_STEP));
onClick("zoom-out", () => zoomRows(1 / ZOOM_STEP));
onClick("wider", () => zoomDepths(Math.sqrt(ZOOM_STEP)));
onClick("narrower", () => zoomDepths(1 / Math.sqrt(ZOOM_STEP)));
onClick("reset", showWholeTree);

let unsupportedShown = -1;
onClick("next-unsupported", () => {
  unsupportedShown = (unsupportedShown + 1) % unsupportedOnce.length;
  byId("next-unsupported").textContent = `Show next (${whole(unsupportedShown + 1)} of ${whole(unsupportedOnce.length)})`;
  showNode(unsupportedOnce[unsupportedShown]);
});

