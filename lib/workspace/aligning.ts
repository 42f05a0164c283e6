import { aligning } from '../hashline/align/align.js';
import { Change, type PackedChange } from '../hashline/text/change.js';
import { STRAND } from '../hashline/text/rope.js';
import type { Text } from '../hashline/text/text.js';
import { type Passed, passed, received } from './passing.js';
import { aside, type Job, ownBuffers } from './threads.js';
import { stepByStep } from './turns.js';

/** For texts of so many lines, each step of aligning takes about one slice. */
const FEW_LINES = 4000;

export const alignJob: Job<{ before: Passed; after: Passed }, PackedChange> = {
  name: 'align',
  run: ({ before, after }) => Change.between(received(before), received(after)).pack(),
  transfers: ({ json }) => ownBuffers([json]),
};

/** `Change.between`, without holding up other calls. */
export async function changeBetween(before: Text, after: Text): Promise<Change> {
  const isShort = ({ lineCount, rope }: Text): boolean => lineCount <= FEW_LINES && rope.length <= STRAND;
  if (before.lineCount === 0 || after.lineCount === 0 || (isShort(before) && isShort(after)))
    return Change.between(before, after, await stepByStep(aligning(before, after)));
  const change = Change.unpack(await aside(alignJob, { before: await passed(before), after: await passed(after) }));
  await stepByStep(change.unpacking());
  return change;
}
