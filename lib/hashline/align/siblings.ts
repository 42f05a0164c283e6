import { headsIn, NO_HEAD, startAlike } from '../text/blocks.js';
import { groupBy } from '../text/groups.js';
import { linesOf } from '../text/runs.js';
import type { Sides } from './sides.js';

/**
 * Drops the lines that are now in a sibling of their old block, whose head or other lines stand elsewhere. That is how it looks when a
 * function is cut short and a similar one is added below it, or when two change places. A line that stands once in
 * the file vouches for its block, unless the head of that is new: then the block may be a copy.
 */
export function dropInSiblings(sides: Sides): void {
  const { old, now } = sides;
  const [oldHeads, newHeads] = [headsIn(old.text), headsIn(now.text)];
  const isStray = strayTest(sides, oldHeads, newHeads);
  const siblingAbove = (before: number, after: number): number => {
    for (let [was, is] = [before, after]; ; ) {
      [was, is] = [oldHeads[was] ?? NO_HEAD, newHeads[is] ?? NO_HEAD];
      if (was === NO_HEAD || is === NO_HEAD) return NO_HEAD;
      if (old.shapeAt(was) !== now.shapeAt(is) && isStray(was, is)) return is;
    }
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

/** Tells of an old and a new head whether they are siblings, and a part of the old block is in the text but not in the new one. */
function strayTest(
  { old, now }: Sides,
  oldHeads: Int32Array,
  newHeads: Int32Array,
): (was: number, is: number) => boolean {
  let newNames: Set<string> | undefined;
  let members: Map<number | undefined, number[]>[] | undefined;
  const stillStands = (line: number): boolean => now.countOf(old.shapeAt(line)) >= old.countOf(old.shapeAt(line));
  const judge = (was: number, is: number): boolean => {
    if (!areSiblings(old.text.line(was), now.text.line(is))) return false;
    if (stillStands(was)) return true;
    newNames ??= new Set(
      now.text.lines().flatMap((text, line) => (old.countOf(now.shapeAt(line)) ? [] : nameOf(text))),
    );
    const name = nameOf(old.text.line(was));
    if (name !== nameOf(now.text.line(is)) && newNames.has(name)) return true;
    members ??= [oldHeads, newHeads].map((heads) => groupBy(heads.keys(), (line) => heads[line]));
    const present = new Set(members[1]?.get(is)?.map((line) => now.shapeAt(line)));
    const isElsewhere = (line: number): boolean =>
      old.hasWords(line) && stillStands(line) && !present.has(old.shapeAt(line));
    return members[0]?.get(was)?.some(isElsewhere) ?? false;
  };
  const verdicts = new Map<string, boolean>();
  return (was, is) => {
    const verdict = verdicts.get(`${was} ${is}`) ?? judge(was, is);
    verdicts.set(`${was} ${is}`, verdict);
    return verdict;
  };
}

/** A head without its parameters, which may have changed. */
function nameOf(line: string): string {
  return line.split('(', 1)[0] ?? '';
}

/** Two heads of one depth that start with the same word, or that differ only in their words. */
function areSiblings(one: string, other: string): boolean {
  const skeletonOf = (line: string): string => line.replace(/[\p{L}\p{N}_-]+/gu, 'w');
  return startAlike(one, other) || skeletonOf(one) === skeletonOf(other);
}
