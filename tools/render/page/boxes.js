// A plan as elements: a div for each box, and one SVG for the edges.

import { boxAt, element } from "./data.js";
import { layOut, pathOf, vertex } from "./layout.js";

/** @typedef {import("./data.js").Span} BoxSpan */
/** @typedef {import("./data.js").Pattern} BoxPattern */
/** @typedef {{box: number, view: HTMLElement, at: import("./layout.js").Vertex}} Drawn */

const SVG = "http://www.w3.org/2000/svg";
/** A name and a label that are longer together go on two lines. */
const LONGEST_HEAD = 28;

/**
 * @param {BoxSpan[][]} lines
 * @param {number[]} references The number that each link is known by.
 */
function labelView(lines, references) {
  /** @param {BoxSpan} span */
  const spanView = (span) => {
    if (typeof span === "string") return span;
    if (typeof span === "number") return element("span", "reference", `${references[span]}`);
    return element("span", "quiet", span.quiet);
  };
  return element("div", "label", ...lines.map((line) => element("div", "", ...line.map(spanView))));
}

/**
 * @param {BoxPattern[]} patterns
 * @param {number[]} references
 * @returns {HTMLElement}
 */
function forestView(patterns, references) {
  const trees = patterns.map(({ lines, edge, mark, emphasized, children }) => {
    const tree = element("div", emphasized ? "pattern emphasized" : "pattern");
    const stem = element("div", edge === 2 ? "stem double" : "stem", element("span", "", mark));
    if (edge > 0) tree.append(stem);
    tree.append(labelView(lines, references));
    if (children.length > 1) tree.append(element("div", "stem fork"));
    if (children.length > 0) tree.append(forestView(children, references));
    return tree;
  });
  return element("div", "forest", ...trees);
}

/**
 * @param {Drawn} drawn
 * @param {Map<number, number>} numbers Of the boxes that labels refer to.
 * @param {import("./data.js").Note | undefined} note
 */
function fillBox({ box, view }, numbers, note) {
  const { face, targets } = boxAt(box);
  const references = targets.map((target) => numbers.get(target) || 0);
  const stacked = face.named && face.symbol.length + face.full.length > LONGEST_HEAD;
  const head = element("div", stacked ? "head stacked" : "head");
  const symbol = element("span", face.named ? "symbol named" : "symbol", face.symbol);
  if (face.symbol) head.append(symbol);
  if (face.lines.length > 0) head.append(labelView(face.lines, references));
  view.append(head);
  if (numbers.has(box)) view.append(element("span", "reference", `${numbers.get(box)}`));
  if (face.patterns.length > 0) view.append(forestView(face.patterns, references));
  if (note) {
    view.append(element("div", "note", note.text));
    view.style.setProperty("--share", `${100 * note.share}%`);
  }
  view.classList.toggle("expression", !face.symbol);
  view.classList.toggle("leaf", face.repeated && face.lines.length === 0);
  view.classList.toggle("outside", face.outside);
  view.dataset.box = `${box}`;
  view.tabIndex = 0;
}

/**
 * The boxes in reading order, shared ones once, with their edges and the numbers of nested blocks.
 * @param {number} root
 */
function collect(root) {
  /** @type {(box: number) => Drawn} */
  const make = (box) => ({ box, view: element("div", "box"), at: vertex() });
  const known = new Map([[root, make(root)]]);
  const pending = [...known.values()];
  /** @type {Set<Drawn>} */
  const boxes = new Set();
  /** @type {Map<number, number>} */
  const numbers = new Map();
  /** @type {(import("./layout.js").Edge & {dependent: boolean, port: number})[]} */
  const edges = [];
  for (let parent; (parent = pending.pop()); ) {
    if (boxes.has(parent)) continue;
    boxes.add(parent);
    const { face, targets } = boxAt(parent.box);
    const from = parent.at;
    const children = targets.map((target, i) => {
      const child = (!boxAt(target).face.repeated && known.get(target)) || make(target);
      known.set(target, child);
      const { dependent, numbered } = face.links[i];
      if (numbered && !numbers.has(target)) numbers.set(target, numbers.size + 1);
      const port = (i + 0.5) / targets.length - 0.5;
      edges.push({ from, to: child.at, bends: [], dependent, port });
      return child;
    });
    pending.push(...children.reverse());
  }
  return { boxes: [...boxes], edges, numbers };
}

/**
 * Draws into `canvas`, which must be in the document, since the boxes are measured there.
 * @param {HTMLElement} canvas
 * @param {number} root
 * @param {Record<number, import("./data.js").Note>} notes
 */
export function drawPlan(canvas, root, notes) {
  const { boxes, edges, numbers } = collect(root);
  const svg = document.createElementNS(SVG, "svg");
  canvas.replaceChildren(svg);
  for (const drawn of boxes) {
    fillBox(drawn, numbers, notes[drawn.box]);
    canvas.append(drawn.view);
  }
  for (const { view, at } of boxes) [at.width, at.height] = [view.offsetWidth, view.offsetHeight];
  layOut(boxes[0].at, edges);
  for (const { view, at } of boxes) {
    view.style.left = `${at.x - at.width / 2}px`;
    view.style.top = `${at.y}px`;
  }
  for (const edge of edges) {
    const path = svg.appendChild(document.createElementNS(SVG, "path"));
    path.setAttribute("d", pathOf(edge, edge.port));
    path.classList.toggle("dependent", edge.dependent);
  }
  return boxes;
}
