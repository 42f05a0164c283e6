/** Keeps the store within its size and age, and free of what a deny rule has closed since it was stored. */
import { appendFileSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import { digestOf } from '../../hashline/anchors/anchor.js';
import type { Scope } from '../access/scope.js';
import { attempt } from '../failures.js';
import { below } from '../paths.js';
import { inTurns, pause } from '../turns.js';
import { pathsOf, type WriteEntry } from '../write-record.js';
import { frame, framesIn } from './frames.js';
import type { HistoryHeader } from './history-frames.js';
import { type Entry, entriesIn, framesOf, latestFirst } from './shelf.js';
import { BLOCK, DAY_MS, readFrames, type Store } from './store.js';
import type { WriteHeader } from './writes.js';

/** A sweep is due when the store has grown by this share of its size, and leaves room for twice that. */
export const GROWTH_SHARE: number = 1 / 10;

/** A process without the rule may have stored a closed file since, so the search for them is repeated. */
const PURGE_EVERY_MS = 3_600_000;

/**
 * All processes count their growth in `grown`, a byte for each block, so that none has to measure the store to know that
 * a sweep is due. `swept` has the time of the last.
 */
export async function sweepIfDue(store: Store): Promise<void> {
  const { bytes, ageMs } = store.limits;
  const top = store.use('files', (folder) => {
    const [grown, swept] = [path.join(folder, '..', 'grown'), path.join(folder, '..', 'swept')];
    appendFileSync(grown, Buffer.alloc(Math.ceil(store.growth / BLOCK)), { mode: 0o600 });
    store.growth = 0;
    const since = Date.now() - (statSync(swept, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    if (statSync(grown).size * BLOCK < bytes * GROWTH_SHARE && since < Math.min(DAY_MS, ageMs / 2)) return undefined;
    for (const file of [grown, swept]) writeFileSync(file, '', { mode: 0o600 });
    return path.dirname(folder);
  });
  if (!top) return;
  const [histories, writes] = [await entriesIn(path.join(top, 'files')), await entriesIn(path.join(top, 'writes'))];
  let room = bytes * (1 - 2 * GROWTH_SHARE);
  // A lost write costs more than a lost anchor, so the latest writes have half of the room whatever their age.
  let reserved = room / 2;
  const first = writes.filter(({ size }) => {
    reserved -= size;
    return reserved >= 0;
  });
  const rest = [...writes.slice(first.length), ...histories].sort(latestFirst);
  for (const { file, size, time } of [...first, ...rest]) {
    room -= size;
    if (room < 0 || Date.now() - time > ageMs) await rm(file, { force: true, recursive: true }).catch(() => undefined);
  }
}

/** Drops the copies of the files that a scope closes. A mark for each project says when that was done, and by which rules. */
export async function purgeDenied(store: Store, scope: Scope): Promise<void> {
  const top = scope.hidesFiles && store.use('files', path.dirname);
  if (!top) return;
  const rules = digestOf(JSON.stringify(scope.readRules));
  const mark = path.join(top, `rules-${digestOf(scope.projects.join('\n')).slice(0, 16)}`);
  const since = attempt(() => (readFileSync(mark, 'utf8') === rules ? statSync(mark).mtimeMs : 0)) ?? 0;
  if (Date.now() - since < PURGE_EVERY_MS) return;
  const isNew = ({ time }: Entry): boolean => time > since - PURGE_EVERY_MS;
  const isDenied = (file: string): boolean =>
    scope.projects.some((root) => below(root, file) !== undefined) && !scope.mayRead(file);

  // A file that was renamed into a closed place is as secret under its earlier names, however long ago it had them.
  const all = await entriesIn(path.join(top, 'writes'));
  const recent = all.filter(isNew);
  let earlier = await earlierNames(recent, isDenied);
  if (earlier.size > 0 && recent.length < all.length) earlier = await earlierNames(all, isDenied);
  const wasClosed = (file: string, time: number): boolean => time <= (earlier.get(file) ?? 0) || isDenied(file);

  for (const log of (await entriesIn(path.join(top, 'files'))).filter(isNew)) {
    const file = await pathOfLog(log.file).catch(() => undefined);
    if (file && isDenied(file)) await rm(log.file, { force: true }).catch(() => undefined);
  }
  const isSecret = (entry: WriteEntry): boolean => pathsOf(entry).some((file) => wasClosed(file, entry.time));
  for (const segment of earlier.size > 0 ? all : recent) {
    await pause();
    store.use('writes', () => withholdIn(store, segment.file, isSecret));
  }
  attempt(() => writeFileSync(mark, rules, { mode: 0o600 }));
}

/** The names that closed files have had, each with the time of the write that took it from them. */
async function earlierNames(
  segments: readonly Entry[],
  isDenied: (file: string) => boolean,
): Promise<Map<string, number>> {
  const renames: { from: string; to: string; time: number }[] = [];
  for (const segment of segments) {
    for (const { header } of (await framesOf<WriteHeader>(segment))?.frames ?? []) {
      const { files, time } = header.entry;
      for (const { before, after } of files)
        if (before && after && before.path !== after.path) renames.push({ from: before.path, to: after.path, time });
    }
  }
  const names = new Map<string, number>();
  await inTurns(
    renames.sort((a, b) => b.time - a.time),
    ({ from, to, time }) => {
      if (!names.has(from) && (time < (names.get(to) ?? 0) || isDenied(to))) names.set(from, time);
    },
  );
  return names;
}

async function pathOfLog(log: string): Promise<string | undefined> {
  const bytes = await readFile(log);
  return framesIn<HistoryHeader>(bytes).frames[0]?.header.whole?.path;
}

/** The entry of such a write stays, so that an undo is refused and does not pass over it. */
function withholdIn(store: Store, segment: string, isSecret: (entry: WriteEntry) => boolean): void {
  const read = readFrames<WriteHeader>(segment);
  const isDue = ({ entry, parts }: WriteHeader): boolean => parts.length > 0 && isSecret(entry);
  if (!read?.frames.some(({ header }) => isDue(header))) return;
  const pieces = read.frames.flatMap(({ header, bytes }) => (isDue(header) ? frame({ ...header, parts: [] }) : bytes));
  store.replace(segment, [Buffer.concat(pieces)]);
}
