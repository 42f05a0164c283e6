/**
 * How long calls take. Each figure is a `Pair`: our time and a baseline's, measured in turns so that the load of the
 * machine falls on both.
 */
import { execFile, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { rgPath } from '@vscode/ripgrep';
import { type Connection, makeScratch, type Scratch, SERVER, startServer } from '../support/client.js';
import { startPeer } from '../support/peer.js';
import { fill, type Source } from '../support/sources.js';
import { tokenizers } from '../tokens/tokens.js';
import { bytes } from './bytes.js';
import { editor, typescript } from './editing.js';
import { largeFiles } from './large-files.js';
import { manyEdits } from './many-edits.js';
import { alternate, type Measure, residentMegabytes, type Speed, timed } from './measure.js';
import { media } from './media.js';
import { largeRename, rename } from './renames.js';
import { responsive } from './responsive.js';
import { store } from './store.js';

async function edits(scratch: Scratch, speed: Speed): Promise<void> {
  const [ours, peer] = [await startServer(scratch), await startPeer(scratch)];
  for (const [lines, rounds] of [
    [500, 100],
    [10_000, 40],
    [200_000, 9],
  ] as const) {
    speed[`edit ${lines}`] = await alternate(
      rounds,
      await editor(ours, scratch, lines, false),
      await editor(peer, scratch, lines, true),
    );
  }
  const [mine, theirs] = [residentMegabytes(ours.pid).peak, residentMegabytes(peer.pid).peak];
  speed.memory = { ours: mine, other: theirs, ratio: mine / theirs };
  speed['scale edit'] = await alternate(
    7,
    await editor(ours, scratch, 200_000, false),
    await editor(ours, scratch, 20_000, false),
  );
  const outliner =
    (lines: number): Measure =>
    (round) => {
      writeFileSync(path.join(scratch.root, `o${lines}-${round}.ts`), typescript(lines));
      return timed(() => ours.ok('outline', { file_path: `o${lines}-${round}.ts` }));
    };
  speed['scale outline'] = await alternate(7, outliner(10_000), outliner(1000));
  await Promise.all([ours.close(), peer.close()]);
}

async function start(scratch: Scratch, speed: Speed): Promise<void> {
  const toList =
    (begin: (place: Scratch) => Promise<Connection>): Measure =>
    async () => {
      const since = performance.now();
      const server = await begin(scratch);
      await server.client.listTools();
      const time = performance.now() - since;
      await server.close();
      return time;
    };
  speed.start = await alternate(9, toList(startServer), toList(startPeer));
}

async function search(scratch: Scratch, speed: Speed, sources: readonly Source[]): Promise<void> {
  const small = sources.filter(({ text }) => text.length < 40_000);
  const plant = (text: string, index: number): string => (index % 500 === 0 ? `${text}// rareNeedle\n` : text);
  fill(path.join(scratch.root, 'large'), small, 10_000, plant);
  fill(path.join(scratch.root, 'small'), small, 1000, plant);
  const server = await startServer(scratch);
  const ours =
    (pattern: string, folder: string): Measure =>
    () =>
      timed(() => server.ok('grep_search', { pattern, path: folder }));
  const options = { cwd: path.join(scratch.root, 'large'), maxBuffer: 1 << 30 };
  const bare =
    (pattern: string): Measure =>
    () =>
      timed(() => promisify(execFile)(rgPath, ['--no-config', '-n', pattern, '.'], options).catch(String));
  for (const [name, pattern] of Object.entries({ rare: 'rareNeedle', common: 'return|the', absent: 'absentNeedle' })) {
    speed[`search ${name}`] = await alternate(9, ours(pattern, 'large'), bare(pattern));
  }
  speed['scale search'] = await alternate(5, ours('rareNeedle', 'large'), ours('rareNeedle', 'small'));
  await server.close();
}

/** The same search in a file of 500 lines that was never parsed, and in one that has no grammar. */
async function symbolNames(scratch: Scratch, speed: Speed): Promise<void> {
  const server = await startServer(scratch);
  const tokens: Record<string, number> = {};
  const find =
    (ending: string): Measure =>
    (round) => {
      writeFileSync(path.join(scratch.root, `n${round}.${ending}`), typescript(500));
      return timed(async () => {
        tokens[ending] = tokenizers.o200k(
          await server.ok('grep_search', { pattern: 'sum = 25 ', path: `n${round}.${ending}` }),
        );
      });
    };
  speed['names time'] = await alternate(15, find('ts'), find('txt'));
  const { ts = 0, txt = 0 } = tokens;
  speed['names tokens'] = { ours: ts, other: txt, ratio: ts / txt };
  await server.close();
}

/** With a live server: a Read that passes, a shell command that passes, and a Read that is redirected. */
async function hook(scratch: Scratch, speed: Speed): Promise<void> {
  const server = await startServer(scratch);
  const [small, large] = [path.join(scratch.root, 'small.ts'), path.join(scratch.root, 'large.ts')];
  writeFileSync(small, typescript(50));
  writeFileSync(large, typescript(2000));
  await server.ok('verify', { file_path: small });
  const node = (args: string[], input = ''): string =>
    spawnSync(process.execPath, args, { input, env: scratch.env, encoding: 'utf8' }).stdout;
  for (const [name, tool_name, tool_input] of [
    ['read', 'Read', { file_path: small }],
    ['shell', 'Bash', { command: 'npm test' }],
    ['own tool', 'mcp__hashline__read_file', { file_path: small }],
    ['redirect', 'Read', { file_path: large }],
  ] as const) {
    const run: Measure = (round) => {
      const event = {
        hook_event_name: 'PreToolUse',
        session_id: `s${round}`,
        tool_use_id: `${name}${round}`,
        cwd: scratch.root,
        tool_name,
        tool_input,
      };
      return timed(() => {
        const output = node([path.join(path.dirname(SERVER), 'hook.js')], JSON.stringify(event));
        if (!output.startsWith('{') || output.includes('"deny"') !== (name === 'redirect'))
          throw new Error(`the hook said ${output}`);
      });
    };
    speed[`hook ${name}`] = await alternate(25, run, () => timed(() => node(['-e', '0'])));
  }
  await server.close();
}

export const SPEED_PARTS = {
  responsive,
  start,
  edits,
  manyEdits,
  search,
  symbolNames,
  rename,
  largeRename,
  hook,
  store,
  largeFiles,
  media,
  bytes,
};

export async function measureSpeed(
  sources: readonly Source[],
  wanted: (part: string) => boolean,
  progress: (text: string) => void,
): Promise<Speed> {
  const speed: Speed = {};
  for (const [name, part] of Object.entries(SPEED_PARTS).filter(([key]) => wanted(key))) {
    progress(`timing: ${name}`);
    const scratch = makeScratch();
    await part(scratch, speed, sources).finally(scratch.remove);
  }
  return speed;
}
