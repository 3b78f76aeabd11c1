// Path lengths in the tree against the known distances.

const AXES = { left: 58, top: 12, right: 16 };
// Up to this many cells are drawn as dots, which are easier to see.
const MOST_DOTS = 600;

function paintAxes(pen, side) {
  const bottom = AXES.top + side;
  const step = roundDown(fit.extent / 2.5);
  pen.font = font(11);
  for (let tick = 0; tick * step <= fit.extent; tick++) {
    const offset = Math.round(((tick * step) / fit.extent) * side);
    pen.fillStyle = colours.line;
    pen.fillRect(AXES.left + offset, AXES.top, 1, side);
    pen.fillRect(AXES.left, bottom - offset, side, 1);
    pen.fillStyle = colours.soft;
    pen.textAlign = "right";
    pen.fillText(brief(tick * step), AXES.left - 6, bottom - offset);
    pen.textAlign = "center";
    pen.fillText(brief(tick * step), AXES.left + offset, bottom + 14);
  }
  pen.font = font(12);
  pen.fillText("Observed distance", AXES.left + side / 2, bottom + 36);
  pen.rotate(-Math.PI / 2);
  pen.fillText("Path length in the tree", -AXES.top - side / 2, 8);
  pen.rotate(Math.PI / 2);
}

function paintFit(pen, size) {
  const side = size - AXES.left - AXES.right;
  const cellSize = side / fit.bins;
  const cells = Array.from(fit.counts.keys()).filter((cell) => fit.counts[cell] > 0);
  const most = fit.counts.reduce((a, b) => Math.max(a, b));
  const dots = cells.length <= MOST_DOTS;
  paintAxes(pen, side);
  pen.fillStyle = colours.accent;
  for (const cell of cells) {
    const x = AXES.left + (cell % fit.bins) * cellSize;
    const y = AXES.top + side - (Math.floor(cell / fit.bins) + 1) * cellSize;
    const faintest = dots ? 0.5 : 0.25;
    pen.globalAlpha = faintest + ((1 - faintest) * Math.log(fit.counts[cell])) / Math.log(most + 1);
    pen.beginPath();
    if (dots) pen.arc(x + cellSize / 2, y + cellSize / 2, 2.5, 0, 2 * Math.PI);
    else pen.rect(Math.round(x), Math.round(y), Math.round(x + cellSize) - Math.round(x), Math.round(y + cellSize) - Math.round(y));
    pen.fill();
  }
  pen.globalAlpha = 1;
  pen.strokeStyle = colours.ink;
  pen.setLineDash([4, 4]);
  pen.beginPath();
  pen.moveTo(AXES.left, AXES.top + side);
  pen.lineTo(AXES.left + side, AXES.top);
  pen.stroke();
}

function taxonButton(row) {
  const button = Object.assign(element("button", nameAt(row)), { title: nameAt(row) });
  button.addEventListener("click", () => showNode(leaves[row]));
  return button;
}

if (fit) {
  byId("fit-card").hidden = false;
  byId("fit-summary").textContent =
    `${counted(fit.knownPairs, "known pair")}; darker means more. A perfect fit lies on the dashed line. ` +
    `The root mean square difference is ${brief(fit.error)}.`;
  painter(byId("fit"), paintFit);
  for (const [rows, observed, fitted] of fit.worst) {
    const cells = [...rows.map(taxonButton), brief(observed), brief(fitted)];
    byId("worst").append(element("tr", ...cells.map((contents) => element("td", contents))));
  }
}
