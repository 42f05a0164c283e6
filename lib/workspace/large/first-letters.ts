/** Where the letters outside ASCII begin, in a large file whose samples have none. It may take a pass over all of it. */
import { isAscii } from 'node:buffer';
import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';

const BLOCK = 1 << 19;
const MAX_FILES = 100;

/** How many bytes at the start of each file are known to be ASCII. */
const plainBytes = new Map<string, number>();

const keyOf = ({ dev, ino, birthtimeMs }: Stats): string => `${dev} ${ino} ${birthtimeMs}`;

/** Where the last search for them ended, so that a line is shown in the page in which it was found. */
export function knownLetters(stats: Stats): number {
  const known = plainBytes.get(keyOf(stats)) ?? 0;
  return known <= stats.size ? known : 0;
}

/** The end of the file if it has none. */
export async function findLetters(handle: FileHandle, stats: Stats, signal: AbortSignal): Promise<number> {
  const buffer = Buffer.allocUnsafe(BLOCK);
  let offset = knownLetters(stats);
  for (let plain = BLOCK; plain === BLOCK; offset += plain) {
    signal.throwIfAborted();
    const bytes = buffer.subarray(0, (await handle.read(buffer, 0, BLOCK, offset)).bytesRead);
    plain = isAscii(bytes) ? bytes.length : bytes.findIndex((byte) => byte > 127);
  }
  if (plainBytes.size >= MAX_FILES) plainBytes.clear();
  plainBytes.set(keyOf(stats), offset);
  return offset;
}
