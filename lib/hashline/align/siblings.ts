import { headsIn, NO_HEAD } from '../text/blocks.js';
import { groupBy } from '../text/groups.js';
import { indentOf } from '../text/indent.js';
import { linesOf } from '../text/runs.js';
import type { Sides } from './sides.js';

/**
 * Drops the lines that are now in a sibling of their old block, whose head still stands. That is how it looks when a
 * function is cut short and a similar one is added below it, or when two change places. A line that stands once in
 * the file vouches for its block, unless the head of that is new: then the block may be a copy.
 */
export function dropInSiblings(sides: Sides): void {
  const { old, now } = sides;
  const [oldHeads, newHeads] = [headsIn(old.text), headsIn(now.text)];
  const siblingAbove = (before: number, after: number): number => {
    let [was, is] = [before, after];
    do [was, is] = [oldHeads[was] ?? NO_HEAD, newHeads[is] ?? NO_HEAD];
    while (was !== NO_HEAD && is !== NO_HEAD && old.shapeAt(was) === now.shapeAt(is));
    if (was === NO_HEAD || is === NO_HEAD) return NO_HEAD;
    const stillStands = now.countOf(old.shapeAt(was)) >= old.countOf(old.shapeAt(was));
    return stillStands && areSiblings(old.text.line(was), now.text.line(is)) ? is : NO_HEAD;
  };

  const strays: { readonly line: number; readonly head: number }[] = [];
  for (const run of sides.runs()) {
    for (const line of linesOf(run)) {
      const head = siblingAbove(line, line - run.before + run.after);
      if (head !== NO_HEAD) strays.push({ line, head });
    }
  }
  for (const [head, block] of groupBy(strays, (stray) => stray.head)) {
    const isVouched = old.countOf(now.shapeAt(head)) > 0 && block.some(({ line }) => sides.isLandmark(line));
    if (!isVouched) for (const { line } of block) sides.drop(line);
  }
}

/** Two heads of one depth that start with the same word, or that differ only in their words. */
function areSiblings(one: string, other: string): boolean {
  const agreeOn = (partOf: (line: string) => string | undefined): boolean => partOf(one) === partOf(other);
  return (
    agreeOn(indentOf) &&
    (agreeOn((line) => /\w+/.exec(line)?.[0]) || agreeOn((line) => line.replace(/[\p{L}\p{N}_-]+/gu, 'w')))
  );
}
