import { HashlineError } from '../errors.js';
import { EVERYONE, type History } from '../history/history.js';
import type { Seen } from '../history/seen.js';
import type { Snapshot } from '../history/snapshot.js';
import type { Unseen } from '../history/unseen.js';
import { type Span, widen } from '../text/spans.js';
import { type Anchor, type AnchorRange, formatAnchor, revisionOf } from './anchor.js';

export interface Resolved {
  /** The lines in the head. */
  readonly span: Span;
  /** The anchor came from an older revision. */
  readonly rebased: boolean;
  /** Of the first line, where it was shown. */
  readonly origin: Place;
}

export interface Place {
  readonly snapshot: Snapshot;
  readonly line: number;
}

/** The snapshot that a `base_revision` names. */
export function resolveRevision(history: History, digits: string): Snapshot {
  const snapshot = history.find(digits);
  if (snapshot) return snapshot;
  const now = revisionOf(history.head.snapshot.digest);
  throw new HashlineError('CONFLICT', `the file is at ${now}, and ${revisionOf(digits)} is not kept; read it again`);
}

/** Finds in the head the very lines that an anchor was shown for, or refuses. `base` is the caller's base_revision. */
export function resolveAnchor(history: History, seen: Seen, range: AnchorRange, base?: Snapshot): Resolved {
  const from = findPlace(history, range.from, base);
  const to = range.to === range.from ? from : findPlace(history, range.to, base);
  if (base) for (const end of new Set([range.from, range.to])) requireSameNumber(history, seen, end, base);
  const name =
    range.to === range.from ? formatAnchor(range.from) : `${formatAnchor(range.from)}-${formatAnchor(range.to)}`;
  const snapshot = from.snapshot.step > to.snapshot.step ? from.snapshot : to.snapshot;
  const [first, last] = [from, to].map((end) => history.map(lineSpan(end.line), end.snapshot, snapshot));
  if (first && last && first.start > last.start && range.from.line > range.to.line) {
    throw new HashlineError('INVALID', `${name} runs backwards; put the first line first`);
  }
  const covered = first && last && first.start <= last.start ? { start: first.start, end: last.end } : undefined;
  const span = covered && history.map(covered, snapshot);
  if (!covered || !span) {
    const ends = [from, to].map((end) => history.locate(lineSpan(end.line), end.snapshot));
    const now = { start: Math.min(...ends.map((end) => end.start)), end: Math.max(...ends.map((end) => end.end)) };
    const endsStand = [from, to].every((end) => history.map(lineSpan(end.line), end.snapshot));
    const gain = covered && endsStand ? now.end - now.start - (covered.end - covered.start) : 0;
    const count = `${Math.abs(gain)} ${Math.abs(gain) === 1 ? 'line' : 'lines'}`;
    const how = gain === 0 ? ', or cannot be told from a twin' : `: it ${gain > 0 ? 'gained' : 'lost'} ${count}`;
    const message = `${name} changed since it was shown${how}; retry with the current anchors`;
    throw new HashlineError('CONFLICT', message, whatChanged(history, now, snapshot));
  }
  // Of whoever was shown an anchor that the caller brings from elsewhere, only this is known: what nobody has seen.
  const isBrought = covered.end - covered.start > 1 && [from, to].some((end) => !seen.wasShown(end.snapshot, end.line));
  for (const one of isBrought ? [seen, history.seenBy(EVERYONE)] : [seen])
    if (one.unseenIn(snapshot).within(covered).length > 0) requireSeen(one.unseenIn(history.head.snapshot), span, name);
  return {
    span,
    origin: from,
    rebased: from.snapshot !== history.head.snapshot || to.snapshot !== history.head.snapshot,
  };
}

/** Refuses a bare number that the caller was shown for another revision only, in which it stood for another line. */
function requireSameNumber(history: History, seen: Seen, anchor: Anchor, base: Snapshot): void {
  const line = lineSpan(anchor.line - 1);
  const showing = anchor.hash ? [] : seen.revisionsShowing(line.start);
  if (showing.includes(base)) return;
  const isSameLine = (other: Snapshot): boolean =>
    (other.step < base.step ? history.map(line, other, base) : history.map(line, base, other))?.start === line.start;
  const other = showing.find((snapshot) => !isSameLine(snapshot));
  if (!other) return;
  const [then, now] = [revisionOf(other.digest), revisionOf(base.digest)];
  throw new HashlineError(
    'CONFLICT',
    `line ${anchor.line} was shown for ${then}, and is another line in ${now}; send the anchor that you mean`,
    [other, base].flatMap((snapshot) => whatChanged(history, history.locate(line, snapshot), snapshot)),
  );
}

/** Refuses lines that hold a change from outside which no reply has shown. */
export function requireSeen(marks: Unseen, span: Span, name: string): void {
  const unseen = marks.within(span);
  if (unseen.length === 0) return;
  const message = `${name} covers a change from outside that you have not seen; check it, then retry`;
  throw new HashlineError('CONFLICT', message, unseen);
}

/** A short stretch whole; of a long one, its ends and the changes inside it. */
function whatChanged(history: History, span: Span, since: Snapshot): Span[] {
  if (span.end - span.start <= 10) return [widen(span, history.head.text.lineCount)];
  const inside = history.changedSince(since).filter(({ start, end }) => start < span.end && end > span.start);
  const clamped = inside.map(({ start, end }) => ({
    start: Math.max(start, span.start),
    end: Math.min(end, span.end),
  }));
  return [lineSpan(span.start), ...clamped, lineSpan(span.end - 1)].map((part) =>
    widen(part, history.head.text.lineCount),
  );
}

function findPlace(history: History, anchor: Anchor, base: Snapshot | undefined): Place {
  const { snapshot: head, text } = history.head;
  const line = anchor.line - 1;
  const near = [widen(lineSpan(Math.min(line, text.lineCount - 1)), history.head.text.lineCount)];
  if (!anchor.hash) {
    if (!base) throw new HashlineError('INVALID', `line ${anchor.line} needs its hash, or send base_revision`, near);
    const { lineCount } = base;
    if (line >= lineCount) throw new HashlineError('INVALID', `no line ${anchor.line}: that revision has ${lineCount}`);
    return { snapshot: base, line };
  }
  const owner = history.anchors.ownerOf(line, anchor.hash);
  const name = formatAnchor(anchor);
  const fitsHead = history.fitsHead(line, anchor.hash);
  // The library knows nothing of what was shown, so its anchor for the head may be one that an older revision holds.
  if (owner && fitsHead && base === head && history.map(lineSpan(line), owner)?.start !== line)
    throw new HashlineError('CONFLICT', `${name} fits two revisions; use a current anchor`, near);
  if (owner) return { snapshot: owner, line };
  if (fitsHead && base === head) return { snapshot: head, line };
  if (history.anchors.isRetired(line, anchor.hash)) {
    throw new HashlineError('UNKNOWN_ANCHOR', `${name} is too old, its snapshot is gone; use a current anchor`, near);
  }
  if (fitsHead && !base) return { snapshot: head, line };

  const sameHash = history.anchors.linesWithHash(anchor.hash).map((place) => ({
    place,
    now: history.map(lineSpan(place.line), place.snapshot),
  }));
  const moved = sameHash.find(({ now }) => now?.start === line);
  if (moved) return moved.place;
  const nearest = sameHash.sort((a, b) => Math.abs(a.place.line - line) - Math.abs(b.place.line - line))[0];
  const hint = nearest ? ` (${anchor.hash} was shown for line ${nearest.place.line + 1})` : '';
  const message = `${name} is mistyped, or from a revision that is not kept${hint}; use a current anchor`;
  throw new HashlineError('UNKNOWN_ANCHOR', message, nearest?.now ? [...near, nearest.now] : near);
}

function lineSpan(line: number): Span {
  return { start: line, end: line + 1 };
}
