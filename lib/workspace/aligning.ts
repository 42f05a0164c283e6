import { aligning } from '../hashline/align/align.js';
import { Change, type PackedChange } from '../hashline/text/change.js';
import { STRAND } from '../hashline/text/rope.js';
import { Text } from '../hashline/text/text.js';
import { decodeAs, UTF8 } from './encoding/encoding.js';
import { encodeInTurns } from './encoding/strands.js';
import { asBuffer, aside, type Job } from './threads.js';
import { stepByStep } from './turns.js';

/** For texts of so many lines, each step of aligning takes about one slice. */
const FEW_LINES = 4000;

/** A long text passes to a thread as shared bytes, since cloning a string is a single step. */
type Passed = string | Uint8Array;

export const alignJob: Job<{ before: Passed; after: Passed }, PackedChange> = {
  name: 'align',
  run: ({ before, after }) => Change.between(received(before), received(after)).pack(),
};

async function passed({ rope }: Text): Promise<Passed> {
  if (rope.strands.length === 1 || !rope.strands.every((strand) => strand.isWellFormed())) return rope.whole;
  return encodeInTurns(rope, UTF8, (size) => Buffer.from(new SharedArrayBuffer(size)));
}

function received(text: Passed): Text {
  return new Text(typeof text === 'string' ? text : (decodeAs(asBuffer(text), UTF8) ?? ''));
}

/** `Change.between`, without holding up other calls. */
export async function changeBetween(before: Text, after: Text): Promise<Change> {
  const isShort = ({ lineCount, rope }: Text): boolean => lineCount <= FEW_LINES && rope.length <= STRAND;
  if (before.lineCount === 0 || after.lineCount === 0 || (isShort(before) && isShort(after)))
    return Change.between(before, after, await stepByStep(aligning(before, after)));
  return Change.unpack(await aside(alignJob, { before: await passed(before), after: await passed(after) }));
}
