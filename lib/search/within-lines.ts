/**
 * A rename touches a few lines of each file, and none of their ends. So it can be done on UTF-8 bytes, decoding only
 * those lines: making and dropping the strings of whole files would cost several times as much.
 */
import { Change, type Hunk } from '../hashline/text/change.js';
import type { Run } from '../hashline/text/runs.js';
import { lineEnd, lineFeedCounter, lineStart } from '../workspace/encoding/line-feeds.js';
import { type Patch, Patched } from '../workspace/patched.js';
import type { Replacement, RuleHit } from './replacer.js';

/** Each costs a pass over the bytes. */
const MAX_REPLACEMENTS = 16;

/** Whether these plain replacements can change neither where lines end, nor the encoding of a file. */
export function staysWithinLines(replacements: readonly Replacement[]): boolean {
  return (
    replacements.length <= MAX_REPLACEMENTS &&
    replacements.every((one) => /^[^\r\n]+$/.test(one.old) && /^[\t -~]+$/.test(one.new))
  );
}

/** A line of the file, with its ending. */
interface Line {
  readonly number: number;
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** The lines of a file that hold the old text of a replacement. */
export class Candidates {
  /** Those lines, one after the other. */
  readonly text: string;
  private readonly lines: Line[] = [];
  /** For each replacement. */
  private readonly patches: readonly Patch[];

  constructor(
    private readonly bytes: Buffer,
    replacements: readonly Replacement[],
  ) {
    const searches = replacements.map(({ old }) => ({ needle: Buffer.from(old), at: -1 }));
    this.patches = replacements.map((one) => ({
      removed: Buffer.byteLength(one.old),
      inserted: new TextEncoder().encode(one.new),
    }));
    const countLineFeeds = lineFeedCounter(bytes);
    let number = 0;
    let start = 0;
    for (let end = 0; ; ) {
      let first = Infinity;
      for (const search of searches) {
        if (search.at < end) search.at = bytes.indexOf(search.needle, end);
        if (search.at < 0) search.at = Infinity;
        first = Math.min(first, search.at);
      }
      if (first === Infinity) break;
      number += countLineFeeds(start, first);
      start = lineStart(bytes, first);
      end = lineEnd(bytes, first);
      this.lines.push({ number, start, end, text: bytes.toString('utf8', start, end) });
    }
    this.text = this.lines.map((line) => line.text).join('');
  }

  /** The file with these sorted hits in `text` replaced, and the change to its `lineCount` lines. */
  replaced(hits: readonly RuleHit[], lineCount: number): { bytes: Patched; change: Change } {
    const { text } = this;
    const hunks: Hunk[] = [];
    const runs: Run[] = [];
    const places: number[] = [];
    let next = 0;
    let offset = 0;
    let kept = 0;
    for (const { number, start, end, text: removed } of this.lines) {
      const isAscii = end - start === removed.length;
      const limit = offset + removed.length;
      let inserted = '';
      let byte = start;
      for (let hit = hits[next]; hit && hit.start < limit; hit = hits[++next]) {
        const between = text.slice(offset, hit.start);
        byte += isAscii ? between.length : Buffer.byteLength(between);
        places.push(byte, hit.rule);
        byte += this.patches[hit.rule]?.removed ?? 0;
        inserted += between + hit.text;
        offset = hit.end;
      }
      inserted += text.slice(offset, limit);
      offset = limit;
      if (inserted === removed) continue;

      if (number > kept) runs.push({ before: kept, after: kept, length: number - kept });
      const above = number === kept ? hunks.pop() : undefined;
      const span = { start: above?.before.start ?? number, end: number + 1 };
      hunks.push({
        before: span,
        after: span,
        removed: (above?.removed ?? '') + removed,
        inserted: (above?.inserted ?? '') + inserted,
        endingsOnly: false,
      });
      kept = number + 1;
    }
    if (kept < lineCount) runs.push({ before: kept, after: kept, length: lineCount - kept });
    return { bytes: new Patched(this.bytes, { kinds: this.patches, places }), change: Change.of(runs, hunks) };
  }
}
