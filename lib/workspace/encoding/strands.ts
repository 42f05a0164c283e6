/** Long UTF-8 to a rope and back, a strand at a time, with other calls let in between. */
import { ONE_STRING, Rope, STRAND } from '../../hashline/text/rope.js';
import { inTurns, pause } from '../turns.js';
import { encode, type Format, UTF8 } from './encoding.js';
import { LF } from './line-feeds.js';

const BOM = '\ufeff';
const CR = 13;

/** For valid UTF-8. A byte-order mark is kept. */
export async function decodeStrands(bytes: Buffer): Promise<Rope> {
  if (bytes.length <= ONE_STRING) return new Rope([bytes.toString()]);
  const continues = (at: number): boolean => (bytes[at] ?? 0) >> 6 === 2 || (bytes[at] === LF && bytes[at - 1] === CR);
  const strands: string[] = [];
  for (let [start, end] = [0, 0]; start < bytes.length; start = end) {
    for (end = start + STRAND; continues(end); ) end++;
    strands.push(bytes.toString('utf8', start, end));
    await pause();
  }
  return new Rope(strands);
}

/** The same as `encode`. A long text gets its bytes from `allocate`. */
export async function encodeInTurns(
  rope: Rope,
  format: Format,
  allocate: (size: number) => Buffer = Buffer.allocUnsafe,
): Promise<Buffer> {
  const isLongUtf8 = rope.strands.length > 1 && format.charset === UTF8.charset;
  const strands = format.bom ? [BOM, ...rope.strands] : rope.strands;
  if (!isLongUtf8 || (await inTurns(strands, (strand) => strand.isWellFormed())).includes(false))
    return encode(rope.whole, format);
  const sizes = await inTurns(strands, (strand) => Buffer.byteLength(strand));
  const bytes = allocate(sizes.reduce((sum, size) => sum + size));
  let written = 0;
  await inTurns(strands, (strand) => {
    written += bytes.write(strand, written);
  });
  return bytes;
}
