// The plane of a problem in two real variables. One window serves the whole lesson, so that nothing
// moves from step to step.

/**
 * @typedef {[number, number]} Point
 * @typedef {{low: Point, high: Point}} Frame
 * @typedef {{x: number, y: number, width: number}} Label
 */

/** The side of the square picture, and the margin for its ticks. */
const SIDE = 380;
const MARGIN = 38;
const MAX_LINES = 40;
/** About how wide and high a character of a label is. */
const LETTER = [8.6, 18];

/**
 * A window on the origin, the model, and the points where lines cross.
 * @param {Plane} plane
 * @returns {Frame}
 */
function frameOf(plane) {
  const shapes = [
    ...plane.atoms.slice(0, MAX_LINES),
    ...lesson.entries.flatMap((entry) => entry.shape ?? []).slice(0, MAX_LINES),
  ];
  /** @type {Point[]} */
  const points = [[0, 0], plane.model ?? [0, 0]];
  for (const [
    at,
    {
      line: [a, b, c],
    },
  ] of shapes.entries()) {
    points.push([(-a * c) / (a * a + b * b), (-b * c) / (a * a + b * b)]);
    for (const {
      line: [d, e, f],
    } of shapes.slice(0, at)) {
      const determinant = a * e - b * d;
      // Lines that are nearly parallel meet too far away to be of interest.
      if (Math.abs(determinant) > 0.1 * Math.hypot(a, b) * Math.hypot(d, e)) {
        points.push([(b * f - c * e) / determinant, (c * d - a * f) / determinant]);
      }
    }
  }
  const [[left, right], [bottom, top]] = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]).filter(Number.isFinite);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const room = Math.max((most - least) * 0.3, 1.5);
    return [least - room, most + room];
  });
  return { low: [left, bottom], high: [right, top] };
}

/**
 * A line in the picture's coordinates, scaled so that its value at a point is the distance.
 * @param {Shape['line']} line
 * @param {Frame} frame
 * @returns {Shape['line']}
 */
function project([a, b, c], { low, high }) {
  const [p, q] = [(a * (high[0] - low[0])) / SIDE, (-b * (high[1] - low[1])) / SIDE];
  const length = Math.hypot(p, q);
  return [p / length, q / length, (a * low[0] + b * high[1] + c) / length];
}

/**
 * Cuts the picture by a line: the ends of the cut, and the polygon where the line is positive.
 * @param {Shape['line']} line
 */
function cut([a, b, c]) {
  /** @type {Point[]} */
  const corners = [
    [0, 0],
    [SIDE, 0],
    [SIDE, SIDE],
    [0, SIDE],
  ];
  /** @type {{ends: Point[], beyond: Point[]}} */
  const parts = { ends: [], beyond: [] };
  for (const [at, from] of corners.entries()) {
    const to = corners[(at + 1) % 4];
    const [here, there] = [from, to].map(([x, y]) => a * x + b * y + c);
    if (here > 0) parts.beyond.push(from);
    if (here > 0 !== there > 0) {
      const crossing = along(from, to, here / (here - there));
      parts.ends.push(crossing);
      parts.beyond.push(crossing);
    }
  }
  return parts;
}

/**
 * @param {Point} from
 * @param {Point} to
 * @param {number} share
 * @returns {Point}
 */
function along(from, to, share) {
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
}

/**
 * @param {Point[]} ends
 * @param {string} classes
 */
function segment([[x1, y1], [x2, y2]], classes) {
  return drawing('line', { x1, y1, x2, y2, class: classes });
}

/**
 * The grid, with round numbers along the left and the bottom.
 * @param {Plane} plane
 * @param {Frame} frame
 */
function gridOf(plane, { low, high }) {
  const parts = [];
  for (const axis of [0, 1]) {
    const span = high[axis] - low[axis];
    const unit = 10 ** Math.floor(Math.log10(span / 8));
    const pitch = unit * ([1, 2, 5].find((factor) => span / (unit * factor) <= 10) ?? 10);
    for (let count = Math.ceil(low[axis] / pitch); count * pitch < high[axis]; count++) {
      const at = ((count * pitch - low[axis]) / span) * SIDE;
      const text = String(Number((count * pitch).toPrecision(6))).replace('-', '−');
      const kind = count === 0 ? 'axis' : 'grid';
      parts.push(
        segment(
          axis === 0
            ? [
                [at, 0],
                [at, SIDE],
              ]
            : [
                [0, SIDE - at],
                [SIDE, SIDE - at],
              ],
          kind,
        ),
      );
      const place =
        axis === 0
          ? { x: at, y: SIDE + 16, 'text-anchor': 'middle' }
          : { x: -5, y: SIDE - at + 4, 'text-anchor': 'end' };
      parts.push(drawing('text', { ...place, class: 'tick' }, text));
    }
  }
  const [across, up] = plane.axes.map((name) => shorten(name, 30));
  parts.push(drawing('text', { x: SIDE, y: SIDE + 31, 'text-anchor': 'end' }, `${across} →`));
  parts.push(drawing('text', { x: -MARGIN + 6, y: -6 }, `↑ ${up}`));
  return parts;
}

/**
 * A label on a line, at the place where it covers the fewest earlier labels and other lines.
 * @param {string} text
 * @param {Point[]} ends
 * @param {Label[]} taken
 * @param {Shape['line'][]} others
 */
function labelOn(text, [from, to], taken, others) {
  const width = [...text].length * LETTER[0];
  const places = [0.08, 0.92, 0.16, 0.84, 0.24, 0.76, 0.33, 0.67, 0.42, 0.58, 0.5].map((share) => {
    const [x, y] = along(from, to, share);
    const within = Math.min(Math.max(x, width / 2 + 3), SIDE - width / 2 - 3);
    return { x: within, y: Math.min(Math.max(y - 8, LETTER[1]), SIDE - 5), width };
  });
  const cost = (/** @type {Label} */ { x, y }) => {
    const covered = taken.filter(
      (other) =>
        Math.abs(other.y - y) <= LETTER[1] &&
        Math.abs(other.x - x) < (other.width + width) / 2 + 10,
    );
    const crossed = others.filter(
      ([a, b, c]) =>
        Math.abs(a * x + b * (y - 5) + c) < (Math.abs(a) * width) / 2 + Math.abs(b) * LETTER[1],
    );
    return 10 * covered.length + crossed.length;
  };
  const [place] = places.sort((a, b) => cost(a) - cost(b));
  taken.push(place);
  const backing = { x: place.x - width / 2, y: place.y - 14, width, height: LETTER[1], rx: 4 };
  return [
    drawing('rect', { ...backing, class: 'backing' }),
    drawing('text', { x: place.x, y: place.y, 'text-anchor': 'middle' }, text),
  ];
}

/**
 * The shade and the hatching on the side of an inequality that it rules out.
 * @param {Shape['line']} line
 */
function ruledOut(line) {
  const {
    ends: [from, to],
    beyond,
  } = cut(line);
  const parts = [drawing('polygon', { points: beyond.join(' '), class: 'shade' })];
  const count = from ? Math.floor(Math.hypot(to[0] - from[0], to[1] - from[1]) / 14) : 0;
  for (let tick = 1; tick < count; tick++) {
    const [x, y] = along(from, to, tick / count);
    parts.push(
      segment(
        [
          [x, y],
          [x + 7 * line[0], y + 7 * line[1]],
        ],
        '',
      ),
    );
  }
  return parts;
}

/**
 * The point that the values on the trail name, or at the end the model.
 * @param {Plane} plane
 * @param {Moment} moment
 */
function pointAt(plane, moment) {
  if (moment.position === lesson.steps.length - 1 && plane.model) return plane.model;
  const values = moment.trail
    .flatMap((id) => lesson.entries[id].shape ?? [])
    .filter((shape) => shape.relation === '←');
  const [x, y] = [0, 1].map((axis) =>
    values.find(({ line }) => line[axis] === 1 && line[1 - axis] === 0),
  );
  return x && y ? [-x.line[2], -y.line[2]] : null;
}

/**
 * @param {Plane} plane
 * @param {Frame} frame
 * @param {Moment} moment
 */
function showPlane(plane, frame, moment) {
  const lines = gridOf(plane, frame);
  for (const atom of plane.atoms.slice(0, MAX_LINES)) {
    const { ends } = cut(project(atom.line, frame));
    if (ends.length === 2) lines.push(segment(ends, 'atom'));
  }
  const drawn = moment.trail.filter((id) => lesson.entries[id].shape).slice(-MAX_LINES);
  const texts = new Set(drawn.map((id) => lesson.entries[id].text));
  /** @type {Map<string, number>} */
  const tried = new Map();
  for (const [id, { shape, removed, text }] of lesson.entries.entries()) {
    if (
      shape?.relation === '←' &&
      removed !== null &&
      removed <= moment.position &&
      !texts.has(text)
    )
      tried.set(text, id);
  }
  /** @type {Label[]} */
  const taken = [];
  const labels = [];
  const ids = [...drawn, ...[...tried.values()].slice(-MAX_LINES / 4)];
  const shapes = ids.flatMap((id) => lesson.entries[id].shape ?? []);
  const projections = shapes.map(({ line }) => project(line, frame));
  for (const [at, id] of ids.entries()) {
    const [entry, { line, relation }, projected] = [
      lesson.entries[id],
      shapes[at],
      projections[at],
    ];
    const { ends } = cut(projected);
    const isLearned =
      entry.origin === 'deduction' && !plane.atoms.some((atom) => isSameLine(atom.line, line));
    const classes = `${classesOf(id, moment)} ${relation === '←' ? 'value' : isLearned ? 'learned' : ''}`;
    const parts = '<≤'.includes(relation) ? ruledOut(projected) : [];
    if (ends.length === 2) {
      parts.push(segment(ends, 'boundary'));
      const name = tried.get(entry.text) === id ? '✗' : `${idLabel(id, moment)}:`;
      labels.push(
        drawing(
          'g',
          { class: classes },
          ...labelOn(
            `${name} ${shorten(entry.text, 24)}`,
            ends,
            taken,
            projections.toSpliced(at, 1),
          ),
        ),
      );
    }
    lines.push(drawing('g', { class: classes }, ...parts));
  }
  const point = pointAt(plane, moment);
  if (point) {
    const [across, up] = [0, 1].map(
      (axis) => (point[axis] - frame.low[axis]) / (frame.high[axis] - frame.low[axis]),
    );
    labels.push(drawing('circle', { cx: across * SIDE, cy: (1 - up) * SIDE, r: 8 }));
  }
  const border = drawing('rect', { width: SIDE, height: SIDE, class: 'frame' });
  const viewBox = `${-MARGIN} -22 ${SIDE + MARGIN + 8} ${SIDE + MARGIN + 24}`;
  const description = `The constraints and values of the trail, in the plane of ${plane.axes.join(' and ')}`;
  byId('plane').replaceChildren(
    drawing(
      'svg',
      { viewBox, role: 'img', 'aria-label': description },
      ...lines,
      border,
      ...labels,
    ),
  );
}

/**
 * Whether two lines have the same coefficients, up to their sign.
 * @param {Shape['line']} one
 * @param {Shape['line']} other
 */
function isSameLine(one, other) {
  return [1, -1].some((sign) => one.every((coefficient, at) => coefficient === sign * other[at]));
}
