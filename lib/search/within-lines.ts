/**
 * A rename touches a few lines of each file, and none of their ends. So it can be done on UTF-8 bytes, decoding only
 * those lines: making and dropping the strings of whole files would cost several times as much.
 */
import type { Hit } from '../hashline/edits/patch.js';
import { Change, type Hunk } from '../hashline/text/change.js';
import type { Run } from '../hashline/text/runs.js';
import { lineEnd, lineFeedCounter, lineStart } from '../workspace/encoding/line-feeds.js';
import type { Replacement } from './replacer.js';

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

  constructor(
    private readonly bytes: Buffer,
    replacements: readonly Replacement[],
  ) {
    const searches = replacements.map(({ old }) => ({ needle: Buffer.from(old), at: -1 }));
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
  replaced(hits: readonly Hit[], lineCount: number): { bytes: Buffer; change: Change } {
    const { bytes, text } = this;
    const growth = hits.reduce(
      (sum, hit) => sum + hit.text.length - Buffer.byteLength(text.slice(hit.start, hit.end)),
      0,
    );
    const out = Buffer.allocUnsafe(bytes.length + growth);
    const [hunks, runs]: [Hunk[], Run[]] = [[], []];
    let [next, offset, copied, written, kept] = [0, 0, 0, 0, 0];
    for (const { number, start, end, text: removed } of this.lines) {
      let inserted = '';
      const limit = offset + removed.length;
      for (let hit = hits[next]; hit && hit.start < limit; hit = hits[++next]) {
        inserted += text.slice(offset, hit.start) + hit.text;
        offset = hit.end;
      }
      inserted += text.slice(offset, limit);
      offset = limit;
      if (inserted === removed) continue;

      written += bytes.copy(out, written, copied, start);
      written += out.write(inserted, written);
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
      copied = end;
      kept = number + 1;
    }
    bytes.copy(out, written, copied);
    if (kept < lineCount) runs.push({ before: kept, after: kept, length: lineCount - kept });
    return { bytes: out, change: Change.of(runs, hunks) };
  }
}
