/**
 * Finds which lines of a text certainly live on after a change that we did not make. A diff picks the likeliest
 * history; this leaves a line out as soon as a second history is plausible, since an edit will follow it blindly.
 *
 * Someone copies `fetch` to the end as `quick`, then changes the original:
 *
 *     before               after
 *     1 def fetch():       1 def fetch():
 *     2   url = base()     2   url = base()
 *     3   timeout = 5      3   timeout = 30
 *     4   return get(url)  4   return get(url)
 *     5 def other(): …     5 def other(): …
 *                          6 def quick():
 *                          7   url = base()
 *                          8   timeout = 5
 *                          9   return get(url)
 *
 * 1. Lines that are unique in both texts are landmarks: 1, 3 and 5. Runs of equal lines grow from them: 1-2 in
 *    place, 4-5 in place, and 2-4 at 7-9. A line that two runs claim is given to neither: 2 and 4.
 * 2. Around each change, all histories that keep lines in order are weighed. A line is followed if every one that
 *    comes close to the best agrees on it. They do not on line 3, so an edit of it is refused.
 * 3. A block that stands whole and once is followed too, wherever it has moved. That of line 3 stands twice.
 * 4. Lines were compared by shape, so that formatting or commenting out breaks no run. Only the exact ones are kept.
 * 5. At the end of a run, a line that was copied is dropped, and so is a bracket or blank if another came beside it.
 * 6. So are lines that are now in a sibling of their old block, as 7-9 would be had `fetch` been rewritten,
 *    and those that were parted from their paragraph while a line like them took their place.
 */
import { linesOf, type Run } from '../text/runs.js';
import { atOnce, type Steps } from '../text/steps.js';
import type { Text } from '../text/text.js';
import { dropCopiedEnds, dropLooseEnds } from './ends.js';
import { Claims } from './landmarks.js';
import { wholeBlocks } from './moves.js';
import { dropParted } from './paragraphs.js';
import { dropRestyled } from './restyled.js';
import { dropInSiblings } from './siblings.js';
import { compare, partsOf, runsOf } from './sides.js';
import { weighChanges } from './windows.js';

/** A run without a landmark needs so many lines with words. Fewer may be an idiom that was typed anew. */
const WITHOUT_LANDMARK = 5;

/** The runs of lines that live on, in their old order. It takes near linear time. */
export function align(before: Text, after: Text): Run[] {
  return atOnce(aligning(before, after));
}

export function* aligning(before: Text, after: Text): Steps<Run[]> {
  if (before.lineCount === 0 || after.lineCount === 0) return [];
  const sides = compare(before, after);
  const claims = new Claims(sides);
  const weighed = yield* weighChanges(sides, claims.uncontested);
  const whole = wholeBlocks(sides, claims);
  const claimed = claims.uncontested.flatMap((run) =>
    partsOf(run, (old, now) => weighed[old] === now || whole[old] === now),
  );
  const unclaimed = runsOf(weighed)
    .flatMap((run) => partsOf(run, (old, now) => claims.countOn(old, now) === 0))
    .filter((run) => linesOf(run).filter((line) => sides.old.hasWords(line)).length >= WITHOUT_LANDMARK);
  for (const run of [...claimed, ...unclaimed]) sides.pair(run);
  dropCopiedEnds(sides);
  dropParted(sides);
  dropRestyled(sides);
  dropLooseEnds(sides);
  yield;
  dropInSiblings(sides);
  return sides.runs();
}
