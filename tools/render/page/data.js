// What page.cpp writes into the page. Numbers that name a box, a face or a rule index those lists.

/** @typedef {string | number | {quiet: string}} Span A number refers to a link of the box. */
/**
 * @typedef {object} Pattern
 * @property {Span[][]} lines
 * @property {number} edge To its parent: 0 none, 1 single, 2 double.
 * @property {string} mark
 * @property {boolean} emphasized
 * @property {Pattern[]} children
 */
/**
 * @typedef {object} Face What a box says, whatever its links lead to.
 * @property {string} symbol
 * @property {boolean} named
 * @property {Span[][]} lines
 * @property {string} full
 * @property {Pattern[]} patterns
 * @property {{dependent: boolean, numbered: boolean}[]} links
 * @property {boolean} outside
 * @property {boolean} repeated
 * @property {number} operator
 */
/** @typedef {{before: number, after: number, removed: number[], added: number[]}} Change */
/** @typedef {{rule: number, bindings: string[][], change: Change}} Step */
/** @typedef {{name: string, first: number, last: number, change: Change}} Phase */
/** @typedef {{text: string, share: number}} Note */
/** @typedef {{plan: number, summary: string, gain: string, notes: Record<number, Note>}} Run */
/**
 * @typedef {object} Course The way of the query through one algebra's rules.
 * @property {string} name That of the algebra, the input or the rule set.
 * @property {string} title
 * @property {number} start
 * @property {number} end
 * @property {Step[]} steps Step 1 comes first.
 * @property {Phase[]} phases
 * @property {Run[]} runs
 */
/**
 * @typedef {object} Reached A plan of a search.
 * @property {number} rank
 * @property {number} parent Its rank, or 0 if the trace starts at the translated plan.
 * @property {string} step
 * @property {string} trace
 * @property {number} root
 * @property {Record<number, Note>} notes
 */
/**
 * @typedef {object} Search
 * @property {Reached[]} plans
 * @property {string[][]} table Headings, and a row for each plan.
 * @property {string} summary
 * @property {number} fixpoint The rank of its plan.
 * @property {number[]} drawn The rank for each node of the graph.
 */
/**
 * @typedef {object} Data
 * @property {Search} [search]
 * @property {string} name
 * @property {string} query
 * @property {string[][]} comparison
 * @property {Course[]} histories
 * @property {number[][]} boxes A face, a place, properties or -1, then the boxes it links to.
 * @property {Face[]} faces
 * @property {{declaration: string, doc: string}[]} operators
 * @property {string[]} properties Lines of a name, a tab and a value.
 * @property {{text: string, begin: number, end: number}[]} places In bytes of the query.
 * @property {{name: string, doc: string, text: string, origin: string, proof: string}[]} rules
 */

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * Strings become text nodes, so nothing that a user wrote is ever read as markup.
 * @param {string} tag
 * @param {string} classes
 * @param {(Node | string)[]} children
 */
export function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  if (classes) made.className = classes;
  made.append(...children);
  return made;
}

/** @type {(href: string, classes: string, ...text: (Node | string)[]) => HTMLElement} */
export const link = (href, classes, ...text) =>
  Object.assign(element("a", classes, ...text), { href });

/** @type {Data} */
export const data = JSON.parse(byId("data").textContent || "");

/** @param {number} number */
export function boxAt(number) {
  const [face, place, properties, ...targets] = data.boxes[number];
  return {
    face: data.faces[face],
    place: data.places[place],
    properties: data.properties[properties] || "",
    targets,
  };
}
