import { isUtf8 } from 'node:buffer';
import { statSync } from 'node:fs';
import { MAX_FILE_BYTES, readDisk, readToSniff } from '../../lib/workspace/disk.js';
import { sniff } from '../../lib/workspace/encoding/encoding.js';
import { attempt } from '../../lib/workspace/failures.js';
import { realPath } from '../../lib/workspace/paths.js';

/** Above this, reading a part of a file saves more than two more requests cost: the denied one, and the outline's. */
const LARGE_BYTES = 30 * 1024;

/** The host's Read renders these, which the server cannot. */
const RENDERED = /\.(?:png|jpe?g|gif|webp|pdf|ipynb)$/i;

export function sizeOf(file: string): number {
  return attempt(() => statSync(file, { throwIfNoEntry: false })?.size) ?? 0;
}

export function isLarge(file: string): boolean {
  return sizeOf(file) > LARGE_BYTES;
}

export function isRendered(file: string): boolean {
  return RENDERED.test(file);
}

/** Whether this is an existing text file that the server can open. */
export function isText(file: string): boolean {
  if (isRendered(file) || sizeOf(file) > MAX_FILE_BYTES) return false;
  const head = attempt(() => readToSniff(realPath(file)));
  return head !== undefined && sniff(head) !== 'binary';
}

export function hasMoreLinesThan(file: string, limit: number): boolean {
  const bytes = readDisk(realPath(file))?.bytes ?? Buffer.alloc(0);
  for (let [at, lines] = [0, 0]; at < bytes.length; at = bytes.indexOf(10, at) + 1 || bytes.length) {
    if (++lines > limit) return true;
  }
  return false;
}

/** What about a text file a host's own edit tool could destroy, as the end of a sentence. */
export function fragilityOf(file: string): string | undefined {
  const disk = attempt(() => readDisk(realPath(file)));
  const format = disk && sniff(disk.bytes);
  if (!disk || format === 'binary') return undefined;
  const { bytes, stats } = disk;
  if (format && format.charset !== 'utf-8') return `is ${format.charset.toUpperCase()}`;
  if (!isUtf8(bytes)) return 'is not UTF-8';
  if (stats.nlink > 1) return 'has a hard link';
  const text = bytes.includes(13) ? bytes.toString('latin1') : '';
  const endings = [/\r\n/, /(?<!\r)\n/, /\r(?!\n)/].filter((ending) => ending.test(text));
  return endings.length > 1 ? 'has mixed line ends' : undefined;
}
