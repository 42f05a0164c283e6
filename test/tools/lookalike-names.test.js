import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { project } from '../support/project.js';

test.each([
  ['9.41\u202fAM.txt', '9.41 AM.txt', '9.41\\u202fAM.txt', 'U+202F'],
  ['my\u00a0notes/a.txt', 'my notes/a.txt', 'my\\u00a0notes/a.txt', 'U+00A0'],
  ['it\u2019s.txt', "it's.txt", 'it\\u2019s.txt', 'U+2019'],
  ['a\u200b.txt', 'a.txt', 'a\\u200b.txt', 'U+200B'],
])('%s is read as it looks, and written by its escape', async (stored, typed, escaped, code) => {
  const p = await project({ [stored]: 'one\n' });
  const edit = { op: 'replace', old: 'one', text: 'two' };
  expect(await p.text('read_file', { file_path: typed })).toContain(`\tone\nnote: the file's name is ${escaped}`);
  expect(await p.edit(typed, edit)).toContain(`did you mean ${escaped}? (with ${code};`);
  expect(await p.edit(escaped, edit)).toMatch(/^ok/);
  expect(p.get(stored)).toBe('two\n');
});

test('the very name wins, two lookalikes are a question, and a denied one is not named', async () => {
  const files = { 'a b': 'plain\n', 'a\u00a0b': '', 'c\u00a0d': '', 'c\u202fd': '', 'my\u202fkey': 'hidden\n' };
  const p = await project(files, '--deny', 'my\u202fkey');
  expect(await p.text('read_file', { file_path: 'a b' })).toMatch(/plain$/);
  expect(await p.text('read_file', { file_path: 'c d' })).toMatch(/^NOT_FOUND.*c\\u00a0d or c\\u202fd/);
  expect(await p.text('read_file', { file_path: 'my key' })).toMatch(/^NOT_FOUND.*list its folder/);
  expect(await p.text('read_file', { file_path: 'my\\u202fkey' })).toMatch(/^DENIED/);
});

test.each([
  ['NFD', 'NFC'],
  ['NFC', 'NFD'],
])('a new file goes into the %s folder that an %s path means', async (stored, typed) => {
  const p = await project({ ['café/a'.normalize(stored)]: '' });
  await p.ok('write_file', { file_path: 'café/été/b'.normalize(typed), content: 'b\n' });
  expect(readdirSync(p.root)).toHaveLength(1);
  expect(p.get(`${'café'.normalize(stored)}/${'été'.normalize(typed)}/b`)).toBe('b\n');
});

test('a glob takes a name as it looks', async () => {
  const p = await project({ 'n 1\u202fPM.txt': 'hello\n' });
  expect(await p.text('read_file', { file_path: '*1 PM.txt' })).toContain('\thello');
  expect(await p.text('grep_search', { pattern: 'hello', glob: 'n 1 PM.txt' })).toContain('\thello');
});
