/**
 * Where the core meets the disk. `Files` reads a path that access/ has allowed, decodes it with encoding/, and returns
 * a `Document`: its text with its history. Writes go through commit/.
 */

import { isAscii, isUtf8 } from 'node:buffer';
import { digestOf } from '../hashline/anchors/anchor.js';
import { HashlineError } from '../hashline/errors.js';
import type { History } from '../hashline/history/history.js';
import type { Seen } from '../hashline/history/seen.js';
import type { Snapshot, Version } from '../hashline/history/snapshot.js';
import type { SnapshotStore } from '../hashline/history/store.js';
import type { Change } from '../hashline/text/change.js';
import type { Text } from '../hashline/text/text.js';
import type { Target } from './access/scope.js';
import { changeBetween } from './aligning.js';
import { HELD, whenFree } from './busy.js';
import { type DiskFile, readAhead, readDisk, SMALL_BYTES } from './disk.js';
import { declaredCharset, HEAD_LENGTH } from './encoding/declared-charset.js';
import { evidentFormat, type Format, firstLetters, UTF8 } from './encoding/encoding.js';
import {
  bytesOf,
  decodeAhead,
  type FileText,
  type Hints,
  isAsDeclared,
  isSameReading,
  textAs,
  textInTurns,
  textOf,
} from './encoding/file-text.js';
import { toFailure } from './failures.js';
import { type Bytes, kept } from './patched.js';
import type { StoredHistories } from './store/histories.js';
import { pause } from './turns.js';

/** One revision of a text file, and the history in which its anchors are kept. */
export interface Document extends Version {
  readonly target: Target;
  readonly history: History;
  /** By the agent that opened it. */
  readonly seen: Seen;
  readonly format: Format;
  /** The anchor to show for a line, which from then on stands for it. */
  anchor(line: number): string;
}

export interface OpenFile extends DiskFile {
  readonly target: Target;
  readonly digest: string;
  /** Absent for a binary file. */
  readonly document: Document | undefined;
}

/** What is known of some bytes that a file had, and need not be worked out again while it has them. */
interface Known {
  readonly bytes: Buffer;
  readonly digest: string;
  /** Null for a binary file. */
  readonly content?: FileText | null;
  /** How the text follows from an earlier one. */
  readonly aligned?: { readonly from: Text; readonly change: Change };
}

type ReadFile = Omit<OpenFile, 'document'>;

/** Shared by all the calls of a process. */
export class FileCache {
  /** The last file that we wrote, which is most often the next one read. It is still compared byte for byte. */
  written: { readonly real: string; readonly bytes: Bytes; readonly digest: string } | undefined;
  readonly formats = new WeakMap<Snapshot, Format>();
  /**
   * The paths that a commit is replacing, with what they held. Until their histories know the change, other calls get
   * that in place of the disk: they would take our write for someone else's, and it may yet be rolled back.
   */
  readonly underway = new Map<string, ReadFile | undefined>();
}

/** Opens files for one agent, and keeps their histories in step with the disk. */
export class Files {
  /** `fallbackCharset` is for files that are not UTF-8 and name no encoding. */
  constructor(
    readonly store: SnapshotStore,
    private readonly stored: StoredHistories | undefined,
    private readonly fallbackCharset: string | undefined,
    readonly agent = '',
    readonly cache: FileCache = new FileCache(),
  ) {}

  /** With all that other processes have stored of it. */
  historyOf(real: string): History | undefined {
    if (!this.cache.underway.has(real)) this.stored?.load(real);
    return this.store.get(real);
  }

  /** Anchors follow a file to its new name. */
  rename(from: string, to: string): void {
    this.stored?.load(to);
    this.store.rename(from, to);
    this.stored?.remove(from);
  }

  /** Stores what the histories have gained. */
  async save(): Promise<void> {
    await this.stored?.save();
  }

  /** What is slow about a large, changed or legacy file is done ahead, and used if the file is then still the same. */
  async open(target: Target): Promise<OpenFile | undefined> {
    const ahead = this.likelyBytes(target) ? undefined : await readAhead(target.real);
    const file = this.read(target, ahead);
    if (!file) return undefined;
    const head = file.bytes.length > SMALL_BYTES ? this.store.get(target.real)?.head.text : undefined;
    if (head && bytesOf(head)) {
      await decodeAhead(head);
      // Other calls have had a turn, so the file is read again.
      if (this.isQuick(file)) return this.openNow(target, file);
    } else if (this.isQuick(file)) return this.withDocument(file);
    const content = (await textInTurns(file.bytes, this.hintsFor(target))) ?? null;
    const history = this.store.get(target.real);
    const from = history?.find(file.digest) ? undefined : history?.head.text;
    const aligned = content && from && { from, change: await changeBetween(from, content.text) };
    await pause();
    return this.openNow(target, { ...file, content, ...(aligned && { aligned }) });
  }

  /** In one go: no write of ours can fall between reading the bytes and taking note of them. */
  private openNow(target: Target, known: Known): OpenFile | undefined {
    const file = this.read(target, known);
    return file && this.withDocument(file, file.digest === known.digest ? known : undefined);
  }

  /** The text of a file of which no line will be shown, so that it needs no snapshot. */
  async peek(target: Target): Promise<FileText | undefined> {
    const ahead = await readAhead(target.real);
    const bytes = ahead?.bytes ?? readDisk(target.real, target.name)?.bytes;
    if (!bytes) return undefined;
    // Its history may know the code page.
    const history = isUtf8(bytes) ? undefined : this.historyOf(target.real);
    const format = history && this.formatOfHead(target, ahead?.digest ?? digestOf(bytes));
    if (format && !this.isOverruled(format, target, bytes)) return { text: await textAs(bytes, format), format };
    return textInTurns(bytes, this.hintsFor(target));
  }

  /** Takes note of bytes that are in the file. */
  observe(target: Target, { bytes, digest, content, aligned }: Known): Document | undefined {
    let history = this.store.get(target.real);
    const format = this.formatOfHead(target, digest);
    if (history && format && !this.isOverruled(format, target, bytes))
      return this.adopt(target, history, history.head, format, bytes);

    const decoded = content === undefined ? textOf(bytes, this.hintsFor(target)) : content;
    if (!decoded) return undefined;
    const { text } = decoded;
    const readsAlike = (snapshot: Snapshot): boolean =>
      this.cache.formats.get(snapshot)?.charset === decoded.format.charset;
    history ??= this.store.revive(target.real, digest, text, readsAlike);
    // A snapshot has one text. If known bytes now read otherwise, what was shown of them no longer holds.
    const known = history?.find(digest);
    if (known && history && !isSameReading(history.textOf(known), decoded)) history = undefined;
    // It may have been decoded ahead, and the head not at all.
    if (history && known === history.head.snapshot) history.head = { snapshot: known, text };
    history ??= this.store.create(target.real, digest, text);
    const change = aligned?.from === history.head.text ? aligned.change : undefined;
    return this.adopt(target, history, history.observe(digest, text, change), decoded.format, bytes);
  }

  adopt(target: Target, history: History, version: Version, format: Format, bytes: Bytes): Document {
    this.stored?.use(target.real, { history, snapshot: version.snapshot, bytes, format });
    this.cache.formats.set(version.snapshot, format);
    const anchor = (line: number): string => history.anchor(version, line);
    return { ...version, target, history, seen: history.seenBy(this.agent), format, anchor };
  }

  private read(target: Target, ahead?: Known): ReadFile | undefined {
    const { underway } = this.cache;
    const held = underway.get(target.real);
    if (underway.has(target.real)) return held && { ...held, target };
    try {
      // The store comes first. Read after the file, it might be ahead, and the file would seem to have gone back.
      this.stored?.load(target.real);
      const known = ahead ?? this.likelyBytes(target);
      const file = whenFree(() => readDisk(target.real, target.name, known?.bytes), HELD);
      return file && { ...file, target, digest: file.bytes === known?.bytes ? known.digest : digestOf(file.bytes) };
    } catch (error) {
      throw toFailure(error, target.name);
    }
  }

  /** Bytes in memory that the file will have unless it has changed. Comparing is quicker than reading and hashing. */
  private likelyBytes({ real }: Target): Known | undefined {
    const { written } = this.cache;
    if (written?.real === real) return { ...written, bytes: kept(written.bytes) };
    const head = this.store.get(real)?.head;
    const bytes = head && bytesOf(head.text);
    return bytes && { bytes, digest: head.snapshot.digest };
  }

  private withDocument(file: ReadFile, known: Known = file): OpenFile {
    return { ...file, document: this.observe(file.target, known) };
  }

  private isQuick({ target, bytes, digest }: ReadFile): boolean {
    if (this.formatOfHead(target, digest)) return true;
    return bytes.length <= SMALL_BYTES && !this.store.get(target.real) && evidentFormat(bytes) !== undefined;
  }

  /** If the newest text of the history is that of these bytes. */
  private formatOfHead({ real }: Target, digest: string): Format | undefined {
    const snapshot = this.store.get(real)?.head.snapshot;
    return snapshot?.digest === digest ? this.cache.formats.get(snapshot) : undefined;
  }

  private hintsFor({ real }: Target): Hints {
    const earlier = (): string | undefined => {
      const text = this.store.get(real)?.head.text;
      return text && firstLetters(text);
    };
    return { real, fallbackCharset: this.fallbackCharset, earlier };
  }

  /** Whether another code page has been declared since the bytes were decoded. */
  private isOverruled(format: Format, target: Target, bytes: Buffer): boolean {
    if (format.bom || /^utf-[13]/.test(format.charset) || isUtf8(bytes)) return false;
    return !isAsDeclared(format, bytes, this.hintsFor(target));
  }
}

/** As much of an open file as it takes to encode a new text for it. */
export interface Stored {
  readonly bytes: Buffer;
  readonly document: FileText | undefined;
}

/** The format in which to write a text. A file of plain ASCII shows none, so there a declaration decides. */
export function formatFor(target: Target, before: Stored | undefined, { rope }: Text): Format {
  const format = before?.document?.format ?? UTF8;
  const isAsciiOnly = (strand: string): boolean => Buffer.byteLength(strand) === strand.length;
  if (format !== UTF8 || (before && !isAscii(before.bytes)) || rope.strands.every(isAsciiOnly)) return format;
  const charset = declaredCharset(target.real, rope.slice(0, HEAD_LENGTH));
  return charset && charset !== UTF8.charset ? { charset, bom: false } : UTF8;
}

export function requireText(file: OpenFile): Document {
  if (file.document) return file.document;
  throw new HashlineError('UNSUPPORTED', `${file.target.name} is a binary file; only text has lines`);
}
