// The texts around the plans: the query, what a step did, and what is known of an operator.

import { boxAt, byId, data, element, link } from "./data.js";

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

/**
 * A comment, with what it has in backquotes as code.
 * @param {string} doc
 */
function docView(doc) {
  // A comment's examples and its source each keep a line of their own.
  const lines = doc.replace(
    /(?<!^(before|after|plan|from|to):.*`)\n(?!(before|after|plan|from|to|Source):)/gm,
    " ",
  );
  const parts = lines.split(/`([^`]+)`/);
  return element("p", "doc", ...parts.map((part, i) => (i % 2 ? element("code", "", part) : part)));
}

/** Marks a range of the query's bytes. A line that wraps goes on below its own start. */
export function showQuery(begin = 0, end = 0) {
  const bytes = new TextEncoder().encode(data.query);
  const [from, to] = [begin, end].map((at) => new TextDecoder().decode(bytes.slice(0, at)).length);
  let next = 0;
  const lines = data.query.split(/(?<=\n)/).map((line) => {
    const indent = line.search(/[^ \t]|$/);
    const [first, last] = [from, to].map((at) => Math.max(indent, at - next));
    next += line.length;
    const view = element("div", "", element("span", "indent", line.slice(0, indent)));
    view.style.setProperty("--indent", `${indent}`);
    const marked = line.slice(first, last);
    view.append(line.slice(indent, first), marked && element("mark", "", marked), line.slice(last));
    return view;
  });
  byId("query").replaceChildren(...lines);
  const mark = byId("query").querySelector("mark");
  if (mark) mark.scrollIntoView({ block: "nearest" });
}

export function clearOperator() {
  const hint =
    "Click an operator for its properties and its place in the query. Drag a plan to move it, " +
    "and scroll or double-click to zoom. " +
    "← and → step through the firings, with Shift through the phases.";
  const legend =
    "Red is what a step replaced, yellow what it made, grey what is left outside the algebra. " +
    "A dashed edge leads to a dependent input. " +
    "ᵈᵈᵒ marks distinct nodes in document order, and ↵ a line break.";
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
    docView(doc),
    element("pre", "hint", declaration)
  );
  showQuery(place.begin, place.end);
}

/**
 * @param {import("./data.js").Step} step
 * @param {string} phase
 */
export function showFiring(step, phase) {
  const { name, doc, text, origin, proof } = data.rules[step.rule];
  byId("change").replaceChildren(
    heading(name, `phase ${phase}, ${origin}${proof && `, ${proof}`}`),
    docView(doc),
    element("pre", "", text),
    tableView(step.bindings.map(([hole, value]) => [hole, element("code", "", value)]))
  );
}

/**
 * Lists the rules that fired in `steps`, each as a link to its first firing there.
 * @param {string} title
 * @param {import("./data.js").Step[]} steps
 * @param {(index: number) => string} addressOf
 */
export function showFirings(title, steps, addressOf) {
  /** @type {Map<number, number>} */
  const counts = new Map();
  for (const { rule } of steps) counts.set(rule, (counts.get(rule) || 0) + 1);
  const rows = [...counts].map(([rule, count]) => {
    const { name, doc } = data.rules[rule];
    const first = addressOf(steps.findIndex((step) => step.rule === rule));
    return [link(first, "", `${name} ×${count}`), docView(doc.split(/(?<=\.)\s/)[0])];
  });
  byId("change").replaceChildren(heading(title, counted(steps.length, "firing")), tableView(rows));
}

export function showComparison() {
  byId("change").replaceChildren(tableView(data.comparison, "comparison"));
}
