/** How a text gets to a thread. Cloning a string is a single step, so a long text goes as shared bytes. */
import { Text } from '../hashline/text/text.js';
import { decodeAs, UTF8 } from './encoding/encoding.js';
import { encodeInTurns } from './encoding/strands.js';
import { asBuffer } from './threads.js';

export type Passed = string | Uint8Array;

export async function passed({ rope }: Text): Promise<Passed> {
  if (rope.strands.length === 1 || !rope.strands.every((strand) => strand.isWellFormed())) return rope.whole;
  return encodeInTurns(rope, UTF8, (size) => Buffer.from(new SharedArrayBuffer(size)));
}

export function received(text: Passed): Text {
  return new Text(typeof text === 'string' ? text : (decodeAs(asBuffer(text), UTF8) ?? ''));
}
