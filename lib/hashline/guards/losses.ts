/** The guards of one rule: a write destroys only what its caller has seen. */

import { HashlineError } from '../errors.js';
import type { Seen } from '../history/seen.js';
import type { Version } from '../history/snapshot.js';
import type { Change } from '../text/change.js';
import type { Span } from '../text/spans.js';
import { atOnce, type Steps } from '../text/steps.js';
import { splitLines } from '../text/text.js';

const NAMED_SPANS = 5;
/** More lines than this are not shown with a refusal: the caller most likely meant to keep them. */
const SHOWN_LINES = 40;

/** Those of the unknown lines that `kept` does not hold again, indentation aside. Each kept line stands for one old one. */
function* dropped(seen: Seen, version: Version, spans: readonly Span[], kept: readonly string[]): Steps<Span[]> {
  const stock = new Map<string, number>();
  for (const line of kept) {
    stock.set(line.trim(), (stock.get(line.trim()) ?? 0) + 1);
    yield;
  }
  const lost: { start: number; end: number }[] = [];
  for (const span of spans) {
    for (const line of seen.unknownLines(version, span)) {
      const key = version.text.line(line).trim();
      const [count = 0, last] = [stock.get(key), lost.at(-1)];
      if (count > 0) stock.set(key, count - 1);
      else if (last?.end === line) last.end++;
      else lost.push({ start: line, end: line + 1 });
      yield;
    }
  }
  return lost;
}

/** Refuses a new text for a whole file, or its deletion, if that takes away lines which the caller does not know. */
export function* checkWholeFile(seen: Seen, version: Version, change: Change, name: string): Steps<void> {
  const spans = change.textHunks.map(({ before }) => before);
  if (spans.every((span) => seen.unknownLines(version, span).next().done)) return;
  const kept = change.textHunks.flatMap(({ inserted }) => splitLines(inserted));
  const lost = yield* dropped(seen, version, spans, kept);
  const [first, last] = [lost[0], lost.at(-1)];
  if (!first || !last) return;
  const count = lost.reduce((sum, { start, end }) => sum + end - start, 0);
  const places = (lost.length > NAMED_SPANS ? [{ start: first.start, end: last.end }] : lost)
    .map(({ start, end }) => (end - start > 1 ? `${start + 1}-${end}` : `${end}`))
    .join(',');
  const loss = `${name} would lose ${count} ${count === 1 ? 'line' : 'lines'} that you were not shown, in ${places}`;
  const next = 'edit only the part that changes, read them first, or set force:true';
  throw new HashlineError('SUSPECT', `${loss}; ${next}`, count <= SHOWN_LINES ? lost : []);
}

/** Who replaces a definition by its name or its outlined range means its code, and may not know what stands above it. */
export function checkPreamble(seen: Seen, version: Version, preamble: Span, replacement: readonly string[]): void {
  if (seen.unknownLines(version, preamble).next().done) return;
  if (atOnce(dropped(seen, version, [preamble], replacement)).length === 0) return;
  throw new HashlineError(
    'SUSPECT',
    'this would drop a decorator or comment that you were not shown; add it to text, or set force:true',
    [{ start: preamble.start, end: preamble.end + 1 }],
  );
}
