/** A text of over 4 million characters is held in strands of 512 kB. Nothing may show where they meet. */
import { appendFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { anchorsIn, project, replace } from '../support/project.js';

const STRAND = 512 * 1024;
const LINE = 64;

/** Lines of 64 bytes, shifted so that the first seam falls `into` so many bytes of one. */
function longText(ending, into, mark = '') {
  const line = (n) => `${`${n}`.padStart(7, '0')} é😀 ${'.'.repeat(LINE - 15 - ending.length)}${ending}`;
  const first = `${'#'.repeat(2 * LINE - into - ending.length)}${ending}`;
  return mark + first + Array.from({ length: (10 * STRAND) / LINE }, (_, n) => line(n)).join('');
}

test.each([
  ['a word', '\n', 3, ''],
  ['a character', '\n', 12, ''],
  ['a CRLF', '\r\n', LINE - 1, ''],
  ['a character, after a byte-order mark', '\r\n', 9, '\ufeff'],
])('with a seam inside %s, a file is read, edited, rebased and restored', async (_, ending, into, mark) => {
  const before = longText(ending, into, mark);
  const p = await project({ 'a.log': before });
  const isNow = (text) => p.bytes('a.log').equals(Buffer.from(text));
  const number = STRAND / LINE - 2;
  const rows = before.slice(mark.length).split(ending);
  const [atSeam, next] = [rows[number + 1], rows[number + 2]];
  const shown = await p.ok('read_file', { file_path: 'a.log', offset: number + 2, limit: 2 });
  expect(shown.match(/(?<=\t).*/g)).toEqual([atSeam, next]);

  expect(await p.edit('a.log', { old: `${atSeam}\n${next.slice(0, 7)}`, text: 'one\ntwo' })).toMatch(/^ok/);
  const edited = before.replace(atSeam + ending + next.slice(0, 7), `one${ending}two`);
  expect(isNow(edited)).toBe(true);
  await p.ok('undo', {});
  expect(isNow(before)).toBe(true);

  appendFileSync(p.at('a.log'), `more${ending}`);
  expect(await p.edit('a.log', replace(anchorsIn(shown).get(number + 2), 'mine'))).toMatch(/^ok .* rebased/);
  expect(isNow(`${before.replace(atSeam, 'mine')}more${ending}`)).toBe(true);
});

test('many edits find their text, on and off the seams', async () => {
  const before = longText('\n', 3);
  const p = await project({ 'a.log': before });
  const isEdited = (number) => number % 256 === 254;
  const numbers = [...before.matchAll(/^\d{7}/gm)].map(([digits]) => digits).filter(isEdited);
  const edits = numbers.map((digits) => ({ old: `${digits} é😀 .....`, text: `${digits}!` }));
  expect(await p.edit('a.log', ...edits)).toMatch(/^ok/);
  const after = before.replace(/^(\d{7}) é😀 \.{5}/gmu, (all, digits) => (isEdited(digits) ? `${digits}!` : all));
  expect([numbers.length, p.get('a.log') === after]).toEqual([320, true]);
});

test('a line of ten million characters can head a block that changes, or stand beside an edit', async () => {
  const text = (head) => `→${head.repeat(5_000_000)}\n  a = 1\n  b = 2\n${'-'.repeat(200_000)}\nend\n`;
  const p = await project({ a: text('0f') });
  const anchor = anchorsIn(await p.ok('read_file', { file_path: 'a', offset: 3, limit: 1 })).get(3);
  p.put('a', text('1e'));
  expect(await p.edit('a', replace(anchor, '  b = 3'))).toMatch(/^ok .* changed 3 rebased/);
});
