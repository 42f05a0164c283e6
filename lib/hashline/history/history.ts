/**
 * What is remembered of files. A `History` holds the revisions of one file and the changes between them, and for each
 * agent a `Seen`: what it was shown. The `SnapshotStore` keeps all histories within a memory budget.
 */
import { hashWord, lineHash } from '../anchors/anchor.js';
import { RetiredAnchors } from '../anchors/retired.js';
import { ShownAnchors } from '../anchors/shown.js';
import { Change } from '../text/change.js';
import { reverse } from '../text/runs.js';
import { mergeSpans, type Span } from '../text/spans.js';
import type { Text } from '../text/text.js';
import { type Author, Seen } from './seen.js';
import { Snapshot, type Version } from './snapshot.js';
import { Unseen } from './unseen.js';

/** So many revisions of one file are kept. Each may hold one of a line's hashes, so this stays well under their count. */
const MAX_REVISIONS = 500;
/** Of the agents that have used a file, the latest so many are remembered. */
const MAX_AGENTS = 64;
/** Stands for all agents together. An anchor can pass from one to another, such as into a resumed conversation. */
export const EVERYONE = '*';

export interface Step {
  readonly from: Snapshot;
  readonly to: Snapshot;
  readonly change: Change;
  readonly memory: number;
}

/** What a process has added to a history since it last made a record of it. */
export interface News {
  readonly steps: Step[];
  readonly lines: Map<Snapshot, number[]>;
  readonly receipts: string[];
}

type Revision = Pick<Snapshot, 'digest' | 'lineCount'>;

/** Opens the key of a receipt for an insert by symbol. To another process, that same insert is a new request. */
export const BY_NAME = 'by name ';

/** Lines that an insert wrote, remembered so that sending it again does not write them twice. */
export interface Receipt {
  /** The content just before the insert. */
  readonly from: Snapshot;
  readonly snapshot: Snapshot;
  readonly span: Span;
}

/**
 * The known revisions of one file, and the anchors shown for them. Only the newest text is held; the older ones
 * follow from the changes between them.
 */
export class History {
  head: Version;
  readonly anchors: ShownAnchors<Snapshot>;
  readonly receipts = new Map<string, Receipt>();
  /** In order of use, the oldest first. */
  readonly agents = new Map<string, Seen>();
  readonly steps: Step[] = [];
  /** Absent unless the history is being recorded. */
  news: News | undefined;
  private readonly everyone: Seen;
  private firstStep = 0;
  private stepMemory = 0;
  private readonly snapshots = new Map<string, Snapshot>();

  constructor(digest: string, text: Text, name = '', retired = new RetiredAnchors()) {
    this.anchors = new ShownAnchors(name, retired);
    this.head = { snapshot: this.snapshotFor({ digest, lineCount: text.lineCount }), text };
    this.everyone = new Seen(this.head.snapshot, (from) => this.changesSince(from));
    this.agents.set(EVERYONE, this.everyone);
  }

  /** Takes note of the content found in the file, which someone else may have changed. `aligned` saves aligning it with the head. */
  observe(digest: string, text: Text, aligned?: Change): Version {
    if (digest === this.head.snapshot.digest) return this.head;
    // The way back to a known content is the way here, reversed. Content alone could take a copy for its original.
    const known = this.snapshots.get(digest);
    if (!known && aligned) return this.advance(digest, text, aligned);
    const runs = known && Change.survivors(this.changesSince(known), known.lineCount).map(reverse);
    return this.advance(digest, text, Change.between(this.head.text, text, runs));
  }

  /** Moves the head by a change whose line identities are known. Without `author`, it is news to every agent. */
  record(digest: string, text: Text, change: Change, author?: Author): Version {
    return digest === this.head.snapshot.digest ? this.head : this.advance(digest, text, change, author);
  }

  /** Gives a new history the steps that led to its head. */
  precede(steps: readonly { from: Revision; to: Revision; change: Change }[]): void {
    for (const { from, to, change } of steps) this.link(this.snapshotFor(from), to, change);
  }

  /** Runs changes that another process has recorded already. */
  asHearsay(changes: () => void): void {
    const { news } = this;
    this.news = undefined;
    try {
      changes();
    } finally {
      this.news = news;
    }
  }

  seenBy(agent: string): Seen {
    if (agent === EVERYONE) return this.everyone;
    const seen =
      this.agents.get(agent) ?? new Seen(this.head.snapshot, (from) => this.changesSince(from), this.everyone);
    this.agents.delete(agent);
    this.agents.set(agent, seen);
    const [, oldest = agent] = this.agents.keys();
    if (this.agents.size > MAX_AGENTS) this.agents.delete(oldest);
    return seen;
  }

  /** The anchor of a line, which from now on stands for that line. */
  anchor({ snapshot, text }: Version, line: number): string {
    let hash = snapshot.shown.get(line);
    if (hash === undefined) {
      hash = this.anchors.issue(snapshot, line, lineHash(snapshot.digest, line, text.line(line)));
      if (this.news && !this.news.lines.get(snapshot)?.push(line)) this.news.lines.set(snapshot, [line]);
    }
    return `${line + 1}:${hashWord(hash)}`;
  }

  addReceipt(key: string, receipt: Receipt): void {
    this.receipts.set(key, receipt);
    this.news?.receipts.push(key);
  }

  /** Whether the head hashes to this anchor: so another process may have shown it. */
  fitsHead(line: number, hash: string): boolean {
    const { snapshot, text } = this.head;
    return line < text.lineCount && hashWord(lineHash(snapshot.digest, line, text.line(line))) === hash;
  }

  /** The kept snapshot whose digest starts with these digits. */
  find(digits: string): Snapshot | undefined {
    return this.snapshots.get(digits) ?? [...this.snapshots.values()].find(({ digest }) => digest.startsWith(digits));
  }

  /**
   * The changes that lead from a kept snapshot to a later one. Where the file came back to an earlier content, the
   * detour is left out: after A, B, C, B, D, the changes from A to D are A to B and B to D.
   */
  changesSince(from: Snapshot, to: Snapshot = this.head.snapshot): Change[] {
    const changes: Change[] = [];
    let at = from.step;
    while (at < to.step) {
      const step = this.steps[at - this.firstStep];
      const lastVisit = step?.from.step ?? at;
      const startsDetour = at < lastVisit && lastVisit <= to.step;
      if (step && !startsDetour) changes.push(step.change);
      at = startsDetour ? lastVisit : at + 1;
    }
    return changes;
  }

  /** Where lines of `from` are in `to`, if they stayed unchanged and together at every step. */
  map(span: Span, from: Snapshot, to: Snapshot = this.head.snapshot): Span | undefined {
    if (this.snapshots.get(from.digest) !== from) return undefined;
    return this.changesSince(from, to).reduce<Span | undefined>((at, change) => at && change.map(at), span);
  }

  /** Whether an insert's lines still stand at the line boundary `at`, with only later inserts in between. */
  stands({ from, snapshot, span }: Receipt, at: number): boolean {
    const now = this.map(span, snapshot);
    if (!now) return false;
    const [start, end] = [Math.min(at, now.end), Math.max(at, now.start)];
    return Change.survivors(this.changesSince(from), from.lineCount).every(
      (run) => run.after >= end || run.after + run.length <= start,
    );
  }

  /** The stretch of the head that took the place of these lines. */
  locate(span: Span, from: Snapshot): Span {
    return this.changesSince(from).reduce((at, change) => change.locate(at), span);
  }

  /** The lines of the head that are new since a snapshot, and those on both sides of a removal. */
  changedSince(from: Snapshot): Span[] {
    const marks = Unseen.after(this.changesSince(from), Infinity);
    return mergeSpans(marks.all.map(({ start, end }) => ({ start, end: Math.min(end, this.head.text.lineCount) })));
  }

  textOf(snapshot: Snapshot): Text {
    return this.changesSince(snapshot).reduceRight((text, change) => change.invert().apply(text), this.head.text);
  }

  /** Whether anybody has been shown a line of it, with an anchor or without. */
  get wasShown(): boolean {
    return this.anchors.memory > 0 || [...this.agents.values()].some((seen) => seen.wasRead);
  }

  get memory(): number {
    let tables = this.anchors.memory + this.receipts.size * 200;
    for (const seen of this.agents.values()) tables += seen.memory;
    return 1500 + this.head.text.memory + this.stepMemory + tables;
  }

  /** Forgets the oldest revision. Returns false if only the head is left. */
  evictOldest(): boolean {
    const step = this.steps.shift();
    if (!step) return false;
    this.stepMemory -= step.memory;
    if (step.from.step === this.firstStep++) this.retire(step.from);
    return true;
  }

  private advance(digest: string, text: Text, change: Change, author?: Author): Version {
    const step = this.link(this.head.snapshot, { digest, lineCount: text.lineCount }, change);
    this.news?.steps.push(step);
    this.head = { snapshot: step.to, text };
    for (const [agent, seen] of this.agents)
      seen.advance(step.to, change, agent === author?.agent || agent === EVERYONE ? author : undefined);
    if (this.steps.length > MAX_REVISIONS) this.evictOldest();
    return this.head;
  }

  private link(from: Snapshot, to: Revision, change: Change): Step {
    const step = { from, to: this.snapshotFor(to, 1), change, memory: change.memory + 400 };
    this.steps.push(step);
    this.stepMemory += step.memory;
    return step;
  }

  private retire(snapshot: Snapshot): void {
    this.snapshots.delete(snapshot.digest);
    this.anchors.retire(snapshot);
    for (const seen of this.agents.values()) seen.forget(snapshot);
    for (const [key, receipt] of this.receipts)
      if (receipt.snapshot === snapshot || receipt.from === snapshot) this.receipts.delete(key);
  }

  /** The snapshot that the file has now, or so many steps `ahead`. */
  private snapshotFor({ digest, lineCount }: Revision, ahead = 0): Snapshot {
    const snapshot = this.snapshots.get(digest) ?? new Snapshot(digest, lineCount);
    snapshot.step = this.firstStep + this.steps.length + ahead;
    this.snapshots.set(digest, snapshot);
    return snapshot;
  }
}
