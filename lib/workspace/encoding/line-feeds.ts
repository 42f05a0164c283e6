/** The lines of bytes that are not decoded. */

export const LF = 10;

export function lineStart(bytes: Buffer, offset: number): number {
  let start = offset;
  while (start > 0 && bytes[start - 1] !== LF) start--;
  return start;
}

/** After the ending of the line that an offset is in. */
export function lineEnd(bytes: Buffer, offset: number): number {
  let end = offset;
  while (end < bytes.length && bytes[end++] !== LF);
  return end;
}

/** Counts the line feeds between two offsets, four bytes at a time. */
export function lineFeedCounter(bytes: Buffer): (from: number, to: number) => number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return (from, to) => countIn(view, from, to);
}

function countIn(view: DataView, from: number, to: number): number {
  let count = 0;
  let at = from;
  for (; at + 4 <= to; at += 4) {
    // A line feed becomes a zero byte, each of those a 1, and the product adds them up in its top byte.
    const word = view.getInt32(at, true) ^ 0x0a0a0a0a;
    const zeros = (~(((word & 0x7f7f7f7f) + 0x7f7f7f7f) | word) >>> 7) & 0x01010101;
    count += Math.imul(zeros, 0x01010101) >>> 24;
  }
  for (; at < to; at++) if (view.getUint8(at) === LF) count++;
  return count;
}
