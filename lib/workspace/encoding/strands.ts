/** Long text to a rope and back, a piece at a time, with other calls let in between. */
import { isUtf8 } from 'node:buffer';
import { joining } from '../../hashline/text/joining.js';
import { ONE_STRING, type Rope, RopeMaker, STRAND } from '../../hashline/text/rope.js';
import { inTurns, pause, stepByStep } from '../turns.js';
import { isBoundary } from './code-pages.js';
import { decodeAs, encode, type Format, UTF8 } from './encoding.js';

/** A code page takes ten times as long as UTF-8. */
const SLOW_PIECE = STRAND / 8;
const CR = 13;

/** The first offset from `near` on that is neither inside a character nor after a CR. */
function cutAfter(bytes: Buffer, near: number, charset: string): number {
  const width = charset.startsWith('utf-32') ? 4 : charset.startsWith('utf-16') ? 2 : 1;
  const unitAt = (at: number): number =>
    charset.endsWith('be') ? bytes.readUIntBE(at, width) : bytes.readUIntLE(at, width);
  const opensCharacter = (unit: number): boolean =>
    width > 1 ? unit >> 10 !== 0x37 : charset === UTF8.charset ? unit >> 6 !== 2 : isBoundary(unit);
  for (let at = near; at + width <= bytes.length; at += width)
    if (opensCharacter(unitAt(at)) && unitAt(at - width) !== CR) return at;
  return bytes.length;
}

/** The same as `decodeAs`. */
export async function decodeStrands(bytes: Buffer, format: Format): Promise<Rope | undefined> {
  const isQuick = format.charset === UTF8.charset && isUtf8(bytes);
  const size = isQuick ? STRAND : SLOW_PIECE;
  const maker = new RopeMaker(bytes.length);
  let end = 0;
  do {
    const start = end;
    end = isQuick && bytes.length <= ONE_STRING ? bytes.length : cutAfter(bytes, start + size, format.charset);
    const piece = decodeAs(bytes.subarray(start, end), start === 0 ? format : { ...format, bom: false });
    if (piece === undefined) return undefined;
    maker.add(piece);
    await pause();
  } while (end < bytes.length);
  return maker.finish();
}

/** The same as `encode`. Long UTF-8 gets its bytes from `allocate`. */
export async function encodeInTurns(
  rope: Rope,
  format: Format,
  allocate: (size: number) => Buffer = Buffer.allocUnsafe,
): Promise<Buffer> {
  const isUtf8 = format.charset === UTF8.charset;
  if (rope.length <= (isUtf8 ? ONE_STRING : SLOW_PIECE)) return encode(rope.whole, format);
  const mark = encode('', format);
  const pieces = [...rope.pieces(isUtf8 ? STRAND : SLOW_PIECE)];
  if (!isUtf8 || (await inTurns(pieces, (piece) => piece.isWellFormed())).includes(false))
    return stepByStep(joining([mark, ...(await inTurns(pieces, (piece) => encode(piece, { ...format, bom: false })))]));
  const sizes = await inTurns(pieces, (piece) => Buffer.byteLength(piece));
  const bytes = allocate(sizes.reduce((sum, size) => sum + size, mark.length));
  let written = mark.copy(bytes);
  await inTurns(pieces, (piece) => {
    written += bytes.write(piece, written);
  });
  return bytes;
}
