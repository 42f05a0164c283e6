/** The writes, in `writes/`. Each process appends to a segment of its own, and reads those of all. */

import { randomBytes } from 'node:crypto';
import { opendirSync } from 'node:fs';
import path from 'node:path';
import { Change } from '../../hashline/text/change.js';
import { digestInTurns, SMALL_BYTES } from '../disk.js';
import { asBuffer } from '../threads.js';
import { inTurns, stepByStep } from '../turns.js';
import type { FileContent, WriteEntry, WriteRecord } from '../write-record.js';
import { type Body as FrameBody, frame, lengthOf } from './frames.js';
import { entriesIn, framesOf } from './shelf.js';
import { DAY_MS, type Store } from './store.js';

export interface WriteHeader {
  readonly entry: WriteEntry;
  /** The body is each file's change as JSON, then the bytes of each deleted file. These are the lengths; none if it is left out. */
  readonly parts: readonly (number | null)[];
}

/** The contents of a write, ready to be stored. */
export interface Body extends FrameBody {
  readonly parts: WriteHeader['parts'];
}

/** What one segment holds of a project. */
export interface StoredWrites {
  /** Of two with one id, the later comes last. */
  readonly records: WriteRecord[];
  /** Writes up to this time may be missing. */
  readonly damagedAt: number;
  /** The segments that are still to come hold no later write. */
  readonly restUntil: number;
}

/** How far a file's time may lag behind the clock of the process that wrote it, as on a network drive. */
const CLOCK_SLACK_MS = 60_000;

/** Segments are removed whole, so none may hold too much or stay open too long. */
const SEGMENT_SHARE = 1 / 256;

export class WriteSegments {
  private segment: { name: string; size: number; began: number } | undefined;

  constructor(private readonly store: Store) {}

  async pack(contents: readonly FileContent[]): Promise<Body> {
    const changes = await inTurns(
      contents,
      async ({ change }) => change && asBuffer((await stepByStep(change.packing())).json),
    );
    const parts = [...changes, ...contents.map(({ bytes }) => bytes)];
    const pieces = parts.filter((part) => part !== undefined);
    if (lengthOf(pieces) > this.store.mostInOneFrame) return { parts: [], pieces: [], digest: '' };
    return { parts: parts.map((part) => part?.length ?? null), pieces, digest: await digestInTurns(pieces) };
  }

  async add(entry: WriteEntry, { parts, ...body }: Body): Promise<void> {
    if (parts.length < entry.files.length)
      this.store.note('this write is too large for the store, so only this process can undo it');
    const { bytes, ageMs } = this.store.limits;
    const pieces = frame({ entry, parts }, body);
    const fresh = { name: randomBytes(8).toString('hex'), size: 0, began: entry.time };
    if (lengthOf(pieces) > SMALL_BYTES) {
      // This may amend a write in the open segment, which must then not become the later one.
      this.segment = undefined;
      return this.store.addLater('writes', fresh.name, pieces);
    }

    const last = this.segment;
    const isOpen = last && last.size < bytes * SEGMENT_SHARE && entry.time - last.began < Math.min(DAY_MS, ageMs / 2);
    const segment = isOpen ? last : fresh;
    const whole = Buffer.concat(pieces);
    const stats = this.store.use('writes', (folder) => this.store.append(path.join(folder, segment.name), [whole]));
    // Nothing can be read behind a frame that was written in part.
    this.segment = stats && { ...segment, size: stats.size };
  }

  /** Goes through the segments, the last changed first, so that a caller who needs only recent writes reads no others. */
  async *read(concerns: (entry: WriteEntry) => boolean): AsyncGenerator<StoredWrites> {
    const folder = this.store.use('writes', requireFolder);
    const segments = folder ? (await entriesIn(folder)).filter(({ file }) => !path.extname(file)) : [];
    const oldest = Date.now() - this.store.limits.ageMs;
    for (const [index, segment] of segments.entries()) {
      const { frames = [], end = 'whole' } = (await framesOf<WriteHeader>(segment)) ?? {};
      const records: WriteRecord[] = [];
      await inTurns(frames, ({ header, body }) => {
        if (header.entry.time >= oldest && concerns(header.entry))
          records.push({ ...header.entry, contents: () => contentsOf(header, body()) });
      });
      const isDamaged = end !== 'whole' && (records.length > 0 || frames.length === 0);
      if (isDamaged) this.store.note('the stored list of writes is damaged, and lacks some');
      const restUntil = (segments[index + 1]?.time ?? -Infinity) + CLOCK_SLACK_MS;
      yield { records, damagedAt: isDamaged ? segment.time + 1000 : 0, restUntil };
    }
  }
}

function requireFolder(folder: string): string {
  opendirSync(folder).closeSync();
  return folder;
}

function contentsOf({ entry, parts }: WriteHeader, body: Buffer | undefined): FileContent[] | undefined {
  if (!body || parts.length === 0) return entry.files.length === 0 ? [] : undefined;
  let at = 0;
  const bytes = parts.map((length) => {
    if (length === null) return undefined;
    at += length;
    return body.subarray(at - length, at);
  });
  return entry.files.map(({ added, removed }, index) => {
    const json = bytes[index];
    const change = json === undefined ? undefined : Change.unpack({ json, added, removed });
    return { change, bytes: bytes[entry.files.length + index] };
  });
}
