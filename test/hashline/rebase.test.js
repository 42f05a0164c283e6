/** Several outside changes between two looks. Nothing is set aside here: no look-alike may be edited at all. */

import { expect, test } from 'vitest';
import { Change, Text } from '../../dist/index.mjs';
import { project, replace } from '../support/project.js';
import { slowTest } from '../support/runs.js';
import { REAL_SOURCES } from '../support/world.js';

const fetch = (name, timeout) =>
  `def ${name}(path):\n    url = BASE + path\n    log(url)\n    reply = get(url, timeout=${timeout})\n    check(reply)\n    return reply\n\n`;
const [TOP, REST] = ['import net\nimport os\n\n', 'def other():\n    a = 1\n    b = 2\n    return a + b\n\n'];
const [FETCH, SLOW, QUICK] = [fetch('fetch', 5), fetch('fetch', 30), fetch('fetch_quick', 5)];

test.each([
  ['copied to the end, and changed', TOP + FETCH + REST, TOP + SLOW + REST + QUICK],
  ['copied to just below, and changed', TOP + FETCH + REST, TOP + SLOW + QUICK + REST],
  ['copied to just above, and changed', TOP + FETCH + REST, TOP + QUICK + SLOW + REST],
  ['all of its file, copied and changed', `\n\n\n${FETCH}`, `\n\n\n${SLOW}${QUICK}`],
  ['copied, and its line removed', TOP + FETCH + REST, TOP + FETCH.replace(/.*timeout.*\n/, '') + REST + QUICK],
  ['given the value of a similar one', TOP + FETCH + fetch('b', 30), TOP + SLOW + fetch('b', 5)],
  ['changed on our side of a conflict', TOP + FETCH, `${TOP}<<<<<<< HEAD\n${SLOW}=======\n${FETCH}>>>>>>> b\n`],
])('CONFLICT when a function was %s', async (_, before, after) => {
  const p = await project({ 'a.py': before });
  const a = await p.read('a.py');
  p.put('a.py', after);
  expect(await p.edit('a.py', replace(a[7], '    reply = None'))).toMatch(/^CONFLICT/);
  expect(p.get('a.py')).toBe(after);
});

test.each([
  ['moved', TOP + REST + REST.replaceAll(/\b[ab]\b|other/g, '$&2') + FETCH],
  [
    'copied far off, and the copy changed',
    TOP + FETCH + REST + REST.replaceAll(/\b[ab]\b|other/g, '$&2') + fetch('b', 9),
  ],
])('the line of a function that was %s is followed', async (_, after) => {
  const p = await project({ 'a.py': TOP + FETCH + REST + REST.replaceAll(/\b[ab]\b|other/g, '$&2') });
  const a = await p.read('a.py');
  p.put('a.py', after);
  await p.edit('a.py', replace(a[7], '    reply = None'));
  expect(p.get('a.py')).toBe(after.replace('get(url, timeout=5)', 'None'));
});

slowTest('in real files, a changed line is never taken for the same line in a copy of its block', () => {
  const textOf = (lines) => new Text(`${lines.join('\n')}\n`);
  const misled = [];
  let trials = 0;
  for (const source of REAL_SOURCES.map((lines) => lines.slice(0, 300))) {
    for (let start = 0; start + 7 < source.length; start += 5) {
      const [line, block] = [start + (start % 7), source.slice(start, start + 7)];
      if (block.filter((text) => /\w/.test(text)).length < 4 || !/\w/.test(source[line])) continue;
      const changed = source.with(line, `${source[line]} // changed`);
      for (const at of [0, start, start + 7, start + 10, source.length]) {
        const change = Change.between(textOf(source), textOf(changed.toSpliced(at, 0, ...block)));
        if (change.map({ start: line, end: line + 1 })) misled.push([source[line], at - start]);
        trials++;
      }
    }
  }
  expect([trials > 1000, misled]).toEqual([true, []]);
});

/** Where a line of one text is in the other, if it is followed. Both have `|` between their lines. */
function placeOf(line, before, after) {
  const [old, now] = [before, after].map((lines) => new Text(`${lines.replaceAll('|', '\n')}\n`));
  return Change.between(old, now).map({ start: line, end: line + 1 })?.start;
}

test.each([
  [
    'a blank in a block that was copied and reindented',
    4,
    'a()|b()|  c()|  d()||  e()|  f()|  g()|h()|i()',
    'a()|b()|    c()|    d()||    e()|    f()||  e()|  g()|h()|i()',
  ],
  [
    'a blank at the end of a block that was copied below itself, with a line moved above it',
    4,
    'package x||import (|  "fmt"||  "pflag"|)||func a() {|  one()|  two()|  three()|}',
    'package x|  two()||import (|  "fmt"||import (|  "fmt"||  "pflag"|)||func a() {|  one()|  three()|}',
  ],
  [
    'a line that was removed, when a copy of its surroundings ends in it',
    6,
    'it(1) {|  expect(1)(|    text|  )|}||it(2) {|  expect(2)(|    text|  )|}',
    'it(1) {|  expect(1)(|    text|  )|}||  expect(2)(|    text|  )|}|  )|}||it(2) {',
  ],
  [
    'the last bracket of a function whose end was extracted to below it',
    8,
    'f() {|  top()|  if (a) {|    one()|  }|  if (b) {|    two()|  }|}',
    'f() {|  top()|  part()|}|part() {|if (a) {|  one()|}|if (b) {|  two()|}|}|',
  ],
  [
    'a short block that stands elsewhere, with something new in its old place',
    2,
    'a|b|c|d|e|f|g|h|i|j|k|l|m',
    'a|b|new|f|g|h|i|j|k|l|c|d|e|m',
  ],
  [
    'the end of a block that was copied below itself, when both were changed just above it',
    7,
    'top()|a()|b()|c()|d()|e()|f()|g()|h()|end()',
    'top()|a()|b()|c()|d()|f()|g()|h()|a()|b()|c()|d()|e()|F()|g()|h()|end()',
  ],
])('not followed: %s', (_, line, before, after) => {
  expect(placeOf(line, before, after)).toBeUndefined();
});

test.each([
  [
    'lines between two blocks that were copied past them and changed',
    [5, 5],
    'a()|b()|c()|d()|e()|f()|g()|h()|i()|j()|k()|l()',
    'a()|b()|C()|d()|e()|f()|g()|h()|i()|J()|k()|l()|i()|j()|k()|b()|c()|d()',
  ],
  [
    'the lines above a merge conflict',
    [3, 3],
    'a()|b()|if (x) {|  c()|}|if (y) {|  d()|}|e()|f()',
    'a()|b()|if (x) {|  c()|}|<<<<<<< HEAD|if (y) {|  d()|}|=======|if (y) {|  D()|}|>>>>>>> b|e()|f()',
  ],
  [
    'a body without a unique line, between two changes',
    [3, 3],
    'test(1)|a()|b()|c()|d()|e()|end(1)|test(2)|a()|b()|c()|d()|e()|end(2)',
    'test(one)|a()|b()|c()|d()|e()|end(one)|test(2)|a()|b()|c()|d()|e()|end(2)',
  ],
  [
    'a long block that was extracted as a function',
    [5, 17],
    'a|b|c|d|e|f|g|h|i|j|k|l|m|n|o|p|q|r|s|t|u',
    'a|b|part()|l|m|n|o|p|q|r|s|t|u|def part():|c|d|e|f|g|h|i|j|k',
  ],
])('followed: %s', (_, [line, place], before, after) => {
  expect(placeOf(line, before, after)).toBe(place);
});

test('a text too long to weigh at once is followed through changes all over it', () => {
  const lines = Array.from({ length: 3000 }, (_, line) => `use(${line})`);
  const changed = lines.map((text, line) => (line % 5 ? text : `changed(${line})`));
  expect([1500, 1501].map((line) => placeOf(line, lines.join('|'), `new|${changed.join('|')}`))).toEqual([
    undefined,
    1502,
  ]);
});

test.each([100, 2000])('a changed line is not taken for its twin in a copy of %i lines', (length) => {
  const lines = Array.from({ length }, (_, line) => `use(${line})`);
  const [copy, changed] = [lines.join('|'), lines.with(50, 'changed()').join('|')];
  const places = [`${copy}|${changed}`, `${changed}|${copy}`].map((both) =>
    placeOf(51, `top|${copy}|end`, `top|${both}|end`),
  );
  expect(places).toEqual([undefined, undefined]);
});

/** A test that `text` is not written to a line that was read before a change from outside. */
const refuses = (text) => async (_, line, before, after) => {
  const p = await project({ 'a.txt': before });
  const a = await p.read('a.txt');
  p.put('a.txt', after);
  expect(await p.edit('a.txt', replace(a[line], text))).toMatch(/^CONFLICT/);
  expect(p.get('a.txt')).toBe(after);
};

const BODY = '    if row is None:\n        return None\n    check(row)\n    return row\n\n';
const getter = (name, body = BODY) => `def ${name}(id):\n    row = db.get("${name}", id)\n${body}`;
const commented = (text) => text.replace(/^.+/gm, '# $&');
const [USER, ORDER, INVOICE, ITEM] = ['user', 'order', 'invoice', 'item'].map((name) => getter(name));
const service = (name) => `  ${name}:\n    image: app\n    restart: always\n    replicas: 1\n`;
const wrapped = (name) => `def ${name}(\n    url,\n) -> Reply:\n`;
const hook = (title, name) =>
  `it('${title}', () => {\n  plan()\n  add('${name}')\n  start()\n  get('/')\n  wait()\n  check(body)\n  close()\n  stop()\n})\n\n`;
const spec = (name, check) => `it('${name}', () => {\n  start()\n  get('/')\n  ${check}(body)\n  stop()\n})\n\n`;

test.each([
  ['rewritten', 11, USER + ORDER + ITEM, `${USER}def order(id):\n    return api(id)\n\n${INVOICE}${ITEM}`],
  [
    'rewritten, and had no twin',
    7,
    TOP + ORDER + REST,
    `${TOP}def order(id):\n    return api(id)\n\n${INVOICE}${REST}`,
  ],
  ['cut short', 11, USER + ORDER + ITEM, USER + getter('order', '    return row\n\n') + INVOICE + ITEM],
  ['commented out', 11, USER + ORDER + ITEM, USER + commented(ORDER) + INVOICE + ITEM],
  [
    'commented out, in YAML',
    9,
    `services:\n${service('web')}${service('worker')}${service('cron')}`,
    `services:\n${service('web')}${commented(service('worker'))}${service('mailer')}${service('cron')}`,
  ],
  [
    'changed, and swapped with it',
    7,
    TOP + spec('one', 'expect') + spec('two', 'expect') + REST,
    TOP + spec('two', 'expect') + spec('one', 'check') + REST,
  ],
  [
    'rewritten, under a head of several lines',
    9,
    `${TOP}${wrapped('get')}    return send(\n        url,\n        wait=wait,\n    )\n\n${REST}`,
    `${TOP}${wrapped('get')}    return 1\n\ndef trace(url):\n    return send(\n        url,\n        wait=wait,\n    )\n\n${REST}`,
  ],
  [
    'swapped with it, and both got other titles',
    11,
    TOP + hook('one', 'a') + hook('two', 'b') + REST,
    TOP + hook('second', 'b') + hook('first', 'a') + REST,
  ],
  [
    'rewritten below it, with other parameters',
    11,
    USER + ORDER + ITEM,
    `${USER}${INVOICE}def order():\n    pass\n\n${ITEM}`,
  ],
])('an edit does not go to a similar block when its own was %s', refuses('    mine'));

test('an undo does not go to a similar block either', async () => {
  const p = await project({ 'a.py': USER + ORDER + ITEM });
  await p.edit('a.py', replace((await p.read('a.py'))[11], '        raise Mine()'));
  const after = p
    .get('a.py')
    .replace('    row = db.get("order"', '    return api(id)\n\ndef invoice(id):\n    row = db.get("invoice"');
  p.put('a.py', after);
  expect(await p.text('undo', { file_path: 'a.py' })).toMatch(/^CONFLICT/);
  expect(p.get('a.py')).toBe(after);
});

test('lines under a head that was replaced are followed, and a note names it once', async () => {
  const p = await project({ 'a.py': USER + ORDER + ITEM });
  const a = await p.read('a.py');
  p.put('a.py', USER + INVOICE + ITEM);
  const reply = await p.edit('a.py', replace(a[11], '        raise Mine()'), replace(a[13], '    return 1'));
  expect(reply.match(/^note: .*/gm)).toEqual([
    'note: those lines now go with "def invoice(id):", new from outside; undo if you meant another block',
  ]);
  expect(await p.edit('a.py', replace(a[18], '        raise Mine()'))).toMatch(/^ok (?!.*note:)/s);
});

test.each([{ op: 'delete' }, { op: 'move', to: 'end' }])(
  'a $op does not leave a new decorator behind',
  async (edit) => {
    const p = await project({ 'a.py': USER + ORDER + ITEM });
    const a = await p.read('a.py');
    p.put('a.py', `${USER}@admin_only\n${ORDER}${ITEM}`);
    expect(await p.edit('a.py', { ...edit, anchor: a.range(8, 14) })).toMatch(
      /^CONFLICT.*new decorator.*\t@admin_only/s,
    );
  },
);

const SERVER = '[server]\nhost = a\n';
const [OPENS, READS] = ['opens', 'reads'].map((name) => `def ${name}():\n    ${name}_it()\n`);

test.each([
  [
    'changed, and a section below has its value',
    3,
    `${SERVER}wait = 30\n`,
    `${SERVER}wait = 60\n\n[client]\nx = 2\nwait = 30\n`,
  ],
  [
    'gone with its section, and the one above has its value',
    7,
    `${SERVER}wait = 1\n\n[client]\nx = 2\nwait = 30\n\n[log]\nz = 1\n`,
    `${SERVER}wait = 30\n\n[log]\nz = 1\n`,
  ],
  ['put into a new section', 3, `${SERVER}wait = 30\nx = 1\n`, `${SERVER}\n[client]\nwait = 30\nx = 1\n`],
  [
    'changed under a heading, and a new one has its text',
    4,
    '## a\n\n- x\n- wait 30\n- y\n',
    '## a\n\n- x\n- wait 60\n\n## b\n\n- wait 30\n- y\n',
  ],
  [
    'changed, and a later stage has its text',
    3,
    'FROM a\nCOPY . .\nRUN ci\nCMD x\n',
    'FROM a\nCOPY . .\nRUN ci --dev\n\nFROM b\nRUN ci\nCMD x\n',
  ],
  [
    'a decorator that changed, and a new function has it',
    4,
    `${TOP}@wait(5)\n${READS}`,
    `${TOP}@wait(5)\n${OPENS}\n@wait(9)\n${READS}`,
  ],
  ['a decorator that went to a new function', 4, `${TOP}@wait(5)\n${READS}`, `${TOP}@wait(5)\n${OPENS}\n${READS}`],
])('CONFLICT when the line was %s', refuses('mine'));

test.each([
  ['section', 6, '[a]\nv = 1\nw = 1\nx = 1\ny = 1\nz = 1\n', '[a]', '[b]'],
  ['entry', 3, '{\n  "type": "node",\n  "tty": true,\n  "name": "a"\n}\n', '"name": "a"', '"name": "b"'],
  ['decorated function', 4, `${TOP}@slow\n${READS}`, 'def reads():', 'def opens():'],
])('a note tells when the %s of a line has got another name', async (_, line, before, old, now) => {
  const p = await project({ 'a.txt': before });
  const a = await p.read('a.txt');
  p.put('a.txt', before.replace(old, now));
  expect(await p.edit('a.txt', replace(a[line], '  mine'))).toContain(`those lines now go with ${JSON.stringify(now)}`);
});

test('a function is followed whole when similar ones come above and below it', async () => {
  const p = await project({ 'a.py': `${TOP}${READS}\n${REST}` });
  const a = await p.read('a.py');
  p.put('a.py', `${TOP}${OPENS}\n${READS}\n${OPENS.replaceAll('opens', 'shuts')}\n${REST}`);
  expect(await p.edit('a.py', replace(a.range(4, 5), 'mine = 1'))).toMatch(/^ok .* changed 7 rebased(?!.*note:)/s);
});

test.each([
  ['a parameter is added', 'def order(id):', 'def order(id, lazy):'],
  ['the head is wrapped', 'def order(id):', 'def order(\n    id,\n):'],
  ['a line comes near it', '    if row', '    name = row.name\n    if row'],
  ['a line near it changes', '"order", id', '"orders", id'],
])('there is no note when %s', async (_, old, now) => {
  const p = await project({ 'a.py': TOP + ORDER + REST });
  const a = await p.read('a.py');
  p.put('a.py', TOP + ORDER.replace(old, now) + REST);
  expect(await p.edit('a.py', replace(a[7], '        raise Mine()'))).toMatch(/^ok (?!.*note:)/s);
});
