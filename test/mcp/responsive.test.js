import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { connect } from '../../benchmarks/support/client.js';
import { site } from '../support/install-command.js';
import { writeRepeated } from '../support/large.js';
import { allPages, anchorsIn, folder, numbered, ownProject } from '../support/project.js';
import { slowTest } from '../support/runs.js';
import { stored } from '../support/store.js';
import { needs } from '../support/systems.js';

const functions = (count) =>
  Array.from({ length: count }, (_, index) => `function f${index}(a) {\n  return a + 1;\n}\n`).join('');

test('reads are answered while a large file is being outlined', async () => {
  const p = await ownProject({ 'big.js': functions(4000), line: 'one\n' });
  const call = p.ok('outline', { file_path: 'big.js' });
  const [outline, answered] = await during(call, () => p.ok('read_file', { file_path: 'line' }));
  expect(outline).toContain('function f1(a)');
  expect(answered).toBeGreaterThan(10);
});

slowTest('the map of a folder comes in order, tells its progress and can be cancelled', async () => {
  const names = Array.from({ length: 80 }, (_, index) => `src/f${100 + index}.js`);
  const p = await ownProject(Object.fromEntries(names.map((name, index) => [name, functions(index % 2 ? 600 : 1)])));
  expect((await allPages(p, 'outline', { file_path: 'src' })).match(/^\S+\.js/gm)).toEqual(names);
  const controller = new AbortController();
  const options = { signal: controller.signal, onprogress: () => controller.abort() };
  await expect(
    p.client.callTool({ name: 'outline', arguments: { file_path: 'src' } }, undefined, options),
  ).rejects.toThrow();
  expect(await p.ok('outline', { file_path: names[0] })).toContain('function f0(a)');
});

slowTest('a large write is checked in a thread, or without one where none can run', async () => {
  const p = site();
  const script = p.copyPackage('copy');
  for (const file_path of ['a.js', 'b.js']) {
    const server = await connect({ command: process.execPath, args: [script, '--root', p.root], env: p.env });
    const content = `${functions(1500)}function broken( {\n`;
    const replies = [await server.ok('write_file', { file_path, content }), await server.ok('outline', { file_path })];
    await server.close();
    expect(replies).toEqual([
      expect.stringMatching(/note: 4501:\w+ syntax error|took too long/),
      expect.stringContaining('function f1(a)'),
    ]);
    rmSync(path.join(script, '../worker.mjs'), { force: true });
  }
});

/** Makes calls with `each` for as long as `call` runs. Gives its reply, and how many they were. */
async function during(call, each) {
  let [isDone, count] = [false, 0];
  const reply = call.finally(() => {
    isDone = true;
  });
  while (!isDone) await each(count++);
  return [await reply, count];
}

const RENAME = { replacements: [{ old: 'a', new: 'b' }], whole_word: true, max_files: 2000 };
const many = (count, content) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`f${n}.js`, content]));

slowTest(
  'files that are read while their rename is committed keep their anchors, and show no outside change',
  async () => {
    const p = await ownProject(many(1500, `${functions(10)}// end\n`));
    const anchors = new Map();
    const [reply] = await during(p.ok('bulk_replace', RENAME), async (count) => {
      const name = `f${(count * 37) % 1500}.js`;
      const read = await p.ok('read_file', { file_path: name });
      anchors.set(name, [anchorsIn(read).get(31), anchorsIn(read).get(3)]);
    });
    expect(reply).toMatch(/^ok 30000 replacements in 1500 files/);
    expect(anchors.size).toBeGreaterThan(10);
    // The brace between two renamed lines is followed only if the server knows the change as its own.
    for (const [file_path, held] of anchors)
      expect(await p.ok('verify', { file_path, anchors: held })).toMatch(/\n31:\w+ valid\n3:\w+ valid$/);
    for (const file_path of anchors.keys()) expect(await p.ok('verify', { file_path })).toMatch(/^current/);
    await p.ok('undo', {});
    expect(new Set(Object.keys(p.tree()).map(p.get))).toEqual(new Set([`${functions(10)}// end\n`]));
  },
);

slowTest('reads are answered while an expression runs away', async () => {
  const p = await ownProject({ a: `${'a'.repeat(60)}!\n`, line: 'one\n' });
  const call = p.text('bulk_replace', { path: 'a', replacements: [{ old: '(a+)+$', new: 'b' }], regex: true });
  const [reply, answered] = await during(call, () => p.ok('read_file', { file_path: 'line' }));
  expect(reply).toMatch(/^TOO_LARGE.*ran away on a/);
  expect(answered).toBeGreaterThan(10);
});

slowTest('a signal during a commit leaves all files old or all new', async () => {
  needs('signals');
  const p = await ownProject(many(1500, 'a\n'));
  const call = p.text('bulk_replace', RENAME).catch(() => undefined);
  await during(call, async () => {
    await p.client.ping().catch(() => undefined);
    if (p.get('f0.js') === 'a\n') return;
    process.kill(p.pid, 'SIGTERM');
    await call;
  });
  await p.close();
  expect(new Set(Object.keys(p.tree()).map(p.get))).toEqual(new Set(['b\n']));
});

slowTest('edits of a file that changes while they are planned land on their lines or nowhere', async () => {
  const [first, second] = [numbered(4000), `new\n${numbered(4000)}`];
  const p = await ownProject({ a: first });
  const a = await p.read('a');
  const edits = Array.from({ length: 4000 }, (_, n) => ({ anchor: a[n + 1], text: `edited ${n + 1}` }));
  const [reply] = await during(p.text('edit_file', { file_path: 'a', edits }), async (count) => {
    if (count < 12 && !p.get('a').includes('edited')) p.put('a', count % 2 ? first : second);
    await p.ok('read_file', { file_path: 'a', limit: 1 });
  });
  expect(reply).toMatch(/^(?:ok|CONFLICT)/);
  expect(p.get('a').replace('new\n', '')).toBeOneOf([first, numbered(4000, 'edited ')]);
});

slowTest('a large file that changed is aligned in a thread, and its anchors follow', async () => {
  const p = await ownProject({ a: numbered(60_000) });
  const anchor = anchorsIn(await p.ok('read_file', { file_path: 'a', offset: 50_000, limit: 1 })).get(50_000);
  p.put('a', `new\n${numbered(60_000)}`);
  expect(await p.edit('a', { anchor, text: 'edited' })).toMatch(/^ok a \S+ changed 50001 rebased/);
  expect(p.get('a')).toBe(`new\n${numbered(60_000).replace('line 50000\n', 'edited\n')}`);
});

slowTest('the detector of code pages is never loaded on the main thread', async () => {
  const block = iconv.encode('错误：找不到配置文件，使用默认设置\n'.repeat(30_000), 'gbk');
  const p = folder({ old: block.subarray(0, 350) });
  p.git('init');
  p.git('add', '.');
  p.git('commit', '-m', 'first');
  p.put('old', 'new\n');
  p.put('.editorconfig', '[odd]\ncharset = utf-8\n');
  p.put('odd', Buffer.from([0xf0, 0xf1, 0xf2, 0xf3]));
  writeRepeated(p.at('log'), { block, times: 70 });
  p.put(
    '../watch.cjs',
    `const Module = require('node:module');
    const load = Module._load;
    if (require('node:worker_threads').isMainThread)
      Module._load = (name, ...rest) => (name === 'jschardet' ? process.exit(1) : load(name, ...rest));`,
  );
  const server = await p.serve([], { node: ['-r', p.at('../watch.cjs')] });
  for (const plain of [false, true]) await server.ok('read_file', { file_path: 'odd', plain });
  expect(await server.ok('changes', { path: 'old' })).toContain('-\t错误');
  expect(await server.ok('read_file', { file_path: 'log', limit: 1 })).toContain('gbk, detected');
});

slowTest('a change that overtakes an agent’s first read of a file is one that it has not seen', async () => {
  const p = await ownProject({ 'a.js': functions(2000) });
  const read = p.ok('read_file', { file_path: 'a.js#f0', agent: 'A' });
  await p.ok('edit_file', { file_path: 'a.js', old: 'f0(a) {\n', text: 'f0(a) {\n  check();\n', agent: 'B' });
  const wasShown = (await read).includes('check()');
  const edit = { file_path: 'a.js', symbol: 'f0', text: 'function f0() {}', agent: 'A' };
  expect(await p.text('edit_file', edit)).toMatch(wasShown ? /^ok/ : /^CONFLICT[\s\S]*check\(\)/);
});

slowTest('a long dry run is not starved by small edits of its file', async () => {
  const p = await ownProject({ a: numbered(3000, '<').replaceAll('\n', '>\n') });
  const edits = Array.from({ length: 3000 }, (_, n) => ({ old: `<${n + 1}>`, text: `[${n + 1}]` }));
  const call = p.text('edit_file', { file_path: 'a', edits, dry_run: true });
  const [reply] = await during(call, (count) => p.ok('edit_file', { file_path: 'a', after: 'end', text: `n${count}` }));
  expect(reply).toMatch(/^dry run/);
});

slowTest('a file that is being renamed can be read under one of its names', async () => {
  const p = await ownProject(many(1500, 'a\n'));
  const edits = Object.keys(p.tree()).map((file_path) => ({
    op: 'rename_file',
    file_path,
    to_file: `new-${file_path}`,
  }));
  await during(p.ok('edit_file', { edits }), async () => {
    expect(await p.text('read_file', { file_paths: ['f0.js', 'new-f0.js'] })).toMatch(/^1:\w+\ta$/m);
  });
});

slowTest.each([
  ['utf-8', 6],
  ['gbk', 6],
  ['utf-8', 15],
])('changes to all of a file in %s of %d MB are exact, and other processes take them back', async (page, size) => {
  const text = numbered(size * 10_000, `订单已经处理完成 old ${'.'.repeat(65)}`);
  const p = stored({ a: iconv.encode(text, page) });
  const holds = (content) => readFileSync(p.at('a')).equals(iconv.encode(content, page));
  const renamed = text.replaceAll('old', 'newer');
  const server = await p.serve();
  await server.ok('bulk_replace', { replacements: [{ old: 'old', new: 'newer' }] });
  await server.ok('edit_file', { file_path: 'a', op: 'convert_file', to: 'crlf' });
  await server.close();
  expect(holds(renamed.replaceAll('\n', '\r\n'))).toBe(true);
  expect([p.run(['undo']).status, holds(renamed)]).toEqual([0, true]);
  expect([p.run(['undo']).status, holds(text)]).toEqual([0, true]);
});
