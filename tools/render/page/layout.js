// A layered layout for a plan: ranks, then an order within each rank, then coordinates. Graphviz
// would need minutes for every step of a long history; here only what is on the screen is done.

/**
 * @typedef {object} Vertex
 * @property {number} width
 * @property {number} height
 * @property {Vertex[]} above
 * @property {Vertex[]} below From left to right.
 * @property {number} rank
 * @property {number} order
 * @property {number} x Of its middle.
 * @property {number} y Of its top.
 * @property {number} floor The lower edge of its rank.
 */
/** @typedef {{from: Vertex, to: Vertex, bends: Vertex[]}} Edge */

const RANK_GAP = 26;
const BOX_GAP = 18;
const BEND_GAP = 8;

/** @returns {Vertex} */
export function vertex() {
  return { width: 0, height: 0, above: [], below: [], rank: 0, order: 0, x: 0, y: 0, floor: 0 };
}

/**
 * Puts each vertex one rank below its lowest parent, and bends an edge in each rank on its way.
 * @param {Vertex} root
 * @param {Edge[]} edges
 */
function assignRanks(root, edges) {
  for (const { from, to } of edges) {
    from.below.push(to);
    to.order += 1;
  }
  const ready = [root];
  for (const parent of ready) {
    for (const child of parent.below.splice(0)) {
      child.rank = Math.max(child.rank, parent.rank + 1);
      if (--child.order === 0) ready.push(child);
    }
  }
  for (const edge of edges) {
    let last = edge.from;
    while (last !== edge.to) {
      const next = last.rank + 1 === edge.to.rank ? edge.to : { ...vertex(), rank: last.rank + 1 };
      if (next !== edge.to) edge.bends.push(next);
      last.below.push(next);
      next.above.push(last);
      last = next;
    }
  }
}

/**
 * The ranks in an order that has no crossing if the plan is a tree.
 * @param {Vertex} root
 */
function firstOrder(root) {
  const ranks = [];
  for (let rank = [root]; rank.length > 0; rank = [...new Set(rank.flatMap((v) => v.below))]) {
    ranks.push(numbered(rank));
  }
  return ranks;
}

/** @param {Vertex[]} rank */
function numbered(rank) {
  rank.forEach((member, order) => (member.order = order));
  return rank;
}

/** @param {number[]} values */
function mean(values) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** @param {Vertex[][]} ranks */
function crossings(ranks) {
  let count = 0;
  for (const rank of ranks) {
    const ends = rank.flatMap((v) => v.below.map((child) => child.order).sort((a, b) => a - b));
    ends.forEach((end, i) => {
      for (let j = 0; j < i; ++j) if (ends[j] > end) ++count;
    });
  }
  return count;
}

/**
 * Sorts each rank by where its neighbours are, up and down, and keeps the best order seen.
 * @param {Vertex[][]} ranks
 */
function untangled(ranks) {
  let best = ranks.map((rank) => [...rank]);
  let fewest = crossings(ranks);
  for (let sweep = 0; sweep < 8 && fewest > 0; ++sweep) {
    const side = sweep % 2 === 0 ? "below" : "above";
    for (const rank of side === "above" ? ranks : [...ranks].reverse()) {
      const slots = rank.filter((v) => v[side].length > 0);
      for (const v of slots) v.x = mean(v[side].map((other) => other.order));
      const sorted = [...slots].sort((a, b) => a.x - b.x);
      slots.forEach((slot, i) => (rank[slot.order] = sorted[i]));
      numbered(rank);
    }
    const count = crossings(ranks);
    if (count < fewest) [fewest, best] = [count, ranks.map((rank) => [...rank])];
  }
  return best.map(numbered);
}

/**
 * Moves each vertex as near to where it wants to be as its neighbours in the rank allow: vertices
 * that would overlap move as one block.
 * @param {Vertex[]} rank
 * @param {(v: Vertex) => number} wanted
 */
function settle(rank, wanted) {
  /** @type {{sum: number, size: number}[]} */
  const blocks = [];
  const offsets = [0];
  rank.forEach((v, i) => {
    const left = rank[i - 1];
    if (left) {
      const gap = left.width > 0 || v.width > 0 ? BOX_GAP : BEND_GAP;
      offsets.push(offsets[i - 1] + (left.width + v.width) / 2 + gap);
    }
    const block = { sum: wanted(v) - offsets[i], size: 1 };
    for (let top; (top = blocks[blocks.length - 1]); blocks.pop()) {
      if (top.sum / top.size <= block.sum / block.size) break;
      block.sum += top.sum;
      block.size += top.size;
    }
    blocks.push(block);
  });
  let next = 0;
  for (const { sum, size } of blocks) {
    for (const end = next + size; next < end; ++next) rank[next].x = sum / size + offsets[next];
  }
}

/**
 * Gives every vertex and bend its place. A vertex's edges are listed from left to right.
 * @param {Vertex} root
 * @param {Edge[]} edges
 */
export function layOut(root, edges) {
  assignRanks(root, edges);
  const ranks = untangled(firstOrder(root));
  const upward = [...ranks].reverse();
  /** @type {(v: Vertex, others: Vertex[]) => number} */
  const amid = (v, others) => (others.length > 0 ? mean(others.map((other) => other.x)) : v.x);
  for (const rank of ranks) settle(rank, (v) => amid(v, v.above));
  for (let round = 0; round < 12; ++round) {
    for (const rank of upward) settle(rank, (v) => amid(v, v.below));
    for (const rank of ranks) settle(rank, (v) => amid(v, v.above));
  }
  let y = 0;
  for (const rank of ranks) {
    const height = Math.max(...rank.map((v) => v.height));
    for (const v of rank) v.y = y;
    /** @type {(v: Vertex) => number[]} */
    const runs = (v) => v.below.map((child) => Math.abs(child.x - v.x));
    // Edges that run far to the side need more room to be told apart.
    y += height + RANK_GAP + Math.min(30, Math.max(0, ...rank.flatMap(runs)) / 14);
    for (const v of rank) v.floor = v.y + height;
  }
}

/**
 * An SVG path that passes each rank vertically, and so goes through no box.
 * @param {Edge} edge
 * @param {number} port Where it leaves its box, from -0.5 (left) to 0.5.
 */
export function pathOf({ from, to, bends }, port) {
  let x = from.x + port * Math.min(from.width, 90);
  let y = from.floor;
  let path = `M${x},${from.y + from.height}V${y}`;
  for (const next of [...bends, to]) {
    const middle = (y + next.y) / 2;
    path += `C${x},${middle} ${next.x},${middle} ${next.x},${next.y}`;
    [x, y] = [next.x, next.floor];
    if (next !== to) path += `V${y}`;
  }
  return path;
}
