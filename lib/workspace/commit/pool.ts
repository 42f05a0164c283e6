/** File operations in Node's thread pool. */

import { fsync, open, unlink, writeFile, writev } from 'node:fs';
import { promisify } from 'node:util';
import { errnoOf } from '../failures.js';
import { inTurns, pause } from '../turns.js';

const GROUP = 64;

export const later = {
  open: promisify(open),
  writeFile: promisify(writeFile),
  writev: promisify(writev),
  fsync: promisify(fsync),
  unlink: promisify(unlink),
};

/** The end of an item's work, which waits for the disk. */
export type Finish = () => Promise<void>;

/**
 * Begins a group of items side by side, and finishes them while it begins the next. New files are
 * synced in about half the time if their folder is not changing meanwhile. After a failure it begins no more, and waits
 * for the rest.
 */
export async function inGroups<T>(
  items: readonly T[],
  begin: (item: T, index: number) => Promise<Finish>,
): Promise<void> {
  const failures: unknown[] = [];
  const fail = (error: unknown): number => failures.push(error);
  let finishing: Promise<unknown> | undefined;
  for (let first = 0; first < items.length && failures.length === 0; first += GROUP) {
    const finishes: Finish[] = [];
    const beginOne = (item: T, index: number): Promise<number> =>
      begin(item, first + index).then((finish) => finishes.push(finish), fail);
    await pause();
    await Promise.all(items.slice(first, first + GROUP).map(beginOne));
    const earlier = finishing;
    finishing = Promise.all(finishes.map((finish) => finish().catch(fail)));
    await earlier;
  }
  await finishing;
  if (failures.length > 0) throw failures[0];
}

/** Gives those that are still there. */
export async function removeAll(files: readonly string[]): Promise<string[]> {
  const left: string[] = [];
  const removals: Promise<unknown>[] = [];
  await inTurns(files, (file) =>
    removals.push(later.unlink(file).catch((error) => errnoOf(error) === 'ENOENT' || left.push(file))),
  );
  await Promise.all(removals);
  return left;
}
