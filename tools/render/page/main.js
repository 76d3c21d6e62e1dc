// The address says what is shown: #step=3, #phase=2, and in a comparison #algebra=nal&step=3.

import { byId, data, element, link } from "./data.js";
import { clearOperator, showOperator } from "./details.js";
import { counted, showComparison, showFiring, showFirings } from "./details.js";
import { Pane } from "./pane.js";

/** @typedef {import("./data.js").Course} ShownCourse */
/**
 * @typedef {object} Side A plan to show in a pane.
 * @property {ShownCourse} course
 * @property {Node | string} title
 * @property {number} root
 * @property {number[]} [marked]
 * @property {string} [mark]
 */

const isComparison = data.comparison.length > 0;
/** @type {Pane[]} */
let panes = [];
/** @type {ShownCourse | undefined} */
let listed;

/** What the address asks for, within what there is. Step 0 is the overview. */
function current() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const named = data.histories.find(({ name }) => name === asked.get("algebra"));
  const course = isComparison ? named : data.histories[0];
  const phase = course && course.phases[Number(asked.get("phase")) - 1];
  const step = Math.max(0, Math.floor(Number(asked.get("step"))) || 0);
  return { course, phase, step: course ? Math.min(step, course.steps.length) : 0 };
}

/** @type {(course: ShownCourse, key: string, number: number) => string} */
const address = (course, key, number) =>
  `#${isComparison ? `algebra=${encodeURIComponent(course.name)}&` : ""}${key}=${number}`;

/** @type {(course: ShownCourse) => HTMLElement} */
const linkTo = (course) => link(address(course, "step", 0), "", course.name);

/** @param {ShownCourse} course */
function listTimeline(course) {
  const timeline = byId("timeline");
  timeline.replaceChildren(link(address(course, "step", 0), "phase", "overview"));
  course.phases.forEach(({ name, first, last, change }, index) => {
    const run = course.runs.find(({ plan }) => plan === change.after);
    const gain = run && run.gain ? `, gain ${run.gain}` : "";
    const aside = element("small", "", counted(last - first + 1, "firing"), gain);
    timeline.append(link(address(course, "phase", index + 1), "phase", name, " ", aside));
    for (let step = first; step <= last; ++step) {
      const rule = data.rules[course.steps[step - 1].rule].name;
      const number = element("small", "", `${step}`);
      timeline.append(link(address(course, "step", step), "firing", number, " ", rule));
    }
  });
}

/** @type {(list: string, href: string) => void} */
const markCurrent = (list, href) => {
  for (const entry of byId(list).children) {
    if (entry.getAttribute("href") === href) {
      entry.setAttribute("aria-current", "true");
      entry.scrollIntoView({ block: "nearest" });
    } else {
      entry.removeAttribute("aria-current");
    }
  }
};

/** @param {Side[]} sides */
function showSides(sides) {
  const runs = sides.map(({ course, root }) => course.runs.find(({ plan }) => plan === root));
  const notes = runs.map((run) => (run ? run.notes : {}));
  panes = sides.map(({ title }, i) => {
    const run = runs[i];
    return new Pane([title, " ", element("small", "", run ? run.summary : "")], (box) => {
      for (const drawn of panes.flatMap((pane) => pane.boxes)) {
        drawn.view.classList.toggle("selected", drawn.box === box);
      }
      showOperator(box, notes[i][box]);
    });
  });
  byId("panes").replaceChildren(...panes.map((pane) => pane.view));
  sides.forEach(({ root, marked = [], mark = "" }, i) => {
    panes[i].show(root, notes[i], marked, mark);
  });
}

/** @type {(course: ShownCourse, change: import("./data.js").Change, what: string) => void} */
const showChange = (course, change, what) =>
  showSides([
    { course, title: "before", root: change.before, marked: change.removed, mark: "removed" },
    { course, title: `after ${what}`, root: change.after, marked: change.added, mark: "added" },
  ]);

function show() {
  const { course, phase, step } = current();
  byId("stepper").hidden = byId("timeline-title").hidden = !course;
  document.body.classList.toggle("side-by-side", !course);
  markCurrent("tabs", course ? address(course, "step", 0) : "#compare");
  clearOperator();
  if (!course) {
    showComparison();
    const sides = data.histories.map((each) => {
      return { course: each, title: linkTo(each), root: each.end };
    });
    return showSides(sides);
  }
  if (listed !== course) listTimeline((listed = course));
  const { steps, phases } = course;
  const number = phase ? phases.indexOf(phase) + 1 : step;
  const [key, total] = phase ? ["phase", phases.length] : ["step", steps.length];
  markCurrent("timeline", address(course, key, number));
  byId("position").textContent = `${key} ${number} of ${total}`;
  byId("previous").toggleAttribute("disabled", number === 0);
  byId("next").toggleAttribute("disabled", !phase && step === steps.length);
  if (phase) {
    showFirings(`phase ${phase.name}`, steps.slice(phase.first - 1, phase.last), (index) =>
      address(course, "step", phase.first + index)
    );
    showChange(course, phase.change, phase.name);
  } else if (step > 0) {
    const firing = steps[step - 1];
    showFiring(firing, phases.filter(({ last }) => last >= step)[0].name);
    showChange(course, firing.change, data.rules[firing.rule].name);
  } else {
    showFirings(course.title, steps, (index) => address(course, "step", 1 + index));
    const sides = [
      { course, title: "translated", root: course.start },
      { course, title: "optimized", root: course.end },
    ];
    showSides(sides.slice(0, steps.length > 0 ? 2 : 1));
  }
}

/**
 * @param {number} by How many firings, or phases; negative for back.
 * @param {boolean} byPhase
 */
function advance(by, byPhase = false) {
  const { course, phase, step } = current();
  if (!course) return;
  const at = phase ? phase.first - Math.sign(by) / 2 - 0.5 : step;
  const phaseAt = course.phases.filter(({ first }) => first <= (phase ? phase.first : step)).length;
  const [from, most] = byPhase ? [phaseAt, course.phases.length] : [at, course.steps.length];
  const to = Math.max(0, Math.min(most, from + by));
  // Stepping leaves no trail in the browser's history.
  location.replace(address(course, byPhase && to > 0 ? "phase" : "step", to));
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  /** @type {Record<string, () => void>} */
  const actions = {
    ArrowRight: () => advance(1, event.shiftKey),
    ArrowDown: () => advance(1, event.shiftKey),
    ArrowLeft: () => advance(-1, event.shiftKey),
    ArrowUp: () => advance(-1, event.shiftKey),
    Home: () => advance(-Infinity),
    End: () => advance(Infinity),
    "+": () => panes.forEach((pane) => pane.zoom(1.25)),
    "-": () => panes.forEach((pane) => pane.zoom(0.8)),
    0: () => panes.forEach((pane) => pane.fit()),
  };
  if (event.ctrlKey || event.altKey || event.metaKey || !actions[event.key]) return;
  event.preventDefault();
  actions[event.key]();
}

document.title = `${data.name} – xqopt`;
byId("name").textContent = data.name;
if (isComparison) byId("tabs").append(link("#compare", "", "side by side"));
byId("tabs").append(...data.histories.map(linkTo));
byId("previous").onclick = () => advance(-1);
byId("next").onclick = () => advance(1);
document.addEventListener("keydown", onKey);
window.addEventListener("hashchange", show);
window.addEventListener("resize", show);
show();
