/** Reads a whole shelf of the store, which may be large, and lets other calls in meanwhile. */
import { readFileSync, type Stats, statSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SMALL_BYTES } from '../disk.js';
import { attempt } from '../failures.js';
import { inTurns, pause } from '../turns.js';
import { eachFrame, type Frame, type Frames } from './frames.js';
import { BLOCK, SETTLE_MS } from './store.js';

export interface Entry {
  readonly file: string;
  /** On disk. */
  readonly size: number;
  readonly time: number;
}

export const latestFirst = (a: Entry, b: Entry): number => b.time - a.time;

export async function entriesIn(folder: string): Promise<Entry[]> {
  const entries: Entry[] = [];
  await inTurns(await readdir(folder).catch(() => []), (name) => {
    const file = folder + path.sep + name;
    const stats = attempt(() => statSync(file));
    if (stats) entries.push({ file, size: Math.ceil(stats.size / BLOCK) * BLOCK, time: stats.mtimeMs });
  });
  return entries.sort(latestFirst);
}

/** Undefined if the file cannot be read. */
export async function framesOf<Header>({ file, size }: Entry): Promise<Frames<Header> | undefined> {
  for (;;) {
    await pause();
    // A small file is read much more cheaply at once than in the background.
    const bytes = size > SMALL_BYTES ? await readFile(file).catch(() => undefined) : attempt(() => readFileSync(file));
    if (!bytes) return undefined;
    // A file is made for its first frame, so an empty one has lost that, as on a full disk.
    const found = bytes.length > 0 ? await framesInTurns<Header>(bytes) : { frames: [], end: 'cut' as const };
    if (found.end !== 'cut') return found;
    // Another process may be writing the last frame.
    const stats = (): Stats | undefined => attempt(() => statSync(file));
    if (Date.now() - (stats()?.mtimeMs ?? 0) < 1000) await sleep(SETTLE_MS);
    if (stats()?.size === bytes.length) return found;
  }
}

async function framesInTurns<Header>(bytes: Buffer): Promise<Frames<Header>> {
  const frames: Frame<Header>[] = [];
  const reader = eachFrame<Header>(bytes);
  for (let next = reader.next(); ; next = reader.next()) {
    if (next.done) return { frames, end: next.value };
    frames.push(next.value);
    await pause();
  }
}
