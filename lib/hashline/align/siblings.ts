import { headsIn, NO_HEAD, startAlike, startOf } from '../text/blocks.js';
import { groupBy } from '../text/groups.js';
import { linesOf } from '../text/runs.js';
import type { Side, Sides } from './sides.js';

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
  const stillStands = (line: number): boolean => now.countOf(old.shapeAt(line)) >= old.countOf(old.shapeAt(line));
  const gather = () => ({
    newNames: new Set(now.text.lines().flatMap((text, line) => (old.countOf(now.shapeAt(line)) ? [] : nameOf(text)))),
    standing: shapesByHead(old, oldHeads, (line) => stillStands(line) && old.hasWords(line)),
    present: shapesByHead(now, newHeads, () => true),
  });
  let facts: ReturnType<typeof gather> | undefined;
  const judge = (was: number, is: number): boolean => {
    if (!areSiblings(old.text.line(was), now.text.line(is))) return false;
    if (stillStands(was)) return true;
    facts ??= gather();
    const name = nameOf(old.text.line(was));
    if (name !== nameOf(now.text.line(is)) && facts.newNames.has(name)) return true;
    for (const shape of facts.standing.get(was) ?? []) if (!facts.present.get(is)?.has(shape)) return true;
    return false;
  };
  const verdicts = new Map<string, boolean>();
  return (was, is) => {
    const verdict = verdicts.get(`${was} ${is}`) ?? judge(was, is);
    verdicts.set(`${was} ${is}`, verdict);
    return verdict;
  };
}

function shapesByHead(side: Side, heads: Int32Array, counts: (line: number) => boolean): Map<number, Set<number>> {
  const shapes = new Map<number, Set<number>>();
  heads.forEach((head, line) => {
    if (counts(line)) shapes.set(head, (shapes.get(head) ?? new Set<number>()).add(side.shapeAt(line)));
  });
  return shapes;
}

/** A head without its parameters, which may have changed. */
function nameOf(line: string): string {
  return line.split('(', 1)[0] ?? '';
}

/** Two heads of one depth that start with the same word, or that differ only in their words. */
function areSiblings(one: string, other: string): boolean {
  const skeletonOf = (line: string): string => startOf(line).replace(/[\p{L}\p{N}_-]+/gu, 'w');
  return startAlike(one, other) || skeletonOf(one) === skeletonOf(other);
}
