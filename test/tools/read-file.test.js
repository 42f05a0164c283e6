import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { png } from '../../benchmarks/support/png.js';
import { allPages, anchorsIn, numbered, project, raw, replace, revisionIn } from '../support/project.js';

const withoutHashes = (reply) => reply.replace(/ rev:\w+/g, '').replace(/^(\d+):[a-z]{3}\t/gm, '$1 ');

test('a header with the revision, then anchored lines; a final newline opens no line', async () => {
  const p = await project({ 'a.txt': 'a\n', empty: '' });
  const rev = createHash('sha256').update('a\n').digest('hex').slice(0, 10);
  expect(await p.text('read_file', { file_path: 'a.txt' })).toMatch(
    new RegExp(`^a.txt rev:${rev} lines 1-1 of 1\n1:[a-z]{3}\ta$`),
  );
  expect(await p.text('read_file', { file_path: 'empty' })).toMatch(/^empty rev:\w+ empty$/);
});

test('offset, limit and ranges', async () => {
  const p = await project({ a: numbered(9) });
  const read = async (args) => withoutHashes(await p.text('read_file', { file_path: 'a', ...args }));
  expect(await read({ offset: 3, limit: 1 })).toBe(
    'a lines 3-3 of 9\n3 line 3\nmore: read_file {"file_path":"a","offset":4,"limit":1}',
  );
  expect(await read({ ranges: ['9-', '1-2', '2'] })).toBe('a lines 1-2,9-9 of 9\n1 line 1\n2 line 2\n9 line 9');
  expect(await read({ offset: 10 })).toMatch(/^INVALID.*ends at line 9/);
  expect(await read({ ranges: ['5-2'] })).toMatch(/^INVALID/);
  expect(await read({ ranges: ['1'], limit: 2 })).toMatch(/^INVALID/);
});

test('pages stay under the budget, and more: leads through every line', async () => {
  const p = await project({ a: numbered(500) + `${'x'.repeat(5000)}\n`.repeat(2) }, '--max-output', '1500');
  expect((await p.text('read_file', { file_path: 'a' })).length).toBeLessThan(1500);
  expect(anchorsIn(await allPages(p, 'read_file', { file_path: 'a' })).size).toBe(502);
  expect(anchorsIn(await allPages(p, 'read_file', { file_path: 'a', ranges: ['1-200', '301-'] })).size).toBe(402);
});

test('a plain read is edited by number with its revision', async () => {
  const p = await project({ a: 'a\nb\nc\n' });
  const reply = await p.text('read_file', { file_path: 'a', plain: true });
  expect(reply).toMatch(/\n1\ta\n2\tb\n3\tc$/);
  expect(await p.edit('a', replace('2', 'B'))).toMatch(/^INVALID.*base_revision/);
  p.put('a', 'top\na\nb\nc\n');
  await p.ok('edit_file', { file_path: 'a', base_revision: revisionIn(reply), edits: [replace('2-3', 'B')] });
  expect(p.get('a')).toBe('top\na\nB\n');
});

test('several files: one that fails gets a row, and those that do not fit are named', async () => {
  const p = await project({ a: 'a\n', b: 'b\n', long: numbered(500) }, '--max-output', '1500');
  const reply = await p.call('read_file', { file_paths: ['a', 'gone', 'b'] });
  expect(reply.isError).toBe(false);
  expect(withoutHashes(reply.text)).toMatch(/^a lines.*\n1 a\nNOT_FOUND: gone.*\nb lines.*\n1 b$/);
  expect(await p.text('read_file', { file_paths: ['long', 'b'] })).toMatch(/more:.*"long","offset".*\nmore:.*\["b"\]/);
  expect((await p.call('read_file', { file_paths: ['x', 'y'] })).isError).toBe(true);
});

test('a folder gives a tree that honours nested ignore files', async () => {
  const p = await project({
    '.gitignore': '*.log\nbuild/\n',
    'build/out.js': '',
    'src/.gitignore': '!keep.log\nlocal.ts\n',
    'src/keep.log': 'abc',
    'src/drop.log': '',
    'src/local.ts': '',
    'src/deep/er/a.ts': 'x'.repeat(2048),
    '.git/HEAD': '',
  });
  expect(await p.text('read_file', { file_path: '.' })).toBe(
    './\n .gitignore 13B\n src/\n  .gitignore 19B\n  deep/\n  keep.log 3B\nnote: left out 3 ignored',
  );
  expect(await p.text('read_file', { file_path: 'src', glob: '*.ts' })).toMatch(
    /^src\/\n deep\/\n {2}er\/\n {3}a.ts 2K\nnote/,
  );
  expect(await p.text('read_file', { file_path: 'src', depth: 1 })).not.toContain('drop.log');
  expect(await p.text('read_file', { file_path: 'build' })).toContain('out.js');
  expect(await allPages(p, 'read_file', { file_path: '.', limit: 2 })).toMatch(/more:.*"offset":3[\s\S]*keep.log/);
});

test('an image comes as an image, another binary as its type and size', async () => {
  const image = png(2, 2);
  const p = await project({ 'a.png': image, 'a.zip': raw('PK\x03\x04\0\0\x01\x02') });
  const { content } = await p.call('read_file', { file_path: 'a.png' });
  expect(content[1]).toEqual({ type: 'image', mimeType: 'image/png', data: image.toString('base64') });
  expect(await p.text('read_file', { file_path: 'a.zip' })).toContain('application/zip 8B');
  expect(await p.edit('a.zip', { op: 'insert_after', text: 'x' })).toMatch(/^UNSUPPORTED/);
});

test('a missing path suggests near names', async () => {
  const p = await project({ 'src/parser.ts': '' });
  for (const file_path of ['src/parsr.ts', 'parser.ts', 'src/parser.js']) {
    expect(await p.text('read_file', { file_path })).toMatch(/^NOT_FOUND.*did you mean src\/parser.ts/);
  }
});

test('a small budget: a long list of paths ends in a whole more: row, and a clipped line is guarded', async () => {
  const names = Array.from({ length: 200 }, (_, i) => `some/long/folder/name/file-${i}`);
  const p = await project(
    { ...Object.fromEntries(names.map((name) => [name, 'x\n'])), long: `${'x'.repeat(1900)}\n` },
    '--max-output',
    '2000',
  );
  expect(await p.text('read_file', { file_paths: names })).toMatch(
    /\nmore: read_file again with the file_paths from number \d+ on$/,
  );
  expect(await p.edit('long', replace((await p.read('long'))[1], 'y'))).toMatch(/^SUSPECT/);
});
