/** How a text gets to a thread. Cloning a string is a single step, so a long text goes as shared bytes. */

import { joining } from '../hashline/text/joining.js';
import { ONE_STRING } from '../hashline/text/rope.js';
import { Text } from '../hashline/text/text.js';
import { slicesOf } from './disk.js';
import { decodeAs, UTF8 } from './encoding/encoding.js';
import { encodeInTurns } from './encoding/strands.js';
import { asBuffer } from './threads.js';
import { stepByStep } from './turns.js';

export type Passed = string | Uint8Array;

const shared = (size: number): Buffer => Buffer.from(new SharedArrayBuffer(size));

export async function passed({ rope }: Text): Promise<Passed> {
  // Stray bytes side by side may read as a letter once they are UTF-8.
  const isLong = rope.length > ONE_STRING && rope.strands.every((strand) => strand.isWellFormed());
  return isLong ? encodeInTurns(rope, UTF8, shared) : rope.whole;
}

export async function passedBytes(bytes: Uint8Array): Promise<Uint8Array> {
  if (bytes.length <= ONE_STRING) return bytes;
  return stepByStep(joining(slicesOf(asBuffer(bytes)), shared));
}

export function received(text: Passed): Text {
  return new Text(typeof text === 'string' ? text : (decodeAs(asBuffer(text), UTF8) ?? ''));
}
