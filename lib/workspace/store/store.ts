/**
 * What outlives a process: the history of each file (histories.ts), and the writes (writes.ts). The `Store` is their
 * folder, which several processes use at once and without locks. Nothing here may fail a call: what cannot be stored or
 * read back is only forgotten, and a note says so.
 */
import {
  closeSync,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  type Stats,
  writeFileSync,
  writevSync,
} from 'node:fs';
import path from 'node:path';
import { withFile } from '../commit/durable.js';
import { later } from '../commit/pool.js';
import { attempt, errnoOf, ifPresent } from '../failures.js';
import { makeStateFolder, stateFolders } from '../state/state.js';
import { type Frames, framesIn, lengthOf } from './frames.js';

export interface StoreLimits {
  readonly bytes: number;
  readonly ageMs: number;
}

const STORE_FOLDER = 'store';
const SHELVES = ['files', 'writes'] as const;
export type Shelf = (typeof SHELVES)[number];

const VERSION = 1;
/** The least that a file takes on disk. */
export const BLOCK = 4096;
export const DAY_MS: number = 24 * 3_600_000;
/** How long the rest of a frame is waited for, which another process may be writing. */
export const SETTLE_MS = 25;

export class Store {
  /** Bytes that this process has added, and not yet told the others of. */
  growth = 0;
  private folder: string | undefined;
  private isForeign = false;
  private readonly said = new Set<string>();
  private readonly notes: string[] = [];

  constructor(readonly limits: StoreLimits) {}

  /** No one frame may crowd out all the rest. */
  get mostInOneFrame(): number {
    return this.limits.bytes / 8;
  }

  /** Runs work on a shelf's folder. Undefined if the store cannot be used, or the work fails. */
  use<T>(shelf: Shelf, work: (folder: string) => T): T | undefined {
    const run = (): T | undefined => {
      this.folder ??= this.open();
      return this.isForeign ? undefined : work(this.folder + path.sep + shelf);
    };
    try {
      try {
        return run();
      } catch (error) {
        if (errnoOf(error) !== 'ENOENT') throw error;
        // The store was cleared.
        this.folder = undefined;
        return run();
      }
    } catch (error) {
      this.noteFailure(error);
      return undefined;
    }
  }

  /** Each note is given once. */
  note(sentence: string): void {
    if (!this.said.has(sentence)) this.notes.push(sentence);
    this.said.add(sentence);
  }

  takeNotes(): string[] {
    return this.notes.splice(0);
  }

  /** Adds to a file in one call of the system, so that the frames of two processes do not mix. */
  append(file: string, pieces: readonly Buffer[]): Stats {
    return withFile(file, 'a', 0o600, (fd) => this.write(fd, pieces));
  }

  /** Writes a large new file in the background. Until it is whole, its name has an extension. */
  async addLater(shelf: Shelf, name: string, pieces: readonly Buffer[]): Promise<void> {
    const staged = this.use(shelf, (folder) => {
      const file = path.join(folder, `${name}.${process.pid}`);
      return { file, fd: openSync(file, 'wx', 0o600) };
    });
    if (!staged) return;
    const length = lengthOf(pieces);
    const failure = await later.writev(staged.fd, [...pieces]).then(
      ({ bytesWritten }) => (bytesWritten < length ? shortWrite() : undefined),
      (error: unknown) => error,
    );
    attempt(() => closeSync(staged.fd));
    if (failure) this.noteFailure(failure);
    this.growth += length;
    // Even a part tells other processes that a write is missing.
    this.use(shelf, (folder) => renameSync(staged.file, path.join(folder, name)));
  }

  /** Puts a new file in place, unless `isStillDue` finds at the last moment that the old one has changed. */
  replace(file: string, pieces: readonly Buffer[], isStillDue = (): boolean => true): Stats | undefined {
    const staged = `${file}.${process.pid}`;
    try {
      const stats = withFile(staged, 'w', 0o600, (fd) => this.write(fd, pieces));
      if (!isStillDue()) return undefined;
      renameSync(staged, file);
      return stats;
    } finally {
      rmSync(staged, { force: true });
    }
  }

  private noteFailure(error: unknown): void {
    const cause = errnoOf(error) ?? 'it is damaged';
    this.note(`the store failed (${cause}), so anchors and undo may not outlive this process`);
  }

  private write(fd: number, pieces: readonly Buffer[]): Stats {
    const length = lengthOf(pieces);
    if (writevSync(fd, [...pieces]) < length) throw shortWrite();
    const stats = fstatSync(fd);
    this.growth += length + (stats.size === length ? BLOCK : 0);
    return stats;
  }

  private open(): string {
    const folder = makeStateFolder(STORE_FOLDER);
    if (stateFolders(STORE_FOLDER).find(existsSync) !== folder)
      this.note('the store cannot be written, so a temporary one stands in, without the earlier anchors and writes');
    const file = path.join(folder, 'version');
    const version = Number(attempt(() => readFileSync(file, 'utf8')));
    this.isForeign = version > VERSION;
    if (this.isForeign) {
      this.note('the store is from a later version of hashline, so anchors and undo will not outlive this process');
      return folder;
    }
    for (const shelf of SHELVES) mkdirSync(path.join(folder, shelf), { recursive: true, mode: 0o700 });
    if (version !== VERSION) writeFileSync(file, `${VERSION}\n`, { mode: 0o600 });
    return folder;
  }
}

function shortWrite(): Error {
  return Object.assign(new Error('a short write'), { code: 'ENOSPC' });
}

/** The frames of a file from the offset that `from` chooses on, and the file as it was then. Undefined if it is missing. */
export function readFrames<Header>(
  file: string,
  from: (stats: Stats) => number = () => 0,
): (Frames<Header> & { stats: Stats; offset: number }) | undefined {
  const fd = ifPresent(() => openSync(file, 'r'));
  if (fd === undefined) return undefined;
  try {
    for (;;) {
      const stats = fstatSync(fd);
      const offset = from(stats);
      const bytes = Buffer.allocUnsafe(stats.size - offset);
      const found = framesIn<Header>(bytes.subarray(0, readSync(fd, bytes, 0, bytes.length, offset)));
      const mayGrow = found.end === 'cut' && Date.now() - stats.mtimeMs < 1000;
      if (mayGrow) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, SETTLE_MS);
      if (!mayGrow || fstatSync(fd).size === stats.size) return { ...found, stats, offset };
    }
  } finally {
    closeSync(fd);
  }
}

/** Removes the store, of whatever version. Returns the folders that were there. */
export function clearStore(): string[] {
  return stateFolders(STORE_FOLDER).filter((folder) =>
    ifPresent(() => {
      rmSync(folder, { recursive: true, maxRetries: 3 });
      return true;
    }),
  );
}
