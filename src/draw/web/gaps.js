// The map of missing distances, in tree order.

const DARKEST_SHADE = 25;

// From 0, where no distance of the cell is missing, to the darkest, where all are.
function shadeAt(row, column) {
  const [high, low] = [Math.max(row, column), Math.min(row, column)];
  return gaps.cells.charCodeAt((high * (high + 1)) / 2 + low) - "a".charCodeAt(0);
}

// A canvas with a pixel for each cell: the colour of missing, as opaque as the cell's shade.
function gapPixels(side) {
  const pixels = Object.assign(element("canvas"), { width: side, height: side });
  const pen = pixels.getContext("2d");
  pen.fillStyle = colours.missing;
  pen.fillRect(0, 0, side, side);
  const image = pen.getImageData(0, 0, side, side);
  for (let cell = 0; cell < side * side; cell++) {
    const shade = shadeAt(Math.floor(cell / side), cell % side);
    image.data[4 * cell + 3] = shade === 0 ? 0 : 30 + (225 * shade) / DARKEST_SHADE;
  }
  pen.putImageData(image, 0, 0);
  return pixels;
}

function describeCell(row, column) {
  const shade = shadeAt(row, column);
  const taxa = (block) => {
    const first = block * gaps.taxaPerCell;
    const more = Math.min(gaps.taxaPerCell, leaves.length - first) - 1;
    return more === 0 ? nameAt(first) : `${nameAt(first)} and the next ${more}`;
  };
  if (gaps.taxaPerCell === 1) return row === column ? [taxa(row)] : [taxa(row), taxa(column), shade ? "Missing" : "Known"];
  const amount = shade === 0 ? "None" : shade === DARKEST_SHADE ? "All" : `About ${(100 * shade) / DARKEST_SHADE}%`;
  return [taxa(row), taxa(column), `${amount} missing`];
}

function showGaps() {
  const canvas = byId("gaps");
  const side = Math.ceil(leaves.length / gaps.taxaPerCell);
  const pixels = gapPixels(side);
  const repaint = painter(canvas, (pen, size) => {
    const perRow = size / leaves.length;
    const drawn = side * gaps.taxaPerCell * perRow;
    pen.fillStyle = colours.paper;
    pen.fillRect(0, 0, size, size);
    pen.imageSmoothingEnabled = side > size * devicePixelRatio;
    pen.drawImage(pixels, 0, 0, drawn, drawn);
    if (view.rows >= leaves.length) return;
    pen.strokeStyle = colours.accent;
    pen.lineWidth = 1.5;
    pen.strokeRect(1, view.top * perRow, size - 2, view.rows * perRow);
  });
  viewListeners.push(repaint);

  const leafRow = (offset) => clamp(Math.floor((offset / canvas.clientWidth) * leaves.length), 0, leaves.length - 1);
  const block = (offset) => Math.floor(leafRow(offset) / gaps.taxaPerCell);
  addTip(canvas, (x, y) => describeCell(block(y), block(x)));
  canvas.addEventListener("click", (event) => showNode(leaves[leafRow(event.offsetY)]));

  const cells = gaps.taxaPerCell > 1 ? `; a cell holds ${gaps.taxaPerCell} by ${gaps.taxaPerCell} taxa` : "";
  byId("gaps-summary").textContent =
    `${whole(gaps.missingPairs)} of ${counted(pairCount, "pair")}, in orange. ` +
    `Rows and columns follow the tree${cells}. Click a row to go there.`;
}

byId("gaps-card").hidden = gaps === null;
byId("gaps").parentElement.hidden = !hasGaps;
if (hasGaps) showGaps();
else byId("gaps-summary").textContent = "None: every pair of taxa has a distance.";

