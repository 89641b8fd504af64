// The step, the trail and the conflict, and the controls that move through the lesson. Every view
// draws a bounded part of the state, so a step costs about the same in a lesson of any length.

const MAX_ROWS = 200;
const MAX_PAST_CONFLICTS = 5;
const LAST = lesson.steps.length - 1;
const conflictStarts = lesson.steps.flatMap((step, at) =>
  step.conflict?.resolved === null ? [at] : [],
);
const planeFrame = lesson.plane && frameOf(lesson.plane);
const slider = /** @type {HTMLInputElement} */ (byId('slider'));

let current = 0;
/** @type {?number} The assignment whose reason is shown. */
let asked = null;
/** @type {number | undefined} */
let addressTimer;

/** Where each control leads. @type {Record<string, () => number | undefined>} */
const MOVES = {
  back: () => (current > 0 ? current - 1 : undefined),
  forward: () => (current < LAST ? current + 1 : undefined),
  'previous-conflict': () => conflictStarts.findLast((at) => at < current),
  'next-conflict': () => conflictStarts.find((at) => at > current),
};

/** @type {Record<string, () => number | undefined>} */
const KEYS = {
  arrowleft: MOVES.back,
  pageup: MOVES.back,
  arrowright: MOVES.forward,
  pagedown: MOVES.forward,
  p: MOVES['previous-conflict'],
  n: MOVES['next-conflict'],
  home: () => 0,
  end: () => LAST,
};

/** @param {Moment} moment */
function showStep({ step, position }) {
  const marks = step.adds.length === 1 ? lesson.entries[step.adds[0]].marks : [];
  const note = [
    ...(step.module ? [`${step.module} module`] : []),
    ...marks,
    `phase\u00a0${step.phase}`,
  ].join(' · ');
  const added =
    step.rule === 'Input' ? [] : step.adds.map((id) => `: ${shorten(lesson.entries[id].text, 60)}`);
  if (step.conflict)
    added.push(`: ${step.conflict.name} = ${shorten(idSet(step.conflict.members), 60)}`);
  const heading = element('h2', '', step.rule, ...added, element('small', '', note));
  const words = element('div', '', heading, element('p', '', step.sentence));
  if (position === LAST && lesson.model.length > 0) {
    words.append(element('p', 'model', element('b', '', 'Model: '), lesson.model.join(',\u2003')));
  }
  if (position === LAST && lesson.verdict) {
    const isGood = lesson.verdict.startsWith('verified');
    words.append(
      element(
        'p',
        isGood ? 'verdict' : 'verdict failed',
        `${isGood ? '✓' : '✗'} The checker says: ${lesson.verdict}`,
      ),
    );
  }
  byId('step').className = step.conflict || step.rule === 'Refused' ? 'in-conflict' : '';
  byId('step').replaceChildren(words, ...workingOf(step));
}

/** A mark, short enough to stay on its row. @param {string} mark */
function markOf(mark) {
  const badge = element('span', 'mark', mark.replace(/ (propagation|decision)$/, ''));
  badge.title = mark;
  return badge;
}

/**
 * @param {number} id
 * @param {Moment} moment
 */
function rowOf(id, moment) {
  const entry = lesson.entries[id];
  const marks = entry.removed === moment.position ? ['undone'] : entry.marks;
  const reason =
    entry.origin === 'deduction' ? shorten(idSet(entry.justification), 60) : entry.origin;
  const formula = element(
    entry.removed === moment.position ? 's' : 'button',
    'formula',
    entry.text,
  );
  if (entry.removed !== moment.position) formula.addEventListener('click', () => ask(id));
  return element(
    'tr',
    classesOf(id, moment),
    element('td', 'id', idLabel(id, moment)),
    element('td', '', formula, ...marks.map(markOf)),
    element('td', 'reason', reason),
  );
}

/** The trail by level, with what the step has undone struck out. @param {Moment} moment */
function showTrail(moment) {
  const all = [...moment.trail, ...moment.undone];
  const wanted = new Set([...moment.frontier].slice(-MAX_ROWS / 2));
  for (const id of [...all].sort((a, b) => b - a)) {
    if (wanted.size >= MAX_ROWS) break;
    wanted.add(id);
  }
  const ids = [...wanted].sort(
    (a, b) => lesson.entries[a].level - lesson.entries[b].level || a - b,
  );
  /** @type {Map<number, HTMLElement[]>} */
  const levels = new Map(ids.map((id) => [lesson.entries[id].level, []]));
  ids.forEach((id) => levels.get(lesson.entries[id].level)?.push(rowOf(id, moment)));
  const bodies = [...levels].map(([level, rows]) => {
    const heading = element('th', '', String(level));
    heading.setAttribute('rowspan', String(rows.length));
    rows[0].prepend(heading);
    return element('tbody', '', ...rows);
  });
  const headings = ['level', 'id', 'assignment', 'justification'].map((name) =>
    element('th', '', name),
  );
  const table = element(
    'table',
    '',
    element('thead', '', element('tr', '', ...headings)),
    ...bodies,
  );
  const omitted = all.length - ids.length;
  byId('trail').replaceChildren(
    ...(omitted > 0
      ? [element('p', 'legend', `${omitted} earlier assignments are not shown.`)]
      : []),
    table,
  );
  reveal(table.querySelector('.fresh') ?? [...table.querySelectorAll('.frontier, .undone')].at(-1));
}

/** The states of the conflict that the step is in, or has just solved. @param {Moment} moment */
function showConflicts({ position, step }) {
  const solves = /Backjump|Undo/.test(step.rule);
  const lines = [];
  for (let at = solves ? position - 1 : position; lines.length <= MAX_PAST_CONFLICTS; at--) {
    const { conflict } = lesson.steps[at];
    if (!conflict) break;
    const before = new Set(
      conflict.resolved === null ? conflict.members : lesson.steps[at - 1].conflict?.members,
    );
    const members = conflict.members
      .slice(-MAX_ROWS)
      .flatMap((id) => [', ', before.has(id) ? String(id) : element('ins', '', String(id))]);
    if (conflict.members.length > MAX_ROWS) members.unshift('', '…');
    const change = conflict.resolved === null ? '' : `${conflict.resolved} resolved, `;
    const note = element('small', '', `${change}level ${conflict.level}`);
    lines.unshift(
      element(
        'p',
        lines.length > 0 ? 'past' : '',
        `${conflict.name} = {`,
        ...members.slice(1),
        '}',
        note,
      ),
    );
    if (conflict.resolved === null) break;
  }
  const heading = element('h3', '', solves ? `Conflict, solved by ${step.rule}` : '◆ Conflict');
  byId('conflicts').replaceChildren(...(lines.length > 0 ? [heading, ...lines] : []));
}

/** @param {number} id */
function ask(id) {
  asked = asked === id ? null : id;
  showGraph(momentAt(current), asked, ask);
  document.getElementById(`node-${id}`)?.focus({ preventScroll: true });
  byId('why').scrollIntoView({ block: 'nearest' });
}

function show() {
  const moment = momentAt(current);
  if (asked !== null && !moment.trail.includes(asked)) asked = null;
  showStep(moment);
  showTrail(moment);
  showConflicts(moment);
  showGraph(moment, asked, ask);
  if (lesson.plane && planeFrame) showPlane(lesson.plane, planeFrame, moment);
  slider.value = String(current);
  slider.setAttribute('aria-valuetext', `Step ${current} of ${LAST}: ${moment.step.rule}`);
  byId('link').textContent = `Step ${current} of ${LAST}`;
  byId('link').setAttribute('href', `#step-${current}`);
  for (const [id, move] of Object.entries(MOVES))
    byId(id).setAttribute('aria-disabled', String(move() === undefined));
}

/** @param {number | undefined} position */
function goTo(position) {
  if (position === undefined) return;
  current = position;
  show();
  // Browsers refuse to change the address as often as a held key would.
  clearTimeout(addressTimer);
  addressTimer = window.setTimeout(() => history.replaceState(null, '', `#step-${current}`), 150);
}

function followAddress() {
  current = Math.min(Number(/^#step-(\d+)$/.exec(location.hash)?.[1] ?? 0), LAST);
  show();
}

document.title = `${lesson.title}: cdsat explain`;
byId('title').append(lesson.title, element('small', '', ` · ${lesson.plan} plan`));
byId('notices').append(...lesson.notices.map((notice) => element('p', '', notice)));
byId('plane-panel').hidden = !lesson.plane;
slider.max = String(LAST);
slider.addEventListener('input', () => goTo(Number(slider.value)));
for (const [id, move] of Object.entries(MOVES))
  byId(id).addEventListener('click', () => goTo(move()));
addEventListener('keydown', (event) => {
  const move = KEYS[event.key.toLowerCase()];
  if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  goTo(move());
});
addEventListener('hashchange', followAddress);
addEventListener('resize', () => showGraph(momentAt(current), asked, ask));
followAddress();
