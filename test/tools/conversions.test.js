import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { project, raw } from '../support/project.js';
import { slowTest } from '../support/runs.js';
import { stored } from '../support/store.js';

test.each([
  ['windows-1250', 'błąd'],
  ['gbk', '完'],
])('a read of %s that cannot be told says how to name the page, and that works', async (page, word) => {
  const p = await project({ a: iconv.encode(`// ${word}\n`, page) });
  expect(await p.text('read_file', { file_path: 'a' })).toMatch(/a guess.*\nnote: .*\.editorconfig.*charset = /s);
  p.put('.editorconfig', `[a]\ncharset = ${page}\n`);
  expect(await p.text('read_file', { file_path: 'a' })).toMatch(new RegExp(`${word}$`));
});

test('a conversion is not undone in a file that has changed since', async () => {
  const p = await project({ a: 'a\r\nb\r\n' });
  await p.edit('a', { op: 'convert_file', to: 'lf' });
  p.put('a', 'a\nb\nc\n');
  expect(await p.text('undo', {})).toMatch(/^CONFLICT.*convert_file/);
});

slowTest('the log names and shows a conversion, and another process undoes it', () => {
  const bytes = Buffer.from('\ufeffé\r\n', 'utf16le');
  const p = stored({ a: bytes });
  p.run(['edit', 'a'], JSON.stringify([{ op: 'convert_file', to: 'utf-8 lf' }]));
  const { text } = p.run(['log']);
  expect(text).toContain('a converted from utf-16le to utf-8, no BOM, LF');
  expect(p.run(['log', text.split(' ')[0]]).text).toMatch(/-é.+\+é\n/s);
  p.run(['undo']);
  expect(p.bytes('a')).toEqual(bytes);
});

const JAPANESE = '// これは日本語のコメントです。範囲は十から二十までです。\n';

test('the wave dash of EUC-JP is read, and written, in its two-byte form', async () => {
  const p = await project({ a: Buffer.concat([iconv.encode(JAPANESE, 'euc-jp'), raw('1\xa1\xc12\n')]) });
  expect(await p.text('read_file', { file_path: 'a' })).toMatch(/\(euc-jp, detected\).*\t1～2$/s);
  await p.edit('a', { old: '2', text: '2～3' });
  expect(p.bytes('a').toString('latin1')).toContain('\n1\xa1\xc12\xa1\xc13\n');
});

test('the second code of a character garbles no other, stays through an edit, and is converted', async () => {
  const bytes = Buffer.concat([iconv.encode(JAPANESE, 'shift_jis'), raw('\x87\x90\x93\xfa\x96\x7b x\n')]);
  const p = await project({ a: bytes });
  expect(await p.text('read_file', { file_path: 'a' })).toContain('\t\ufffd\ufffd日本 x');
  await p.edit('a', { old: 'x', text: 'y' });
  expect(p.bytes('a').subarray(0, -2)).toEqual(bytes.subarray(0, -2));
  await p.edit('a', { op: 'convert_file', to: 'utf-8' });
  expect(p.get('a')).toBe(`${JAPANESE}≒日本 y\n`);
});

test('the two Greek pages are told apart by their Ά', async () => {
  const text = '// Άνοιγμα του αρχείου και ανάγνωση των δεδομένων από τον δίσκο\n';
  const p = await project({ a: iconv.encode(text, 'iso-8859-7'), b: iconv.encode(text, 'windows-1253') });
  for (const file_path of ['a', 'b']) expect(await p.text('read_file', { file_path })).toContain(text.trim());
});

test('a file that is UTF-8 already is not converted to it again', async () => {
  const p = await project({ a: 'José\n', plain: 'x\n' });
  const convert = { op: 'convert_file', to: 'utf-8', from: 'latin1' };
  expect(await p.edit('a', convert)).toMatch(/^SUSPECT.*valid utf-8, and has "José"/);
  expect(await p.edit('plain', convert)).toMatch(/^ok/);
  await p.ok('edit_file', { file_path: 'a', edits: [convert], force: true });
  expect(p.get('a')).toBe('JosÃ©\n');
});

test('a conversion from a detected page shows how an unread file reads, and is no change of its lines', async () => {
  const p = await project({ a: iconv.encode(JAPANESE, 'shift_jis') });
  p.git('init');
  p.git('add', '.');
  p.git('commit', '-m', 'first');
  expect(await p.edit('a', { op: 'convert_file', to: 'utf-8' })).toMatch(/note: shift_jis was detected; if "これは/);
  expect(await p.text('changes', { path: 'a' })).toMatch(/\+0 -0 \(mode or encoding only\)$/);
});

test('how to name the page comes with the lines in doubt, and with text that a guessed page cannot hold', async () => {
  const p = await project({ a: iconv.encode('// 完\nint a;\n', 'gbk') });
  expect(await p.text('read_file', { file_path: 'a:2' })).not.toContain('note:');
  expect(await p.edit('a', { old: 'a;', text: 'a; // 好' })).toMatch(/^UNSUPPORTED.*a guess.*\.editorconfig/);
});

test('a file that has no line end yet takes the declared one', async () => {
  const p = await project({ '.editorconfig': '[*.bat]\nend_of_line = crlf\n', 'a.bat': '@echo off' });
  const a = await p.read('a.bat');
  await p.edit('a.bat', { after: a[1], text: 'b\nc' });
  await p.edit('a.bat', { anchor: a[1], text: '@echo on' });
  expect(p.get('a.bat')).toBe('@echo on\r\nb\r\nc');
});

test('a call that tries to change line ends or the mark in another way is told of convert_file', async () => {
  const p = await project({ 'run.sh': '\ufeffa\r\nb\r\n' });
  await p.read('run.sh');
  const replace = (old, text, regex) => p.text('bulk_replace', { replacements: [{ old, new: text }], regex });
  const replies = [
    await p.text('write_file', { file_path: 'run.sh', content: 'a\nb\n' }),
    await p.edit('run.sh', { old: '\r\n', text: '\n', all: true }),
    await replace('\r\n', '\n'),
    await replace('\ufeff', ''),
    await replace('\\r$', '', true),
  ];
  for (const reply of replies) expect(reply).toContain('{"op":"convert_file","to":"lf"}');
  expect(await p.text('write_file', { file_path: 'run.sh', content: '\ufeffa\r\nb\r\n' })).not.toContain('convert');
  expect(await p.edit('run.sh', { old: 'a\r\n', text: 'c\n' })).not.toContain('convert');
});

test('a conversion to an encoding that lacks a letter names that encoding as the target', async () => {
  const p = await project({ a: 'é\n' });
  expect(await p.edit('a', { op: 'convert_file', to: 'koi8-r' })).toMatch(/written\. koi8-r cannot hold "é".* of a;/);
});
