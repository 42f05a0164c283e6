import { MAX_LINE } from '../guards/guards.js';
import type { Change } from '../text/change.js';
import { LineSet } from '../text/line-set.js';
import { mergeSpans, type Pair, type Span, toPair, toSpan } from '../text/spans.js';
import { isBlank } from '../text/text.js';
import type { Snapshot, Version } from './snapshot.js';
import { Unseen } from './unseen.js';

/** Who made a change through this server. */
export interface Author {
  readonly agent: string;
  /** The new lines whose text the agent knows. Without it, they are those that took the place of known ones. */
  readonly knows?: readonly Span[] | undefined;
}

/** A definition's lines. Its doc comment and decorators are those before `codeStart`. */
export interface DefinitionSpan extends Span {
  readonly codeStart?: number;
}

/** What an agent knows of one revision. */
interface Knowledge {
  /** Lines whose whole text it was shown or wrote, in this revision or in one that they came from. */
  known: LineSet;
  /** Lines that it was shown under their numbers in this very revision. */
  numbered: LineSet;
  /** Doc comments and decorators that an outline took into a range without showing them. */
  preambles: LineSet;
  /** The changes of others that it has never seen in this content. */
  unseen: Unseen;
}

const PARTS = ['known', 'numbered', 'preambles', 'unseen'] as const;

type Pairs = readonly Pair[];

/** As plain data. Revisions are numbered by the record that holds this one, and 0 is the head that `news` belongs to. */
export interface SeenRecord {
  readonly news: Pairs;
  readonly hasRead: boolean;
  readonly longest: number;
  readonly revisions: readonly (readonly [
    revision: number,
    known: Pairs,
    numbered: Pairs,
    preambles: Pairs,
    unseen: Pairs,
  ])[];
}

/**
 * What one agent has seen of one file. Replies report to it what they hold, and writes ask it what they may destroy.
 * Everything that another agent does counts as a change from outside.
 */
export class Seen {
  private readonly revisions = new Map<Snapshot, Knowledge>();
  /** Unlike a revision's own, these marks also grow when the file goes back to a content that the agent knew. */
  private news = Unseen.none;
  private hasRead = false;
  private longest = MAX_LINE;

  /** The revisions of which it has learned something since its last record. */
  private readonly unrecorded = new Set<Snapshot>();

  /** `everyone` is told of all that this agent is shown. */
  constructor(
    private head: Snapshot,
    private readonly changesSince: (snapshot: Snapshot) => readonly Change[],
    private readonly everyone?: Seen,
  ) {}

  /** The agent has read the file, if only a part, or has written all of it. */
  get wasRead(): boolean {
    return this.hasRead;
  }

  /** Longer lines are clipped in replies. A small output budget lowers it. */
  get longestShown(): number {
    return this.longest;
  }

  /** What others have changed since the agent last saw each place. */
  get unseen(): Unseen {
    return this.news;
  }

  /** It has learned something since its last record. */
  get hasNews(): boolean {
    return this.unrecorded.size > 0;
  }

  get memory(): number {
    let bytes = 200 + this.news.memory;
    for (const { known, numbered, preambles, unseen } of this.revisions.values())
      bytes += 150 + known.memory + numbered.memory + preambles.memory + unseen.memory;
    return bytes;
  }

  /** A reply holds these lines with their numbers. `isWhole` is false if their text was cut short. */
  showLines(snapshot: Snapshot, span: Span, isWhole = true): void {
    const { numbered, known } = this.shown(snapshot);
    this.learn(snapshot, { numbered: numbered.plus([span]), known: isWhole ? known.plus([span]) : known });
    this.everyone?.showLines(snapshot, span, isWhole);
    this.showChanges(snapshot, span);
  }

  /** A reply holds the range of a definition, but not its text. */
  showRange(snapshot: Snapshot, { start, end, codeStart = start }: DefinitionSpan): void {
    const { numbered, preambles } = this.shown(snapshot);
    this.learn(snapshot, {
      numbered: numbered.plus([start, end - 1].map((line) => ({ start: line, end: line + 1 }))),
      preambles: preambles.plus([{ start, end: codeStart }]),
    });
    this.everyone?.showRange(snapshot, { start, end, codeStart });
  }

  /** A reply holds all that others have changed in these lines. */
  showChanges(snapshot: Snapshot, span: Span): void {
    this.learn(snapshot, { unseen: this.shown(snapshot).unseen.without(span) });
    const news = snapshot === this.head ? this.news.without(span) : this.news;
    if (news !== this.news) this.unrecorded.add(snapshot);
    this.news = news;
  }

  /** A reply clipped a line to this length. */
  showClipped(length: number): void {
    this.longest = Math.min(this.longest, length);
  }

  markRead(snapshot: Snapshot): void {
    if (!this.hasRead) this.unrecorded.add(snapshot);
    this.hasRead = true;
    this.shown(snapshot);
  }

  knows(snapshot: Snapshot, span: Span): boolean {
    return Boolean(this.revisions.get(snapshot)?.known.covers(span));
  }

  /** The lines of a span that hold something, and whose text the agent does not know. */
  *unknownLines({ snapshot, text }: Version, { start, end }: Span): Generator<number> {
    const known = this.revisions.get(snapshot)?.known ?? LineSet.none;
    if (known.covers({ start, end })) return;
    for (let line = start; line < end; line++) if (!known.has(line) && !isBlank(text.line(line))) yield line;
  }

  unseenIn(snapshot: Snapshot): Unseen {
    return this.revisions.get(snapshot)?.unseen ?? Unseen.none;
  }

  /** Where the code starts in a span that opens with lines which an outline left out. */
  codeStartOf(snapshot: Snapshot, { start, end }: Span): number {
    const preamble = this.revisions.get(snapshot)?.preambles.spans.find((one) => one.start <= start && start < one.end);
    return preamble && preamble.end < end ? preamble.end : start;
  }

  /** Whether it was shown a line of this number in this very revision. */
  wasShown(snapshot: Snapshot, line: number): boolean {
    return Boolean(this.revisions.get(snapshot)?.numbered.has(line));
  }

  /** The revisions for which a line of this number was shown, the latest first. */
  revisionsShowing(line: number): Snapshot[] {
    const showing = [...this.revisions].filter(([, { numbered }]) => numbered.has(line));
    return showing.map(([snapshot]) => snapshot).sort((a, b) => b.step - a.step);
  }

  /** Follows the file to its next revision. `author` is given only if that is this agent. */
  advance(to: Snapshot, change: Change, author: Author | undefined): void {
    const from = this.revisions.get(this.head);
    this.head = to;
    // Who has been shown nothing has no picture of the file that a change could make stale.
    if (!from && !author?.knows?.length) return;
    const carry = (marks: Unseen): Unseen =>
      author ? marks.through(change) : marks.through(change).plus(change, to.lineCount);
    this.news = carry(this.news);
    // Whoever reads of a step works out what it means to all but its author.
    if (author) this.unrecorded.add(to);
    const isNew = !this.revisions.has(to);
    const knowledge = this.of(to);
    if (isNew) knowledge.unseen = carry(from?.unseen ?? Unseen.none);
    const { known, preambles } = from ?? nothing();
    const written = author ? (author.knows ?? heirsOf(known, change)) : [];
    knowledge.known = knowledge.known.plus([...known.through(change).spans, ...written]);
    knowledge.preambles = knowledge.preambles.plus(preambles.through(change).spans);
  }

  forget(snapshot: Snapshot): void {
    this.revisions.delete(snapshot);
    this.unrecorded.delete(snapshot);
  }

  /** With `onlyNews`, what it has learned since the last such record, if anything. */
  toRecord(numberOf: (snapshot: Snapshot) => number, onlyNews: boolean): SeenRecord | undefined {
    // Of a revision in which it was shown no line, it holds no anchor.
    const matters = (snapshot: Snapshot, { numbered }: Knowledge): boolean =>
      snapshot === this.head || numbered.spans.length > 0;
    const snapshots = onlyNews
      ? [...this.unrecorded]
      : [...this.revisions].filter((one) => matters(...one)).map(([one]) => one);
    if (onlyNews) this.unrecorded.clear();
    if (snapshots.length === 0) return undefined;
    const revisions = snapshots.map((snapshot) => {
      const { known, numbered, preambles, unseen } = this.of(snapshot);
      const pairs = ({ spans }: LineSet): Pairs => spans.map(toPair);
      return [numberOf(snapshot), pairs(known), pairs(numbered), pairs(preambles), unseen.marks.map(toPair)] as const;
    });
    return { news: this.news.marks.map(toPair), hasRead: this.hasRead, longest: this.longest, revisions };
  }

  /** Takes over what the same agent was shown by another process. */
  absorb(record: SeenRecord, snapshots: readonly (Snapshot | undefined)[]): void {
    for (const [number, known, numbered, preambles, unseen] of record.revisions) {
      const snapshot = snapshots[number];
      if (!snapshot) continue;
      const knowledge = this.of(snapshot);
      knowledge.known = knowledge.known.plus(known.map(toSpan));
      knowledge.numbered = knowledge.numbered.plus(numbered.map(toSpan));
      knowledge.preambles = knowledge.preambles.plus(preambles.map(toSpan));
      knowledge.unseen = new Unseen(unseen.map(toSpan));
    }
    this.longest = Math.min(this.longest, record.longest);
    if (snapshots[0] !== this.head) return;
    this.news = new Unseen(record.news.map(toSpan));
    this.hasRead ||= record.hasRead;
  }

  private learn(snapshot: Snapshot, parts: Partial<Knowledge>): void {
    const knowledge = this.of(snapshot);
    if (PARTS.some((part) => parts[part] && parts[part] !== knowledge[part])) this.unrecorded.add(snapshot);
    Object.assign(knowledge, parts);
  }

  /** The file may have moved on while the agent's first reply of it was being made. Those changes passed it by. */
  private shown(snapshot: Snapshot): Knowledge {
    if (snapshot !== this.head && !this.revisions.has(snapshot)) {
      const missed = Unseen.after(this.changesSince(snapshot), this.head.lineCount);
      this.news = this.news.with(missed);
      this.learn(this.head, { unseen: this.of(this.head).unseen.with(missed) });
    }
    return this.of(snapshot);
  }

  private of(snapshot: Snapshot): Knowledge {
    const knowledge = this.revisions.get(snapshot) ?? nothing();
    this.revisions.set(snapshot, knowledge);
    return knowledge;
  }
}

function nothing(): Knowledge {
  return { known: LineSet.none, numbered: LineSet.none, preambles: LineSet.none, unseen: Unseen.none };
}

function heirsOf(known: LineSet, change: Change): Span[] {
  return mergeSpans(change.textHunks.filter(({ before }) => known.covers(before)).map(({ after }) => after));
}
