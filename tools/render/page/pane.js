// One plan under its title, to pan and zoom.

import { drawPlan } from "./boxes.js";
import { element } from "./data.js";

const MARGIN = 16;
const LARGEST_FIT = 1.15;
/** Below this scale a label is hard to read, so a large plan opens at its change. */
const READABLE = 0.62;

/** @param {import("./layout.js").Vertex[]} vertices */
function boundsOf(vertices) {
  let [left, right, top, bottom] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const { x, y, width, height } of vertices) {
    [left, right] = [Math.min(left, x - width / 2), Math.max(right, x + width / 2)];
    [top, bottom] = [Math.min(top, y), Math.max(bottom, y + height)];
  }
  return { middle: (left + right) / 2, top, width: right - left, height: bottom - top };
}

export class Pane {
  /**
   * @param {(Node | string)[]} title
   * @param {(box: number) => void} onSelect
   */
  constructor(title, onSelect) {
    this.x = 0;
    this.y = 0;
    this.scale = 1;
    /** @type {import("./boxes.js").Drawn[]} */
    this.boxes = [];
    this.canvas = element("div", "canvas");
    this.viewport = element("div", "viewport", this.canvas);
    /** @type {(text: string, tip: string, onclick: () => void) => HTMLElement} */
    const button = (text, tip, onclick) =>
      Object.assign(element("button", "", text), { title: tip, onclick });
    const bar = element(
      "div",
      "pane-title",
      element("h2", "", ...title),
      button("−", "Zoom out (-)", () => this.zoom(0.8)),
      button("+", "Zoom in (+)", () => this.zoom(1.25)),
      button("fit", "Show the whole plan (0)", () => this.fit()),
      button("⤢", "Show this plan alone, or beside the others", () => {
        this.view.classList.toggle("alone");
        this.fit();
      })
    );
    this.view = element("section", "pane", bar, this.viewport);
    this.listen(onSelect);
  }

  /** @param {(box: number) => void} onSelect */
  listen(onSelect) {
    const { viewport } = this;
    let dragged = 0;
    /** @param {Event} event */
    const select = ({ target }) => {
      const box = target instanceof Element && target.closest(".box");
      if (box instanceof HTMLElement) onSelect(Number(box.dataset.box));
    };
    viewport.onpointerdown = (start) => {
      const [x, y] = [this.x - start.clientX, this.y - start.clientY];
      dragged = 0;
      viewport.onpointermove = (event) => {
        if (event.buttons === 0) return;
        dragged += Math.hypot(x + event.clientX - this.x, y + event.clientY - this.y);
        if (dragged > 4) viewport.setPointerCapture(event.pointerId);
        this.moveTo(x + event.clientX, y + event.clientY, this.scale);
      };
    };
    viewport.onpointerup = () => (viewport.onpointermove = null);
    viewport.onclick = (event) => dragged <= 4 && select(event);
    viewport.addEventListener("click", () => (dragged = 0));
    viewport.addEventListener("keydown", (event) => event.key === "Enter" && select(event));
    /** @type {(factor: number, event: MouseEvent) => void} */
    const zoomAt = (factor, { clientX, clientY }) => {
      const { left, top } = viewport.getBoundingClientRect();
      this.zoom(factor, clientX - left, clientY - top);
    };
    viewport.ondblclick = (event) =>
      this.scale < READABLE ? zoomAt(1 / this.scale, event) : zoomAt(1.5, event);
    viewport.onwheel = (event) => {
      // A sideways scroll moves along the row of panes.
      if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      zoomAt(Math.exp(-pixels / 500), event);
    };
  }

  /**
   * @param {number} root
   * @param {Record<number, import("./data.js").Note>} notes
   * @param {number[]} marked
   * @param {string} mark The class of the marked boxes.
   */
  show(root, notes, marked, mark) {
    this.boxes = drawPlan(this.canvas, root, notes);
    const changed = this.boxes.filter(({ box }) => marked.includes(box));
    for (const { view } of changed) view.classList.add(mark);
    this.fit();
    if (this.scale >= READABLE || changed.length === 0) return;
    const { clientWidth, clientHeight } = this.viewport;
    let part = boundsOf(changed.map(({ at }) => at));
    const scale = Math.min(0.85, Math.max(READABLE, this.scaleFor(part)));
    if (this.scaleFor(part) < READABLE) part = boundsOf([changed[0].at]);
    const all = boundsOf(this.boxes.map(({ at }) => at));
    /**
     * Centres the part, but leaves no more room beside the plan than it must.
     * @type {(room: number, middle: number, start: number, size: number) => number}
     */
    const offset = (room, middle, start, size) =>
      Math.min(
        MARGIN - start * scale,
        Math.max(room - MARGIN - (start + size) * scale, room / 2 - middle * scale)
      );
    const width = Math.max(all.width, (clientWidth - 2 * MARGIN) / scale);
    const x = offset(clientWidth, part.middle, all.middle - width / 2, width);
    this.moveTo(x, offset(clientHeight, part.top + part.height / 2, 0, all.height), scale);
  }

  /** @param {{width: number, height: number}} bounds */
  scaleFor({ width, height }) {
    const { clientWidth, clientHeight } = this.viewport;
    return Math.min((clientWidth - 2 * MARGIN) / width, (clientHeight - 2 * MARGIN) / height);
  }

  fit() {
    if (this.viewport.clientWidth === 0) return; // Another pane is shown alone.
    const all = boundsOf(this.boxes.map(({ at }) => at));
    const scale = Math.max(0.005, Math.min(LARGEST_FIT, this.scaleFor(all)));
    this.moveTo(this.viewport.clientWidth / 2 - all.middle * scale, MARGIN, scale);
  }

  /**
   * The point (x, y) of the viewport stays where it is.
   * @param {number} factor
   */
  zoom(factor, x = this.viewport.clientWidth / 2, y = this.viewport.clientHeight / 2) {
    const scale = Math.min(4, Math.max(0.005, this.scale * factor));
    const growth = scale / this.scale;
    this.moveTo(x - (x - this.x) * growth, y - (y - this.y) * growth, scale);
  }

  /**
   * @param {number} x
   * @param {number} y
   * @param {number} scale
   */
  moveTo(x, y, scale) {
    [this.x, this.y, this.scale] = [x, y, scale];
    this.canvas.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
  }
}
