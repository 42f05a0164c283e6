import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { picker } from '../../benchmarks/safety/drift.js';
import { digestOf } from '../../lib/hashline/anchors/anchor.js';
import { frame, framesIn } from '../../lib/workspace/store/frames.js';
import { anchorsIn, numbered, replace } from '../support/project.js';
import { stored } from '../support/store.js';

test('a store that is cut or garbled anywhere gives no wrong write, and no dead server', {
  timeout: 600_000,
}, async () => {
  const p = stored({ a: numbered(30) });
  const first = await p.serve();
  const [held, contents] = [[], [p.get('a')]];
  for (let round = 0; round < 8; round++) {
    const a = await first.read('a');
    held.push({ anchor: a[20], line: p.get('a').split('\n')[19] });
    await first.edit('a', { before: a[1], text: `new ${round}` });
    contents.push(p.get('a'));
  }
  await first.close();
  cpSync(p.store, p.at('../sound'), { recursive: true });

  const outcomes = { followed: 0, forgotten: 0, undone: 0, refused: 0 };
  for (let trial = 0; trial < 80; trial++) {
    const pick = picker(trial);
    rmSync(p.store, { recursive: true });
    cpSync(p.at('../sound'), p.store, { recursive: true });
    p.put('a', contents.at(-1));
    const [file] = p.filesOf(trial % 2 ? 'files' : 'writes');
    const bytes = readFileSync(file);
    const at = pick(bytes.length);
    const flipped = Buffer.from(bytes).fill(bytes[at] ^ (1 << pick(8)), at, at + 1);
    const zeroed = Buffer.from(bytes).fill(0, at, Math.min(bytes.length, at + 200));
    const gapped = Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + 1 + pick(50))]);
    writeFileSync(file, [bytes.subarray(0, at), flipped, zeroed, gapped][(trial >> 1) % 4]);

    const server = await p.serve();
    const undo = await server.text('undo', { dry_run: true });
    if (undo.startsWith('dry run')) expect(undo).toContain('\n-new 7\n');
    else expect(undo).toMatch(/^(?:CONFLICT|NOT_FOUND).*(?:damaged|no longer has)/s);
    outcomes[undo.startsWith('dry run') ? 'undone' : 'refused']++;
    for (const { anchor, line } of held) {
      const reply = await server.text('edit_file', { file_path: 'a', anchor, text: 'x', dry_run: true });
      if (reply.startsWith('dry run')) expect(reply).toContain(`\n-${line}\n`);
      else expect(undo + reply).toMatch(/damaged.*UNKNOWN_ANCHOR/s);
      outcomes[reply.startsWith('dry run') ? 'followed' : 'forgotten']++;
    }
    expect(await server.edit('a', replace((await server.read('a'))[1], 'x'))).toMatch(/^ok/);
    await server.close();
  }
  console.log(JSON.stringify(outcomes));
  expect(Math.min(...Object.values(outcomes))).toBeGreaterThan(20);
});

test('four servers that read and edit one file at once lose no anchor and no undo', { timeout: 300_000 }, async () => {
  const p = stored({ a: numbered(400) });
  const servers = await Promise.all([0, 1, 2, 3].map(() => p.serve()));
  const held = [];
  await Promise.all(
    servers.map(async (server, index) => {
      for (let round = 0; round < 40; round++) {
        const line = `line ${10 * round + 2 * index + 2}`;
        const reply = await server.ok('read_file', { file_path: 'a' });
        const [, anchor] = new RegExp(`^(\\S+)\\t${line}$`, 'm').exec(reply);
        const other = servers[(index + 1 + (round % 3)) % 4];
        expect(await other.edit('a', { after: anchor, text: `after ${line}` })).toMatch(/^ok/);
        held.push(anchorsIn(reply).get(anchorsIn(reply).size));
      }
    }),
  );
  expect(p.get('a').match(/^(line \d+)\nafter \1$/gm)).toHaveLength(160);
  for (const server of servers) await server.close();
  const last = await p.serve();
  const verdicts = await last.ok('verify', { file_path: 'a', anchors: [...new Set(held)] });
  expect(verdicts).not.toContain('stale');
  expect(new Set(verdicts.match(/\b\d+(?=:\w+$)/gm))).toEqual(new Set(['560']));
  for (let count = 0; count < 160; count++) await last.ok('undo', {});
  expect(p.get('a')).toBe(numbered(400));
});

test('every write that was acknowledged before a kill can be undone', { timeout: 300_000 }, async () => {
  const p = stored({ a: numbered(50) });
  for (let trial = 0; trial < 25; trial++) {
    const server = await p.serve();
    let acknowledged = 0;
    const writes = (async () => {
      for (;;) {
        await server.ok('edit_file', { file_path: 'a', after: 'end', text: `${trial} ${acknowledged}` });
        if (++acknowledged === 2) setTimeout(() => process.kill(server.pid, 'SIGKILL'), trial);
      }
    })();
    await writes.catch(() => undefined);
    await server.close();
    const next = await p.serve();
    while ((await next.text('undo', {})).startsWith('ok'));
    // The write that was under way may have landed unrecorded.
    expect([numbered(50), `${numbered(50)}${trial} ${acknowledged}\n`]).toContain(p.get('a'));
    p.put('a', numbered(50));
    await next.close();
  }
});

test('servers that only read do not mislead one that writes', { timeout: 600_000 }, async () => {
  const p = stored();
  const [writer, ...readers] = await Promise.all([0, 1, 2].map(() => p.serve()));
  for (const file_path of ['a', 'b', 'c']) {
    p.put(file_path, numbered(240));
    const anchors = await writer.read(file_path);
    let isWriting = true;
    const reading = readers.map(async (reader) => {
      while (isWriting) await reader.ok('read_file', { file_path, limit: 3 });
    });
    const replies = [];
    for (let line = 1; line <= 240; line++)
      replies.push(await writer.edit(file_path, replace(anchors[line], `E${line}\nF${line}`)));
    isWriting = false;
    await Promise.all(reading);
    expect(replies.filter((reply) => !reply.startsWith('ok'))).toEqual([]);
    expect(p.get(file_path)).toBe(numbered(240).replace(/line (\d+)/g, 'E$1\nF$1'));
  }
});

const manyFiles = (count, text) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`f${n}`, text]));
const RENAME = { replacements: [{ old: 'line', new: 'row' }], max_files: 200 };

test('the copies of a large rename are stored before the server ends, so that its undo keeps a later change', async () => {
  const text = `${numbered(300)}a\nb\nc\nd\n`;
  const p = stored(manyFiles(150, text));
  const server = await p.serve();
  await server.ok('bulk_replace', RENAME);
  await server.close();
  p.put('f99', `${p.get('f99')}later\n`);
  expect(p.run(['undo']).status).toBe(0);
  expect([p.get('f0'), p.get('f99')]).toEqual([text, `${text}later\n`]);
});

test('after a change too large to store, later anchors outlive the server and earlier ones are refused', async () => {
  const p = stored({ f: numbered(13_000, '.'.repeat(1000)) });
  const first = await p.serve();
  const [early] = (await first.ok('read_file', { file_path: 'f', limit: 1 })).match(/^1:\w+/m);
  expect(await first.ok('write_file', { file_path: 'f', content: 'a\nb\nc\nd\ne\n', force: true })).toContain(
    'too large',
  );
  await first.edit('f', { old: 'b', text: 'B' });
  const late = await first.read('f');
  const next = await p.after(first);
  p.put('f', `zero\n${p.get('f')}`);
  expect(await next.edit('f', replace(early, 'x'))).toMatch(/^UNKNOWN_ANCHOR.*too old/);
  await next.ok('undo', {});
  expect(await next.edit('f', replace(late[4], 'D'))).toMatch(/^ok/);
  expect(p.get('f')).toBe('zero\na\nb\nc\nD\ne\n');
});

test('a history whose frames lack the changes that they list is dropped', async () => {
  const p = stored({ f: numbered(8) });
  const first = await p.serve();
  await first.edit('f', { after: 'start', text: 'new A\nnew B' });
  const shown = await first.read('f');
  await first.close();
  const [log] = p.filesOf('files');
  const bare = framesIn(readFileSync(log)).frames.flatMap(({ header, body }) =>
    frame(header, { pieces: [body()], digest: digestOf(body()) }),
  );
  writeFileSync(log, Buffer.concat(bare));
  p.put('f', `${p.get('f')}later\n`);
  const before = p.get('f');
  expect(await (await p.serve()).edit('f', replace(shown[5], 'mine'))).toMatch(/^UNKNOWN_ANCHOR.*was damaged/s);
  expect(p.get('f')).toBe(before);
});

test('a kill right after a large rename loses neither the write nor an anchor', async () => {
  const text = `a\n${numbered(300)}`;
  const p = stored(manyFiles(150, text));
  const first = await p.serve();
  const a = await first.read('f99');
  await first.ok('bulk_replace', RENAME);
  const next = await p.after(first);
  expect(await next.edit('f99', replace(a[1], 'mine'))).toMatch(/^ok .* rebased/);
  await next.ok('undo', {});
  await next.ok('undo', {});
  expect([p.get('f0'), p.get('f99')]).toEqual([text, text]);
});

test('every anchor in the reply to an edit of many unread files outlives a kill', async () => {
  const p = stored(manyFiles(400, 'one\ntwo\nthree\n'));
  const first = await p.serve();
  const edits = Array.from({ length: 400 }, (_, n) => ({ file_path: `f${n}`, old: 'two', text: 'TWO' }));
  const reply = await first.ok('edit_file', { edits });
  const next = await p.after(first);
  const [, name, anchor] = [...reply.matchAll(/^ok (f\d+).*\n(1:[a-z]{3})/gm)].at(-1);
  p.put(name, `top\n${p.get(name)}`);
  expect(await next.edit(name, replace(anchor, 'mine'))).toMatch(/^ok .* changed 2 rebased/);
});

test('a large write that deleted thousands of empty files is undone by the next server', async () => {
  const p = stored({ ...manyFiles(3200, ''), last: 'kept\n' });
  const first = await p.serve();
  await first.read('last');
  const names = [...Object.keys(manyFiles(3200)), 'last'];
  await first.ok('edit_file', { edits: names.map((file_path) => ({ file_path, op: 'delete_file' })) });
  await (await p.after(first)).ok('undo', {});
  expect([p.get('f3199'), p.get('last')]).toEqual(['', 'kept\n']);
});

test('an anchor holds that another server showed while the file was away, though its log was written anew', async () => {
  const text = numbered(6000, 'a line of some length ');
  const p = stored({ a: text });
  const [one, other] = [await p.serve(), await p.serve()];
  await one.ok('read_file', { file_path: 'a', limit: 1 });
  p.put('a', `new\n${text.replaceAll(/length (?=\d{4})/g, 'size ')}`);
  const anchor = anchorsIn(await other.ok('read_file', { file_path: 'a', offset: 11, limit: 1 })).get(11);
  p.put('a', text);
  await other.ok('verify', { file_path: 'a' });
  expect(await one.edit('a', replace(anchor, 'mine'))).toMatch(/^ok .* changed 10 rebased/);
});
