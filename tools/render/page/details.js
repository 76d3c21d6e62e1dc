// The texts around the plans: the query, what a step did, and what is known of an operator.

import { boxAt, byId, data, element } from "./data.js";

/**
 * @param {(Node | string)[][]} rows Each starts with its heading.
 * @param {string} classes
 */
function tableView(rows, classes = "") {
  /** @param {(Node | string)[]} row */
  const rowView = (row) =>
    element("tr", "", ...row.map((cell, i) => element(i === 0 ? "th" : "td", "", cell)));
  return element("table", classes, ...rows.map(rowView));
}

/** @type {(title: string, aside: string) => HTMLElement} */
const heading = (title, aside) => element("h2", "", title, " ", element("small", "", aside));

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Marks a range of the query's bytes. */
function showQuery(begin = 0, end = 0) {
  const bytes = new TextEncoder().encode(data.query);
  /** @type {(from: number, to: number) => string} */
  const part = (from, to) => new TextDecoder().decode(bytes.subarray(from, to));
  const mark = element("mark", "", part(begin, end));
  byId("query").replaceChildren(part(0, begin), mark, part(end, bytes.length));
  if (end > begin) mark.scrollIntoView({ block: "nearest" });
}

export function clearOperator() {
  const hint =
    "Click an operator for its properties and its place in the query. Drag a plan to move it, " +
    "and scroll to zoom. ← and → step through the firings, with Shift through the phases.";
  const legend =
    "Red is what a step replaced, yellow what it made, grey what is left outside the algebra. " +
    "A dashed edge leads to a dependent input.";
  byId("operator").replaceChildren(element("p", "hint", hint), element("p", "hint", legend));
  showQuery();
}

/**
 * @param {number} box
 * @param {import("./data.js").Note | undefined} note
 */
export function showOperator(box, note) {
  const { face, place, properties } = boxAt(box);
  const { declaration, doc } = data.operators[face.operator];
  const rows = properties ? properties.split("\n").map((line) => line.split("\t")) : [];
  if (note) rows.unshift(["measured", note.text]);
  if (place.text) rows.push(["source", place.text]);
  byId("operator").replaceChildren(
    heading(declaration.split(/[[{(:]/)[0] || "Value", face.outside ? "outside the algebra" : ""),
    element("pre", "", `${face.symbol} ${face.full}`.trim()),
    tableView(rows),
    element("p", "", doc),
    element("pre", "hint", declaration)
  );
  showQuery(place.begin, place.end);
}

/**
 * @param {import("./data.js").Step} step
 * @param {string} phase
 */
export function showFiring(step, phase) {
  const { name, doc, text, origin } = data.rules[step.rule];
  byId("change").replaceChildren(
    heading(name, `phase ${phase}, ${origin}`),
    element("p", "", doc),
    element("pre", "", text),
    tableView(step.bindings.map(([hole, value]) => [hole, element("code", "", value)]))
  );
}

/**
 * Lists the rules that fired in `steps`.
 * @param {string} title
 * @param {import("./data.js").Step[]} steps
 */
export function showFirings(title, steps) {
  /** @type {Map<number, number>} */
  const counts = new Map();
  for (const { rule } of steps) counts.set(rule, (counts.get(rule) || 0) + 1);
  const rows = [...counts].map(([rule, count]) => {
    const { name, doc } = data.rules[rule];
    return [`${name} ×${count}`, doc.split(/(?<=\.)\s/)[0]];
  });
  byId("change").replaceChildren(heading(title, counted(steps.length, "firing")), tableView(rows));
}

export function showComparison() {
  byId("change").replaceChildren(tableView(data.comparison, "comparison"));
}
