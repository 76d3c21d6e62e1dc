// The page of a search. The address says which plans are side by side, by rank: #left=2&right=1.

import { boxAt, byId, data, element } from "./data.js";
import { showOperator, showQuery } from "./details.js";
import { Pane } from "./pane.js";

/** @typedef {import("./data.js").Reached} ShownPlan */
/** @typedef {"left" | "right"} SideName */

const search = /** @type {import("./data.js").Search} */ (data.search);
const byRank = new Map(search.plans.map((plan) => [plan.rank, plan]));
/** @type {SideName[]} */
const SIDES = ["left", "right"];

/** At first, the fixpoint's plan stands beside the cheapest of the others. */
function chosen() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const fixpoint = /** @type {ShownPlan} */ (byRank.get(search.fixpoint));
  const other = search.plans.find((plan) => plan !== fixpoint) || fixpoint;
  return {
    left: byRank.get(Number(asked.get("left"))) || fixpoint,
    right: byRank.get(Number(asked.get("right"))) || other,
  };
}

/** @type {(side: SideName, rank: number) => void} */
const choose = (side, rank) => {
  const ranks = { left: chosen().left.rank, right: chosen().right.rank, [side]: rank };
  location.replace(`#left=${ranks.left}&right=${ranks.right}`);
};

/** @param {number} root */
function boxesOf(root) {
  const all = new Set([root]);
  for (const box of all) boxAt(box).targets.forEach((target) => all.add(target));
  return all;
}

/**
 * The boxes of one plan that the other lacks, or has over other operands. A change makes new boxes
 * of all that lies above it, so boxes are compared by what they say.
 * @param {number} root
 * @param {number} otherRoot
 */
function differences(root, otherRoot) {
  const [ours, theirs] = [boxesOf(root), boxesOf(otherRoot)];
  const gone = [...theirs].filter((box) => !ours.has(box));
  /** @type {(box: number) => number} */
  const faceOf = (box) => data.boxes[box][0];
  /** @type {(box: number) => string} */
  const wiringOf = (box) => [box, ...boxAt(box).targets].map(faceOf).join();
  const [faces, wirings] = [new Set(gone.map(faceOf)), new Set(gone.map(wiringOf))];
  /** @type {(box: number) => boolean} */
  const isNew = (box) => !theirs.has(box) && !faces.has(faceOf(box));
  /** @type {(box: number) => boolean} */
  const isRewired = (box) => !wirings.has(wiringOf(box)) && !boxAt(box).targets.some(isNew);
  return [...ours].filter((box) => !theirs.has(box) && (isNew(box) || isRewired(box)));
}

/** @param {ShownPlan} plan */
function derivationView(plan) {
  const steps = [];
  for (let at = byRank.get(plan.rank); at; at = byRank.get(at.parent)) {
    const title = element("summary", "", `${at.step}, which gives plan ${at.rank}`);
    const view = element("details", "", title, element("pre", "", at.trace || "No rule fires."));
    view.toggleAttribute("open", at === plan && at.parent > 0);
    steps.unshift(view);
  }
  return element("section", "", element("h2", "", `The way to plan ${plan.rank}`), ...steps);
}

function listPlans() {
  const [headings, ...rows] = search.table;
  const body = rows.map((cells, i) => {
    const { rank } = search.plans[i];
    const buttons = SIDES.map((side) =>
      Object.assign(element("button", `to-${side}`, side), { onclick: () => choose(side, rank) })
    );
    const row = element("tr", "", element("td", "", buttons[0], " ", buttons[1]));
    row.append(...cells.map((cell) => element("td", "", cell)));
    row.dataset.rank = `${rank}`;
    return row;
  });
  const head = element("tr", "", ...["", ...headings].map((text) => element("th", "", text)));
  byId("plans").append(
    element("table", "", element("thead", "", head), element("tbody", "", ...body))
  );
}

function showPlans() {
  const plans = chosen();
  for (const view of document.querySelectorAll("[data-rank]")) {
    const rank = Number(view.getAttribute("data-rank"));
    for (const side of SIDES) view.classList.toggle(side, plans[side].rank === rank);
  }
  const shown = plans.left === plans.right ? [plans.left] : [plans.left, plans.right];
  const panes = shown.map((plan) => {
    const [, cost, ...rest] = search.table[search.plans.indexOf(plan) + 1];
    const aside = element("small", "", [`cost ${cost}`, ...rest].filter(Boolean).join(", "));
    return new Pane([`plan ${plan.rank} `, aside], (box) => {
      for (const { view } of panes.flatMap((pane) => pane.boxes)) {
        view.classList.toggle("selected", view.dataset.box === `${box}`);
      }
      showOperator(box, plan.notes[box]);
    });
  });
  byId("panes").replaceChildren(...panes.map((pane) => pane.view));
  shown.forEach(({ root, notes }, i) => {
    const marked = differences(root, shown[shown.length - 1 - i].root);
    panes[i].show(root, notes, marked, i === 0 ? "removed" : "added");
  });
  byId("derivations").replaceChildren(...shown.map(derivationView));
  const hint =
    "Red and yellow are what the other plan lacks. Click an operator for its properties and its " +
    "place in the query. Drag a plan to move it, and scroll or double-click to zoom.";
  byId("operator").replaceChildren(element("p", "hint", hint));
}

document.title = `${data.name} – xqopt explore`;
byId("name").textContent = data.name;
byId("summary").textContent = search.summary;
listPlans();
// The graph shrinks to fit, but only as far as it stays readable.
const graph = /** @type {SVGSVGElement} */ (byId("space").querySelector("svg"));
graph.style.minWidth = `${0.8 * graph.viewBox.baseVal.width}px`;
search.drawn.forEach((rank, node) => {
  const view = byId(`node-${node}`);
  view.setAttribute("data-rank", `${rank}`);
  view.onclick = (event) => choose(event.shiftKey ? "left" : "right", rank);
});
window.addEventListener("hashchange", showPlans);
window.addEventListener("resize", showPlans);
showQuery();
showPlans();
