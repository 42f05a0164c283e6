import { groupBy } from '../text/groups.js';
import type { Span } from '../text/spans.js';
import type { Steps } from '../text/steps.js';
import { Substrings } from '../text/substrings.js';
import type { Text } from '../text/text.js';
import { loosen } from './refit.js';
import { findSequence } from './sequences.js';

const ADVICE_LINES = 100_000;

/** A text in which the edits of one call look for their `old`. What one search has worked out serves the next. */
export class Haystack {
  private readonly substrings: Substrings;
  private loose: { readonly lines: string[]; readonly places: Map<string, number[]> } | undefined;
  private linesScanned = 0;
  private misses = 0;

  private constructor(
    readonly text: Text,
    readonly plain: Text,
  ) {
    this.substrings = new Substrings(plain.rope);
  }

  /** `needles` are those that are known to be looked for in all of it. */
  static *of(text: Text, needles: readonly string[] = []): Steps<Haystack> {
    const haystack = new Haystack(text, yield* text.makingPlain());
    yield* haystack.substrings.prepare(needles);
    return haystack;
  }

  /** The offsets in `plain` of a needle with LF endings, within some lines. */
  exactly(needle: string, { start, end }: Span): Generator<number> {
    return this.substrings.find(needle, this.plain.offset(start), this.plain.offset(end));
  }

  includes(needle: string): boolean {
    return !this.substrings.find(needle.replaceAll('\r\n', '\n')).next().done;
  }

  /** The lines at which some quoted ones start, apart from what `loosen` takes away. */
  loosely(quoted: readonly string[], within: Span): number[] {
    const [needle, reach] = [quoted.map(loosen), within.end - within.start];
    this.linesScanned += reach;
    if (this.linesScanned > 2 * this.text.lineCount) {
      this.loose ??= this.indexLines();
      const { lines, places } = this.loose;
      const rarest = needle
        .map((line, lead) => ({ found: places.get(line) ?? [], lead }))
        .reduce((a, b) => (b.found.length < a.found.length ? b : a));
      // Among many twins, one pass is quicker than trying each.
      if (rarest.found.length * needle.length <= reach) {
        const fits = (at: number): boolean =>
          at >= within.start && at + needle.length <= within.end && needle.every((line, n) => line === lines[at + n]);
        return rarest.found.map((at) => at - rarest.lead).filter(fits);
      }
    }
    return findSequence(this.looseLines(within), needle).map((at) => within.start + at);
  }

  /** Looking for lines like a missing `old` takes a slow pass over the text, so only the first misses get one. */
  mayAdvise(): boolean {
    return ++this.misses * this.text.lineCount <= Math.max(ADVICE_LINES, 3 * this.text.lineCount);
  }

  looseLines({ start, end }: Span): string[] {
    return this.loose?.lines.slice(start, end) ?? this.text.lines(start, end).map(loosen);
  }

  private indexLines(): { lines: string[]; places: Map<string, number[]> } {
    const lines = this.text.lines().map(loosen);
    return { lines, places: groupBy(lines.keys(), (at) => lines[at] ?? '') };
  }
}
