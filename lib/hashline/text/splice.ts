import { Change } from './change.js';
import { RopeMaker } from './rope.js';
import type { Run } from './runs.js';
import type { Span } from './spans.js';
import { atOnce, type Steps } from './steps.js';
import { type Copy, Text } from './text.js';

/** The lines of a span give way to `lines`, which have no endings. An empty span is an insertion. */
export interface Splice extends Span {
  readonly lines: readonly string[];
  /** Where these very lines stood before, if they are being moved: they keep their anchors. */
  readonly movedFrom?: number;
  /** The endings that the lines once had. Without them, they take those of their neighbours. */
  readonly endings?: readonly string[] | undefined;
  /** Set if the splice decides whether the text ends in a newline. */
  readonly finalNewline?: boolean;
}

export interface Spliced {
  readonly text: Text;
  readonly change: Change;
  /** Where the lines of each splice are in the new text. */
  readonly placed: ReadonlyMap<Splice, Span>;
}

/** By place; an insertion goes before a replacement that starts there. The sort is stable, so ties keep their order. */
export function byPlace(a: Span, b: Span): number {
  return a.start - b.start || a.end - b.end;
}

/** Applies splices that do not overlap. Every other line keeps its characters, its ending and its identity. */
export function applySplices(before: Text, splices: readonly Splice[]): Spliced {
  return atOnce(splicing(before, splices));
}

export function* splicing(before: Text, splices: readonly Splice[]): Steps<Spliced> {
  const maker = new RopeMaker(before.rope.length);
  const runs: Run[] = [];
  const placed = new Map<Splice, Span>();
  const copies: Copy[] = [];
  let [old, now] = [0, 0];
  /** The ending of the last line written, held back until it is known whether the text ends there. */
  let pending = '';
  let endsBlank = false;
  let hasLooseCr = false;
  const write = (body: readonly string[], ending: string, lastLine: string): void => {
    maker.add(pending);
    for (const part of body) maker.add(part);
    pending = ending;
    endsBlank = lastLine === '';
    hasLooseCr ||= lastLine.endsWith('\r');
  };
  const keepUntil = (end: number): void => {
    if (end <= old) return;
    const last = before.line(end - 1);
    copies.push({ source: before, start: old, end: end - 1, offset: maker.length + pending.length });
    write(before.rope.cut(before.offset(old), before.offset(end - 1) + last.length), endingAt(before, end - 1), last);
    runs.push({ before: old, after: now, length: end - old });
    now += end - old;
  };

  let finalNewline = !before.lacksFinalNewline;
  for (const splice of splices.toSorted(byPlace)) {
    yield;
    keepUntil(splice.start);
    const endings = endingsFor(before, splice);
    splice.lines.forEach((line, index) => {
      write([line], splice.endings?.[index] || endings(index), line);
    });
    if (splice.movedFrom !== undefined)
      runs.push({ before: splice.movedFrom, after: now, length: splice.lines.length });
    placed.set(splice, { start: now, end: now + splice.lines.length });
    now += splice.lines.length;
    old = Math.max(old, splice.end);
    finalNewline = splice.finalNewline ?? finalNewline;
  }
  keepUntil(before.lineCount);
  // A blank last line exists only through its ending.
  if (finalNewline || endsBlank) maker.add(pending);

  const text = new Text(maker.finish(), copies);
  yield;
  // Where a lone CR began or ceased to be a part of a line ending, the lines are not those that were put together.
  const isAsBuilt =
    text.lineCount === now &&
    !hasLooseCr &&
    (text.separator === before.separator || ![before, text].some(({ rope }) => rope.includes('\r')));
  const areCopies = isAsBuilt && splices.every((splice) => splice.movedFrom === undefined);
  const change = isAsBuilt ? yield* Change.comparing(before, text, runs, areCopies) : Change.between(before, text);
  return { text, placed, change };
}

/** A line's ending; for a last line without one, or a place past the end, that of the line before. */
function endingAt(text: Text, line: number): string {
  const at = Math.max(0, Math.min(line, text.lineCount - 1));
  return text.ending(at) || text.ending(at - 1) || '\n';
}

/** New lines take the endings of the lines that they replace, or of the line above. Equal last lines pair up first. */
function endingsFor(text: Text, { start, end, lines }: Splice): (index: number) => string {
  if (start === end) return () => endingAt(text, start - 1);
  const tail = commonTail(text, { start, end }, lines, 0);
  return (index) => {
    const fromEnd = lines.length - index;
    return endingAt(text, fromEnd <= tail ? end - fromEnd : Math.min(start + index, end - 1));
  };
}

function commonTail(text: Text, { start, end }: Span, lines: readonly string[], head: number): number {
  const most = Math.min(end - start, lines.length) - head;
  let tail = 0;
  while (tail < most && text.line(end - 1 - tail) === lines[lines.length - 1 - tail]) tail++;
  return tail;
}

/** Leaves out the first and last lines that the splice would write back as they are. */
export function narrow(text: Text, splice: Splice): Splice {
  const { start, end, lines } = splice;
  let head = 0;
  while (head < Math.min(end - start, lines.length) && text.line(start + head) === lines[head]) head++;
  const tail = commonTail(text, splice, lines, head);
  return { ...splice, start: start + head, end: end - tail, lines: lines.slice(head, lines.length - tail) };
}

/** Gives a text the content to which `change` leads, in its own line endings. Lines that stay keep their endings and anchors. */
export function* rewrite(before: Text, target: Text, change: Change): Steps<Spliced> {
  if (!before.ending(0)) return { text: target, change, placed: new Map() };
  const splices: Splice[] = change.textHunks.map((hunk) => ({
    ...hunk.before,
    lines: target.lines(hunk.after.start, hunk.after.end),
  }));
  const end = before.lineCount;
  return yield* splicing(before, [...splices, { start: end, end, lines: [], finalNewline: !target.lacksFinalNewline }]);
}
