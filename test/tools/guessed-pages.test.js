import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { SearchFolder } from '../../lib/search/folder.ts';
import { Scope } from '../../lib/workspace/access/scope.ts';
import { folder, project, raw } from '../support/project.js';

test.each([
  ['big5', 'char *s = "儲存";\n', 's', 'char *idx = "儲存";\n'],
  ['shift_jis', 'int I = 0; /* 終了 */\n', 'I', 'int idx = 0; /* 終了 */\n'],
])('the second byte of a letter in %s is not replaced while the page is a guess', async (page, text, old, renamed) => {
  const p = await project({ 'a.c': iconv.encode(text, page) });
  const rename = () => p.text('bulk_replace', { replacements: [{ old, new: 'idx' }], whole_word: true });
  const refusal = /^UNSUPPORTED.*half of a letter at line 1 of a\.c.*\.editorconfig/;
  expect(await rename()).toMatch(refusal);
  expect(await p.edit('a.c', { old, text: 'idx', all: true })).toMatch(refusal);
  expect(await p.edit('a.c', { old: `${old} =`, text: 'idx =' })).toMatch(/^ok/);
  await p.ok('undo', {});
  p.put('.editorconfig', `[a.c]\ncharset = ${page}\n`);
  expect(await rename()).toMatch(/^ok 1 replacement/);
  expect(iconv.decode(readFileSync(p.at('a.c')), page)).toBe(renamed);
});

test.each([
  ['path = "a\\b" # 表\n', { old: '\\', new: '/' }],
  ['int I = 0; /* 終了 */\n', { old: 'I', new: 'é' }],
])('nor is that of %j, which reads as a Latin sign or gives way to one', async (text, replacement) => {
  const p = await project({ 'a.c': iconv.encode(text, 'shift_jis') });
  expect(await p.text('bulk_replace', { replacements: [replacement] })).toMatch(/^UNSUPPORTED.*half of a letter/);
});

test('a replacement finds the letters of a page that only a conversion has named', async () => {
  const p = await project({ a: 'zażółć gęślą\n' });
  await p.ok('edit_file', { file_path: 'a', edits: [{ op: 'convert_file', to: 'windows-1250' }] });
  await p.ok('bulk_replace', { replacements: [{ old: 'gęślą', new: 'ok' }], path: 'a' });
  expect(iconv.decode(readFileSync(p.at('a')), 'windows-1250')).toBe('zażółć ok\n');
});

test('the letter after a Latin accent can be changed', async () => {
  const p = await project({ fr: raw('tr\xe8s bien, voil\xe0 tout\n'), de: raw('M\xfcller\n') });
  expect(await p.edit('fr', { old: 's bien', text: 'z bien' })).toMatch(/^ok/);
  expect(await p.edit('de', { old: 'ller', text: 'de' })).toMatch(/^ok/);
  for (const [content, old, text] of [
    ['a=Niño\nb=Contraseña\n', 'Niño', 'Niña'],
    ['t = "5 °C"\n', '°C', '°F'],
    ['un problème\n', 'problème', 'modèle'],
    ['Müller\nGröße\n', 'Müller', 'Mühle'],
  ]) {
    p.put(old, raw(content));
    expect(await p.edit(old, { old, text })).toMatch(/^ok/);
    expect(readFileSync(p.at(old))).toEqual(raw(content.replace(old, text)));
  }
});

test.each([
  ['gbk', '保存成功'],
  ['gbk', '确定'],
  ['big5', '使用者'],
  ['big5', '儲存成功'],
])('a search or replacement names the file in %s that may hold %s, also once it has been read', async (page, word) => {
  const p = await project({ 'a.c': `puts("${word}");\n`, 'b.c': iconv.encode(`puts("${word}");\n`, page) });
  const note = 'matches may be missed in b.c, whose encoding is a guess';
  expect(await p.text('grep_search', { pattern: word })).toContain(note);
  await p.read('b.c');
  expect(await p.text('grep_search', { pattern: word })).toContain(note);
  for (const path of ['b.c', '.'])
    expect(await p.text('bulk_replace', { replacements: [{ old: word, new: 'done' }], path })).toContain(note);
});

test('the files that are set apart for decoding are just those that are not UTF-8', async () => {
  const edges = [
    0x41, 0x0a, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xdf, 0xe0, 0xe1, 0xed, 0xf0, 0xf1, 0xf4, 0xf5,
  ];
  const piece = fc.oneof(
    fc.constantFrom(...edges).map((byte) => Buffer.of(byte)),
    fc.constantFrom('é', '完', '𝒜', '\ud7ff', '\u{10ffff}').map((char) => Buffer.from(char)),
  );
  const contents = fc.sample(fc.array(piece, { minLength: 1, maxLength: 4 }), 1500).map((all) => Buffer.concat(all));
  const { root } = folder(Object.fromEntries(contents.entries()));
  const scope = new Scope([root], { deny: [] }, () => []);
  const searched = await SearchFolder.open(scope, scope.locate('.', 'read'), {}, new AbortController().signal);
  const found = (await searched.filesToDecode(false)).map(({ name }) => Number(name)).sort((a, b) => a - b);
  expect(found).toEqual([...contents.keys()].filter((index) => !isUtf8(contents[index])));
});
