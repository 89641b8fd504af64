// The lesson, as lesson.rs writes it, and what the views have in common. The scripts of this folder
// are joined into one. They put the lesson's words on the page as text nodes, never as markup.

/**
 * @typedef {{line: [number, number, number], relation: '<' | '≤' | '=' | '≠' | '←'}} Shape
 * @typedef {{text: string, origin: 'input' | 'decision' | 'deduction', justification: number[],
 *   level: number, marks: string[], added: number, removed: ?number, shape: ?Shape}} Entry
 * @typedef {{name: string, members: number[], level: number, resolved: ?number}} Conflict
 * @typedef {{rule: string, module: ?string, sentence: string, working: string[], phase: number,
 *   adds: number[], conflict: ?Conflict}} Step
 * @typedef {{axes: [string, string], atoms: Shape[], model: ?[number, number]}} Plane
 * @typedef {{title: string, plan: string, entries: Entry[], steps: Step[], plane: ?Plane,
 *   model: string[], notices: string[], verdict: string}} Lesson
 */

/**
 * The state of the search after a step.
 * @typedef {object} Moment
 * @property {number} position
 * @property {Step} step
 * @property {number[]} trail
 * @property {number[]} undone What the step has taken off the trail.
 * @property {Set<number>} frontier The members of the conflict.
 */

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @type {Lesson} */
const lesson = JSON.parse(byId('lesson').textContent ?? '');

/**
 * @param {number} position
 * @returns {Moment}
 */
function momentAt(position) {
  const step = lesson.steps[position];
  const trail = [];
  const undone = [];
  for (const [id, { added, removed }] of lesson.entries.entries()) {
    if (added > position) break;
    if (removed === null || removed > position) trail.push(id);
    else if (removed === position) undone.push(id);
  }
  return { position, step, trail, undone, frontier: new Set(step.conflict?.members) };
}

/**
 * @param {string} tag
 * @param {string} classes
 * @param {...(Node | string)} children
 */
function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  if (classes) made.className = classes;
  made.append(...children);
  return made;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function drawing(tag, attributes, ...children) {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** @param {number[]} ids */
function idSet(ids) {
  return `{${ids.join(', ')}}`;
}

/**
 * An entry's id, with a diamond if it is in the conflict.
 * @param {number} id
 * @param {Moment} moment
 */
function idLabel(id, moment) {
  return moment.frontier.has(id) ? `◆\u00a0${id}` : String(id);
}

/**
 * The style classes of an entry.
 * @param {number} id
 * @param {Moment} moment
 */
function classesOf(id, moment) {
  const { origin, added, removed } = lesson.entries[id];
  /** @type {string[]} */
  const classes = [origin];
  if (added === moment.position && origin !== 'input') classes.push('fresh');
  if (removed !== null && removed <= moment.position) classes.push('undone');
  if (moment.frontier.has(id)) classes.push('frontier');
  return classes.join(' ');
}

/**
 * @param {string} text
 * @param {number} length
 */
function shorten(text, length) {
  const characters = [...text];
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : text;
}

/**
 * The calculation of a step, if it has one.
 * @param {Step} step
 */
function workingOf(step) {
  return step.working.length > 0 ? [element('pre', 'working', step.working.join('\n'))] : [];
}
