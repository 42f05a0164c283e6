/**
 * The history of each file, in `files/`. Its log opens with a whole record, whose body is the file's bytes, and every call
 * appends what it has added. A process reads on in the log whenever it opens the file.
 */

import { randomUUID } from 'node:crypto';
import { rmSync, type Stats, statSync } from 'node:fs';
import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { digestOf } from '../../hashline/anchors/anchor.js';
import type { History, Step } from '../../hashline/history/history.js';
import { absorb, dropNews, hasNews, restore, takeNews, wholeRecord } from '../../hashline/history/record.js';
import type { Snapshot } from '../../hashline/history/snapshot.js';
import type { SnapshotStore } from '../../hashline/history/store.js';
import type { Text } from '../../hashline/text/text.js';
import type { Format } from '../encoding/encoding.js';
import { deferredText } from '../encoding/file-text.js';
import { type Bytes, kept } from '../patched.js';
import { inTurns } from '../turns.js';
import { type Frame, lengthOf } from './frames.js';
import { type HistoryHeader, hasItsChanges, historyFrame, recordIn } from './history-frames.js';
import { DAY_MS, readFrames, type Store } from './store.js';

/** How far one history in memory has followed its log. */
interface Cursor {
  readonly id: string;
  readonly real: string;
  lineage: string;
  /** Which file the log was. Absent if there is none, or if it must be written anew. */
  identity: string | undefined;
  offset: number;
  modified: number;
  /** Of the last whole record. */
  wholeSize: number;
  /** The steps after it, each of which a new process has to apply to the text. */
  steps: number;
}

/** A history that a call has used, with the content that it last found. */
export interface Used {
  readonly history: History;
  readonly snapshot: Snapshot;
  readonly bytes: Bytes;
  readonly format: Format;
}

/** A log is written anew when it has grown by this much and doubled, or when its steps are slow to follow. */
const SLACK_BYTES = 128 * 1024;
const MAX_REPLAYED_BYTES = 50_000_000;

/** A history is saved in one go, so a larger change would hold up other calls. */
const MAX_STEP_BYTES = 12 * 1024 * 1024;

/** The copies of so many files are stored in a moment. */
const FEW_FILES = 100;

const isHuge = ({ change }: Step): boolean => change.packedSize > MAX_STEP_BYTES;
const newId = (): string => randomUUID().slice(-12);
const identityOf = ({ ino, birthtimeMs }: Stats): string => `${ino} ${birthtimeMs}`;
let latest = { folder: '', real: '', log: '' };

/** A call mostly asks for the same one several times. */
function logOf(folder: string, real: string): string {
  if (latest.real !== real || latest.folder !== folder)
    latest = { folder, real, log: path.join(folder, digestOf(real).slice(0, 32)) };
  return latest.log;
}

/** One call's use of the stored histories. */
export class StoredHistories {
  private readonly used = new Map<string, Used>();
  /** The paths that have a log, or had one that was of no use. */
  private readonly taken = new Set<string>();

  constructor(
    private readonly store: Store,
    private readonly memory: SnapshotStore,
    private readonly cursors = new WeakMap<History, Cursor>(),
  ) {}

  forAnotherCall(): StoredHistories {
    return new StoredHistories(this.store, this.memory, this.cursors);
  }

  /** Brings the history of a path in memory up to its log. */
  load(real: string): void {
    this.store.use('files', (folder) => {
      const [log, history] = [logOf(folder, real), this.memory.get(real)];
      const cursor = history && this.cursors.get(history);
      // A history that has just come to this path will replace the log.
      if (history && cursor?.real !== real) return;
      const stats = statSync(log, { throwIfNoEntry: false });
      if (stats) this.taken.add(real);
      if (cursor && stats && cursor.identity === identityOf(stats) && cursor.offset === stats.size) return;
      const isCurrent = stats && Date.now() - stats.mtimeMs < this.store.limits.ageMs;
      if (isCurrent && this.follow(log, real, cursor)) return;
      if (isCurrent) this.store.note('a stored history was damaged; older anchors of that file are forgotten');
      if (cursor) cursor.identity = undefined;
      if (stats) rmSync(log, { force: true, recursive: true });
    });
  }

  /** For a file that has left this path. */
  remove(real: string): void {
    this.store.use('files', (folder) => rmSync(logOf(folder, real), { force: true }));
  }

  use(real: string, used: Used): void {
    used.snapshot.time = Date.now();
    this.used.set(real, used);
  }

  /** Stores what the used histories have gained, but for those that can wait for `saveRest`. */
  async save(): Promise<void> {
    await inTurns([...this.used], ([real, used]) => this.canWait(used) || this.saveUsed(real, used));
  }

  /**
   * After the reply: the files of a large rename that nobody has been shown. No anchor depends on their copies. Those only
   * serve an undo after the file has changed again, so the caller need not wait for them.
   */
  async saveRest(): Promise<void> {
    const rest = [...this.used].filter(([, used]) => this.canWait(used));
    if (rest.length === 0) return;
    await this.memory.during(async () => {
      for (const [real] of rest) this.memory.get(real);
      await nextTurn();
      // Their bytes are put together now too, rather than while the next call waits.
      await inTurns(rest, ([real, used]) => this.saveUsed(real, { ...used, bytes: kept(used.bytes) }));
    });
  }

  private canWait({ history }: Used): boolean {
    return this.used.size > FEW_FILES && !history.wasShown;
  }

  private saveUsed(real: string, used: Used): void {
    if (this.memory.get(real) !== used.history) return;
    const isSaved = this.store.use('files', (folder) => this.saveOne(logOf(folder, real), real, used));
    const cursor = this.cursors.get(used.history);
    if (!isSaved && cursor) cursor.identity = undefined;
  }

  /** False if the log is damaged. Then none of it is used: a lost anchor might pass for one of those that are left. */
  private follow(log: string, real: string, known: Cursor | undefined): boolean {
    const read = readFrames<HistoryHeader>(log, (stats) =>
      known?.identity === identityOf(stats) && known.offset <= stats.size ? known.offset : 0,
    );
    // It is gone, or another process has only just made it.
    if (!read || read.stats.size === 0) return true;
    const texts = read.frames.map(textIn);
    const isSound = read.frames.every(({ header }, index) => (header.whole ? texts[index] : read.offset + index > 0));
    if (read.end !== 'whole' || !isSound || !read.frames.every(hasItsChanges)) return false;

    let [history, cursor] = [this.memory.get(real), known];
    for (const [index, frame] of read.frames.entries()) {
      const { by, whole } = frame.header;
      const record = recordIn(frame);
      const [text, [head]] = [texts[index], record.revisions];
      if (text && head && whole && (!history || (cursor?.lineage ?? '') !== whole.lineage)) {
        history = restore(this.memory.create(real, head.digest, text), record);
        cursor = this.begin(history, real, whole.lineage);
        takeNews(history);
      } else if (history && by !== cursor?.id) absorb(history, record, text);
      if (!cursor || by === cursor.id) continue;
      if (whole) Object.assign(cursor, { wholeSize: frame.bytes.length, steps: 0 });
      else cursor.steps += record.steps.length;
    }
    if (cursor) this.advance(cursor, read.stats, read.stats.size);
    return true;
  }

  private saveOne(log: string, real: string, used: Used): boolean {
    const { history } = used;
    const known = this.cursors.get(history);
    const isNew = known?.real !== real;
    const cursor = known && !isNew ? known : this.begin(history, real, this.taken.has(real) ? newId() : '');
    const hasExpired = this.expire(history);
    const isStale = Date.now() - cursor.modified > Math.min(DAY_MS, this.store.limits.ageMs / 2);
    if (cursor.identity !== undefined && !hasExpired && !isStale && !hasNews(history)) return true;

    if (used.bytes.length > this.store.mostInOneFrame) {
      this.store.note('this file is too large for the store, so its anchors will not outlive this process');
      dropNews(history);
      rmSync(log, { force: true });
      return false;
    }
    if (history.news?.steps.some(isHuge)) {
      this.store.note('this change is too large for the store, so earlier anchors will not outlive this process');
      dropNews(history);
      rmSync(log, { force: true });
      cursor.identity = undefined;
    }
    const news = takeNews(history);
    if (cursor.identity !== undefined) {
      const pieces = historyFrame({ by: cursor.id }, news);
      const stats = this.store.append(log, pieces);
      cursor.steps += news.steps.length;
      const isAlone = identityOf(stats) === cursor.identity && stats.size === cursor.offset + lengthOf(pieces);
      if (isAlone) this.advance(cursor, stats, stats.size);
      const isLong =
        stats.size > 2 * cursor.wholeSize + SLACK_BYTES || cursor.steps * used.bytes.length > MAX_REPLAYED_BYTES;
      // With no whole record before it, this one is in a log that was removed meanwhile.
      const isOrphan = stats.size === lengthOf(pieces);
      if (!isOrphan && !(isAlone && (isLong || hasExpired))) return true;
      if (isOrphan) cursor.identity = undefined;
    }
    return this.saveWhole(log, cursor, used, isNew && !this.taken.has(real));
  }

  private saveWhole(
    log: string,
    cursor: Cursor,
    { history, snapshot, bytes, format }: Used,
    isFirst: boolean,
  ): boolean {
    if (snapshot !== history.head.snapshot) return cursor.identity !== undefined;
    const whole = { path: cursor.real, lineage: cursor.lineage, format };
    const body = { pieces: [kept(bytes)], digest: snapshot.digest };
    const make = (): Buffer[] =>
      historyFrame({ by: cursor.id, whole }, wholeRecord(history, history.steps.findLastIndex(isHuge) + 1), body);
    let pieces = make();
    while (lengthOf(pieces) > 2 * this.store.mostInOneFrame && history.steps.length > 0) {
      for (let count = history.steps.length / 2; count > 0; count--) history.evictOldest();
      pieces = make();
    }
    // Two processes may both be the first, and an append loses neither.
    const isUnchanged = (): boolean => cursor.identity === undefined || statSync(log).size === cursor.offset;
    const stats = isFirst ? this.store.append(log, pieces) : this.store.replace(log, pieces, isUnchanged);
    if (!stats) return true;
    Object.assign(cursor, { wholeSize: lengthOf(pieces), steps: 0 });
    this.advance(cursor, stats, stats.size === cursor.wholeSize ? stats.size : 0);
    return true;
  }

  /** Forgets the revisions that the file has not had for too long. */
  private expire(history: History): boolean {
    const [count, oldest] = [history.steps.length, Date.now() - this.store.limits.ageMs];
    while ((history.steps[0]?.from.time || Infinity) < oldest) history.evictOldest();
    return history.steps.length < count;
  }

  private begin(history: History, real: string, lineage: string): Cursor {
    const cursor = { id: newId(), real, lineage, identity: undefined, offset: 0, modified: 0, wholeSize: 0, steps: 0 };
    this.cursors.set(history, cursor);
    return cursor;
  }

  private advance(cursor: Cursor, stats: Stats, offset: number): void {
    Object.assign(cursor, { identity: identityOf(stats), offset, modified: stats.mtimeMs });
  }
}

function textIn({ header: { whole, record }, body }: Frame<HistoryHeader>): Text | undefined {
  const [bytes, [head]] = [whole && body(), record.revisions];
  return bytes && whole && head && deferredText(bytes, whole.format, head.lineCount);
}
