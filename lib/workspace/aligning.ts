import { aligning } from '../hashline/align/align.js';
import { Change, type PackedChange } from '../hashline/text/change.js';
import { Text } from '../hashline/text/text.js';
import { aside, type Job } from './threads.js';
import { stepByStep } from './turns.js';

/** For texts of so many lines, each step of aligning takes about one slice. */
export const FEW_LINES = 4000;

export const alignJob: Job<{ before: string; after: string }, PackedChange> = {
  name: 'align',
  run: ({ before, after }) => Change.between(new Text(before), new Text(after)).pack(),
};

/** `Change.between`, without holding up other calls. */
export async function changeBetween(before: Text, after: Text): Promise<Change> {
  const lineCounts = [before.lineCount, after.lineCount];
  if (lineCounts.includes(0) || Math.max(...lineCounts) <= FEW_LINES)
    return Change.between(before, after, await stepByStep(aligning(before, after)));
  return Change.unpack(await aside(alignJob, { before: before.content, after: after.content }));
}
