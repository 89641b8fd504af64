// The justification graph. Its nodes are buttons that the browser lays out in rows, each below all
// that justify it, and the arrows are drawn afterwards from where the nodes have come to lie.

const MAX_NODES = 40;
const MAX_NODE_TEXT = 60;
const SHORT_TRAIL = 9;
/** The node of the conflict itself. */
const SINK = -1;

/**
 * The members of the conflict as ConflictSolve found it, if the step is in one.
 * @param {Moment} moment
 */
function firstConflictOf({ position }) {
  let { conflict } = lesson.steps[position];
  for (let at = position - 1; conflict && conflict.resolved !== null; at--)
    ({ conflict } = lesson.steps[at]);
  return conflict?.members;
}

/**
 * What lies behind the conflict, or else behind the step and its level, nearest first. While
 * Resolve moves the frontier, the nodes stay the same. A short trail is shown whole.
 * @param {Moment} moment
 * @param {?number} chosen
 */
function nodesOf(moment, chosen) {
  const { trail } = moment;
  const top = trail.reduce((level, id) => Math.max(level, lesson.entries[id].level), 0);
  const latest = trail.filter((id) => lesson.entries[id].level === top).reverse();
  const conflict = firstConflictOf(moment);
  // What is left of a conflict that has just been solved is what keeps it from coming back.
  const solved = lesson.steps[moment.position - 1]?.conflict?.members ?? [];
  const recent = [...moment.step.adds, ...solved.filter((id) => trail.includes(id)), ...latest];
  const focus = conflict ?? (trail.length <= SHORT_TRAIL ? trail : recent);
  const nodes = new Set([
    ...(chosen === null ? [] : [chosen]),
    ...moment.frontier,
    ...focus.slice(0, MAX_NODES / 2),
  ]);
  for (const id of nodes) {
    if (nodes.size >= MAX_NODES) break;
    lesson.entries[id].justification.forEach((premise) => nodes.add(premise));
  }
  return [...nodes].slice(0, MAX_NODES).sort((a, b) => a - b);
}

/**
 * Rows of nodes. A node stands just above the first that it justifies, which keeps arrows short.
 * @param {number[]} nodes In the order of the trail.
 * @param {(id: number) => number[]} premisesOf
 */
function layersOf(nodes, premisesOf) {
  /** @type {Map<number, number>} */
  const depths = new Map();
  const depthOf = (/** @type {number} */ id) => depths.get(id) ?? 0;
  for (const id of nodes) {
    depths.set(id, Math.max(-1, ...premisesOf(id).map(depthOf)) + 1);
  }
  const premises = nodes.map(premisesOf);
  const usersOf = (/** @type {number} */ id) => nodes.filter((_, at) => premises[at].includes(id));
  for (const id of nodes.toReversed()) {
    const users = usersOf(id);
    if (users.length > 0) depths.set(id, Math.min(...users.map(depthOf)) - 1);
  }
  /** @type {number[][]} */
  const layers = [];
  for (const id of nodes) (layers[depthOf(id)] ??= []).push(id);
  const rows = layers.filter(Boolean);
  untangle(rows, premisesOf);
  untangle(rows.toReversed(), usersOf);
  return rows;
}

/**
 * Sorts each row by where its nodes' neighbours stand in the rows before, so that fewer arrows cross.
 * @param {number[][]} rows
 * @param {(id: number) => number[]} neighboursOf
 */
function untangle(rows, neighboursOf) {
  /** @type {Map<number, number>} */
  const places = new Map();
  const pull = (/** @type {number} */ id) => {
    const pulls = neighboursOf(id).map((neighbour) => places.get(neighbour) ?? 0);
    return pulls.length > 0 ? pulls.reduce((a, b) => a + b) / pulls.length : 1;
  };
  for (const row of rows) {
    row.sort((a, b) => pull(a) - pull(b));
    row.forEach((id, at) => places.set(id, (at + 0.5) / row.length));
  }
}

/**
 * @param {Moment} moment
 * @param {?number} chosen The assignment whose reason is shown.
 * @param {(id: number) => void} choose
 */
function showGraph(moment, chosen, choose) {
  const { conflict } = moment.step;
  const nodes = nodesOf(moment, chosen);
  const shown = new Set(nodes);
  const clash = firstConflictOf(moment) ?? [];
  const premisesOf = (/** @type {number} */ id) =>
    (id === SINK ? clash : lesson.entries[id].justification).filter((premise) =>
      shown.has(premise),
    );

  /** @type {Map<number, HTMLElement>} */
  const boxes = new Map();
  for (const id of nodes) {
    // A line breaks neither in a short formula nor in a short bracket.
    const text = shorten(lesson.entries[id].text, MAX_NODE_TEXT).replace(
      /^.{0,12}$|\([^()]{0,10}\)/g,
      (part) => part.replaceAll(' ', '\u00a0'),
    );
    const box = element(
      'button',
      `node ${classesOf(id, moment)}`,
      element('b', '', idLabel(id, moment)),
      text,
    );
    box.id = `node-${id}`;
    box.setAttribute('aria-pressed', String(id === chosen));
    box.addEventListener('click', () => choose(id));
    boxes.set(id, box);
  }
  if (conflict) boxes.set(SINK, element('div', 'node sink', 'conflict'));

  const rows = layersOf([...boxes.keys()], premisesOf).map((layer) =>
    element('div', 'layer', ...layer.flatMap((id) => boxes.get(id) ?? [])),
  );
  const canvas = drawing('svg', { 'aria-hidden': 'true' }, arrowhead());
  byId('graph').replaceChildren(canvas, ...rows);
  const arrows = [...boxes].flatMap(([id, to]) => {
    const kind = id === SINK ? 'to-conflict' : id === chosen ? 'chosen' : '';
    const froms = premisesOf(id).flatMap((premise) => boxes.get(premise) ?? []);
    froms.sort((a, b) => middleOf(a) - middleOf(b));
    return froms.map((from, at) =>
      arrow(from, to, (at + 1) / (froms.length + 1), kind, [...boxes.values()]),
    );
  });
  canvas.append(...arrows);
  reveal(boxes.get(chosen ?? (conflict ? SINK : (moment.step.adds[0] ?? SINK))));

  const isPart = nodes.length < moment.trail.length;
  byId('graph-note').textContent = isPart
    ? `Shown: what lies nearest behind this step, ${nodes.length} of ${moment.trail.length} assignments.`
    : '';
  byId('why').replaceChildren(
    ...(chosen === null
      ? ['Click an assignment, here or on the trail, to see why it holds.']
      : reasonFor(chosen)),
  );
}

/** @param {HTMLElement} box */
function middleOf(box) {
  return box.offsetLeft + box.offsetWidth / 2;
}

function arrowhead() {
  const size = { markerUnits: 'userSpaceOnUse', markerWidth: 10, markerHeight: 10 };
  const head = drawing('path', { d: 'M0,0 L10,5 L0,10 z', fill: 'context-stroke' });
  return drawing('marker', { id: 'head', refX: 8, refY: 5, orient: 'auto', ...size }, head);
}

/**
 * An arrow that goes round the nodes between its ends, so that it cannot seem to start at one.
 * @param {HTMLElement} from
 * @param {HTMLElement} to
 * @param {number} share How far along the top of `to` it arrives.
 * @param {string} kind
 * @param {HTMLElement[]} boxes
 */
function arrow(from, to, share, kind, boxes) {
  const bottomOf = (/** @type {HTMLElement} */ box) => box.offsetTop + box.offsetHeight;
  const [endX, endY] = [to.offsetLeft + share * to.offsetWidth, to.offsetTop - 3];
  let [x, y] = [middleOf(from), bottomOf(from)];
  const between = boxes.filter((box) => box.offsetTop > y && bottomOf(box) < endY);
  between.sort((a, b) => a.offsetTop - b.offsetTop);
  let path = `M${x},${y}`;
  for (const box of between) {
    if (box.offsetTop <= y) continue;
    const [top, bottom] = [box.offsetTop, bottomOf(box)];
    const straight = x + ((endX - x) * ((top + bottom) / 2 - y)) / (endY - y);
    const row = between.filter((other) => other.offsetTop < bottom && bottomOf(other) > top);
    const gap = 4 + 5 * share;
    const hit = row.find(
      (other) => Math.abs(straight - middleOf(other)) < other.offsetWidth / 2 + gap,
    );
    const next = hit
      ? middleOf(hit) + (straight < middleOf(hit) ? -1 : 1) * (hit.offsetWidth / 2 + gap)
      : straight;
    path += ` C${x},${(y + top) / 2} ${next},${(y + top) / 2} ${next},${top} V${bottom}`;
    [x, y] = [next, bottom];
  }
  path += ` L${endX},${endY}`;
  return drawing('path', { class: `edge ${kind}`, d: path, 'marker-end': 'url(#head)' });
}

/**
 * Scrolls the panel that holds `target` to it, and leaves the page where it is.
 * @param {Element | null | undefined} target
 */
function reveal(target) {
  const panel = target?.closest('.scrolls');
  if (!target || !panel) return;
  const [inner, outer] = [target.getBoundingClientRect(), panel.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom)
    panel.scrollTop += inner.bottom - outer.bottom + 8;
}

/**
 * Why an assignment holds.
 * @param {number} id
 */
function reasonFor(id) {
  const entry = lesson.entries[id];
  const step = lesson.steps[entry.added];
  const link = element('a', '', `step ${entry.added}`);
  link.setAttribute('href', `#step-${entry.added}`);
  const premises = entry.justification
    .slice(0, MAX_NODES)
    .map((premise) =>
      element('li', '', element('b', '', `${premise} `), lesson.entries[premise].text),
    );
  return [
    element('h3', '', `Why ${id}: ${entry.text}`),
    element(
      'p',
      '',
      `${step.rule}${step.module ? ` by ${step.module}` : ''} in `,
      link,
      `, on level ${entry.level}. `,
      step.sentence,
    ),
    ...workingOf(step),
    ...(premises.length > 0
      ? [
          element('p', '', `Its justification is ${idSet(entry.justification)}:`),
          element('ul', '', ...premises),
        ]
      : []),
  ];
}
