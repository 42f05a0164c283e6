/** Where the first letters outside ASCII stand, in a large file whose samples tell too little. It may take a pass over all of it. */
import { isAscii } from 'node:buffer';
import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';

const BLOCK = 1 << 19;
/** More than one, since the first may be a stray byte. */
const PLACES = 8;
const MAX_FILES = 100;

/** The offsets that were last found in each file, and its size and time then. */
const found = new Map<string, { readonly state: string; readonly offsets: readonly number[] }>();

const keyOf = ({ dev, ino, birthtimeMs }: Stats): string => `${dev} ${ino} ${birthtimeMs}`;

/** As they were last found, so that a line is shown in the page in which it was searched. The file may have changed since. */
export function knownLetters(stats: Stats): readonly number[] | undefined {
  return found.get(keyOf(stats))?.offsets;
}

export async function findLetters(handle: FileHandle, stats: Stats, signal: AbortSignal): Promise<readonly number[]> {
  const [known, state] = [found.get(keyOf(stats)), `${stats.size} ${stats.ctimeMs}`];
  if (known?.state === state) return known.offsets;
  const buffer = Buffer.allocUnsafe(BLOCK);
  const offsets: number[] = [];
  for (let at = 0; at < stats.size && offsets.length < PLACES; at += BLOCK) {
    signal.throwIfAborted();
    const bytes = buffer.subarray(0, (await handle.read(buffer, 0, BLOCK, at)).bytesRead);
    if (!isAscii(bytes)) offsets.push(at + bytes.findIndex((byte) => byte > 127));
  }
  if (found.size >= MAX_FILES) found.clear();
  found.set(keyOf(stats), { state, offsets });
  return offsets;
}
