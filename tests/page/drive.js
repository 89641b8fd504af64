// Drives the pages of `cdsat explain` in headless Chromium, and has Graphviz read its graphs.
// Usage: node drive.js CDSAT CHROMIUM LESSONS. It writes its files to the current folder.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { after, afterEach, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

const [cdsat, executablePath, lessons] = process.argv.slice(2);
const LAPTOP = { width: 1366, height: 768 };
const PHONE = { width: 375, height: 700 };
const FIGURES = [
  ['problem-r', 'y=0,y=4', 'verified: unsat'],
  ['undo-decide', 'x=0,x=-2,y=-1', 'verified: sat'],
  ['problem-p', 'u=@c,v=@c,store(a,i,v)[j]=@c,w=0', 'verified: unsat'],
];

const browser = await chromium.launch({
  executablePath,
  args: ['--disable-gpu', '--disable-quic'],
});
const page = await browser.newPage({ viewport: LAPTOP });
/** @type {string[]} */
const faults = [];
page.on('console', (message) => faults.push(message.text()));
page.on('pageerror', (error) => faults.push(error.message));
page.on('request', (request) => request.isNavigationRequest() || faults.push(request.url()));
afterEach(() => assert.deepEqual(faults.splice(0), []));
after(() => browser.close());

/**
 * Explains a problem, and opens its page.
 * @param {string} file
 * @param {string} decisions
 */
async function open(file, decisions, fragment = '') {
  const outputs = ['--html', 'lesson.html', '--dot', 'lesson.dot'];
  execFileSync(cdsat, ['explain', file, '--decide', decisions, ...outputs], { stdio: 'ignore' });
  await page.goto('about:blank');
  await page.goto(pathToFileURL('lesson.html') + fragment);
}

/** @param {string} selector */
const textOf = (selector) => page.locator(selector).innerText();
/** @param {string} selector */
const textsOf = (selector) => page.locator(selector).allTextContents();

/**
 * Steps to the end by key.
 * @param {() => Promise<void>} check What must hold at every step.
 */
async function walk(check) {
  await check();
  while ((await page.getAttribute('#forward', 'aria-disabled')) === 'false') {
    await page.keyboard.press('ArrowRight');
    await check();
  }
}

test('each figure fits a laptop and a phone at every step, and ends on its verdict', async () => {
  for (const viewport of [PHONE, LAPTOP]) {
    await page.setViewportSize(viewport);
    for (const [name, decisions, verdict] of FIGURES) {
      await open(`${lessons}/${name}.smt2`, decisions);
      await walk(async () => {
        const overflows = await page.evaluate(() =>
          [document.documentElement, ...document.querySelectorAll('.scrolls')].some(
            (box) => box.scrollWidth > box.clientWidth,
          ),
        );
        assert.ok(!overflows, `${name} is too wide for ${viewport.width} pixels`);
      });
      assert.ok((await textOf('.verdict')).endsWith(verdict));
    }
  }
});

test('the frontier moves at each Resolve, and a key shows why an assignment holds', async () => {
  await open(`${lessons}/undo-decide.smt2`, 'x=0');
  await page.keyboard.press('n');
  for (const frontier of [
    [5, 6],
    [1, 4, 5],
    [0, 1, 3, 4],
  ]) {
    assert.match(await textOf('#step h2'), /^(ConflictSolve|Resolve)/);
    const marked = (await textsOf('.node.frontier b')).sort();
    assert.deepEqual(
      marked,
      frontier.map((id) => `◆\u00a0${id}`),
    );
    await page.click('#forward');
  }
  assert.match(await textOf('#step h2'), /^UndoDecide/);
  await page.keyboard.press('p');
  await page.focus('#node-3');
  await page.keyboard.press('Enter');
  assert.match(await textOf('#why'), /with x ← 0, x > 1 is false/);
});

test('a link, the slider and the address name the same step', async () => {
  await open(`${lessons}/problem-r.smt2`, 'y=0,y=4', '#step-7');
  assert.equal(await page.inputValue('#slider'), '7');
  assert.deepEqual(await textsOf('#plane .learned text'), ['4: y > 2', '◆\u00a06: y < 0']);
  assert.deepEqual(await textsOf('#plane .undone text'), ['✗ y ← 0']);
  await page.fill('#slider', '2');
  await page.waitForURL(/#step-2$/);
  assert.match(await textOf('#step'), /Fourier-Motzkin resolution eliminates x/);
  await open(`${lessons}/problem-r.smt2`, 'y=0,y=4', '#step-999');
  assert.match(await textOf('#step h2'), /^Fail/);
});

test('names stay text, on the page and in the graph', async () => {
  const [x, y] = ['|</script><img id="made">|', '|<!-- script --> &lt; "]; {y}|'];
  const file = '<b id="made">\\N.smt2';
  writeFileSync(
    file,
    `(declare-const ${x} Real) (declare-const ${y} Real)
    (assert (< (- ${x}) ${y})) (assert (< (+ ${x} ${y}) 0)) (check-sat)`,
  );
  await open(file, `${y}=0`);
  await page.click('#node-0');
  await walk(async () => assert.equal(await page.locator('#made').count(), 0));
  assert.ok((await textOf('#title')).startsWith(file));
  assert.equal((await textsOf('#trail .formula'))[0], `−${x} < ${y}`);

  const drawn = execFileSync('dot', ['-Tsvg', 'lesson.dot'], { encoding: 'utf8' });
  const labels = await page.evaluate(
    (svg) =>
      [...new DOMParser().parseFromString(svg, 'image/svg+xml').querySelectorAll('text')].map(
        (text) => text.textContent,
      ),
    drawn,
  );
  assert.ok(labels.includes(`0: −${x} < ${y}`) && labels.includes(file), labels.join('\n'));
});

test('a long derivation is cut, and no step of it makes the page large', async () => {
  const pigeons = [...Array(8).keys()];
  const holes = pigeons.slice(1);
  writeFileSync(
    'pigeons.smt2',
    [
      ...pigeons.flatMap((p) => holes.map((h) => `(declare-const p${p}h${h} Bool)`)),
      ...pigeons.map((p) => `(assert (or ${holes.map((h) => `p${p}h${h}`).join(' ')}))`),
      ...holes.flatMap((h) =>
        pigeons.flatMap((p) =>
          pigeons.slice(0, p).map((q) => `(assert (not (and p${p}h${h} p${q}h${h})))`),
        ),
      ),
      '(check-sat)',
    ].join('\n'),
  );
  await open('pigeons.smt2', '_');
  assert.match(await textOf('#notices'), /is cut after step 10\d\d\d/);
  for (let step = 0; step <= 10000; step += 1000) {
    await page.fill('#slider', String(step));
    await page.keyboard.press('n');
    assert.ok((await page.locator('body *').count()) < 3000);
  }
  await page.keyboard.press('End');
  assert.match(await textOf('.verdict'), /verified: unsat/);
});
