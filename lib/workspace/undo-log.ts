import { randomUUID } from 'node:crypto';
import { below } from './paths.js';
import { ownerName } from './state/owner.js';
import type { Body, WriteSegments } from './store/writes.js';
import { inTurns } from './turns.js';
import { type LoggedWrite, mergeWrites } from './write-order.js';
import {
  contentOf,
  entryOf,
  type FileContent,
  type FileEntry,
  pathsOf,
  type WriteEntry,
  type WriteRecord,
  type WrittenFile,
} from './write-record.js';

export const UNDO_DEPTH = 100;
export const UNDO_BYTES: number = 64 * 1024 * 1024;

/** The files of a write, ready for the log. */
export interface Packed {
  readonly files: readonly FileEntry[];
  readonly contents: readonly FileContent[];
  readonly memory: number;
  readonly body: Body | undefined;
}

/**
 * The writes of all processes, from the store. The latest of this process are also kept in memory, for when there is no
 * store: the newest whatever its size, or `undo` would skip it.
 */
export class UndoLog {
  readonly startedAt: number = Date.now();
  private readonly own = new Map<string, { record: WriteRecord; memory: number }>();
  private memory = 0;
  private latestTime = 0;

  constructor(private readonly segments: WriteSegments | undefined) {}

  /** It may be done before the write, while that waits for the disk. */
  async pack(written: readonly WrittenFile[]): Promise<Packed> {
    const [files, contents] = [await inTurns(written, entryOf), await inTurns(written, contentOf)];
    const sizes = await inTurns(contents, ({ bytes, change }) => 600 + (bytes?.length ?? 0) + (change?.memory ?? 0));
    const memory = sizes.reduce((sum, size) => sum + size, 0);
    return { files, contents, memory, body: await this.segments?.pack(contents) };
  }

  async add(
    write: Pick<WriteEntry, 'agent' | 'prompt' | 'undoes' | 'folders'>,
    packed: Packed,
  ): Promise<WriteRecord | undefined> {
    if (packed.files.length + write.undoes.length === 0) return undefined;
    // The times give the order, so no two may be equal.
    this.latestTime = Math.max(Date.now(), this.latestTime + 0.01);
    const id = `w${randomUUID().slice(-10)}`;
    const record = await this.keep({ ...write, id, time: this.latestTime, owner: ownerName(), files: [] }, packed);
    // An undo is a write too, and must not push out the writes that are still to be taken back.
    for (const [oldest, { memory }] of this.own) {
      if (this.own.size <= 2 * UNDO_DEPTH && (this.own.size === 1 || this.memory <= UNDO_BYTES)) break;
      this.own.delete(oldest);
      this.memory -= memory;
    }
    return record;
  }

  /** Puts what the files of a write have become in the place of what was written. */
  async amend({ contents: _, ...entry }: WriteRecord, written: readonly WrittenFile[]): Promise<void> {
    await this.keep(entry, await this.pack(written));
  }

  /** This process's last write to a real path. */
  latest(real: string): WriteRecord | undefined {
    return [...this.own.values()].findLast(({ record }) => pathsOf(record).includes(real))?.record;
  }

  /** The writes of a project, the latest first. The store is read only as far as the caller goes. */
  writesIn(roots: readonly string[]): AsyncGenerator<LoggedWrite> {
    const isInside = (file: string): boolean => roots.some((root) => below(root, file) !== undefined);
    const concerns = (entry: WriteEntry): boolean => entry.files.length === 0 || pathsOf(entry).some(isInside);
    const own = [...this.own.values()].map(({ record }) => record).filter(concerns);
    return mergeWrites(own, this.segments?.read(concerns));
  }

  private async keep(write: WriteEntry, { files, contents, memory, body }: Packed): Promise<WriteRecord> {
    const entry = { ...write, files };
    this.memory += memory - (this.own.get(entry.id)?.memory ?? 0);
    const record = { ...entry, contents: () => contents };
    this.own.set(entry.id, { record, memory });
    if (body) await this.segments?.add(entry, body);
    return record;
  }
}
