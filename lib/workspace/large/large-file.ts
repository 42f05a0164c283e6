/**
 * A text file that is too large to edit. It is read in blocks, with a turn for other calls after each, and has no
 * snapshot. It counts as long as it was when it was opened.
 */

import { isAscii } from 'node:buffer';
import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { StringDecoder } from 'node:string_decoder';
import { HashlineError } from '../../hashline/errors.js';
import { type Excerpt, narrow } from '../../hashline/text/excerpt.js';
import type { Span } from '../../hashline/text/spans.js';
import type { Target } from '../access/scope.js';
import { openRegularFile } from '../disk.js';
import { encode, type Format, sniff } from '../encoding/encoding.js';
import { findLetters, knownLetters } from './first-letters.js';
import { advance, keepIndex, LineIndex, type Mark, recallIndex } from './line-index.js';
import { formatOfSamples, sampleOffsets, separatorOf } from './samples.js';

export interface Reading {
  /** For a file that is not UTF-8 and names no encoding. */
  readonly fallbackCharset: string | undefined;
  /** Its letters outside ASCII matter, however few they are. */
  readonly needsLetters?: boolean;
  readonly signal: AbortSignal;
  /** In bytes, while lines are counted. */
  progress?(done: number, total: number): void;
}

/** A multiple of the width of every encoding. */
const BLOCK = 1 << 19;
const SMALL_BLOCK = 1 << 16;
const PROBE_EVERY = 4 << 20;
const PROGRESS_EVERY = 256 * BLOCK;

export class LargeFile {
  readonly size: number;
  private index: LineIndex;
  /** The bytes of the separator. */
  private readonly lineEnd: Buffer;
  /** The latest line that was sought. The next is often just after it. */
  private sought: Mark | undefined;

  private constructor(
    readonly target: Target,
    readonly format: Format,
    readonly separator: '\n' | '\r',
    private readonly handle: FileHandle,
    stats: Stats,
    private readonly reading: Reading,
  ) {
    this.lineEnd = encode(separator, { ...format, bom: false });
    this.size = stats.size - (stats.size % this.lineEnd.length);
    this.index = new LineIndex(this.lineEnd, encode('', format).length);
  }

  /** Its start tells whether it is text, and samples from all over it tell its encoding and line ends. */
  static async use<T>(target: Target, reading: Reading, work: (file: LargeFile) => Promise<T>): Promise<T> {
    const { handle, stats } = await openRegularFile(target.real, target.name);
    try {
      const sampleAt = (offset: number): Promise<Buffer> => readAt(handle, offset, Buffer.allocUnsafe(SMALL_BLOCK));
      const head = await sampleAt(0);
      const others = await Promise.all(sampleOffsets(stats.size, SMALL_BLOCK).map(sampleAt));
      const formatFromLetters = async (): Promise<Format> => {
        const sampled = await formatOfSamples(target.real, head, others, reading.fallbackCharset);
        if (!sampled.guessed && ![head, ...others].every(isAscii)) return sampled;
        const known = knownLetters(stats);
        const mustLook = reading.needsLetters || (reading.fallbackCharset && !known);
        const offsets = mustLook ? await findLetters(handle, stats, reading.signal) : (known ?? []);
        if (offsets.length === 0) return sampled;
        const more = await Promise.all(offsets.map((at) => sampleAt(Math.max(0, at - SMALL_BLOCK / 2))));
        return formatOfSamples(target.real, head, [...others, ...more], reading.fallbackCharset);
      };
      const format = sniff(Buffer.concat([head, ...others.slice(-1)])) ?? (await formatFromLetters());
      if (format === 'binary')
        throw new HashlineError('UNSUPPORTED', `${target.name} is a binary file; only text has lines`);
      const file = new LargeFile(target, format, separatorOf(head, others, format), handle, stats, reading);
      await file.shareIndex(stats);
      return await work(file);
    } finally {
      await handle.close();
    }
  }

  /** Known once the file has been gone through. */
  get lineCount(): number | undefined {
    return this.index.end >= this.size ? this.index.lineCount : undefined;
  }

  async countLines(): Promise<number> {
    await this.indexUpTo(Infinity);
    return this.index.lineCount;
  }

  async hasLine(line: number): Promise<boolean> {
    return ((await this.seek(line))?.offset ?? Infinity) < this.size;
  }

  /** The characters in `view` of each of these lines that the file has. */
  async *excerpts({ start, end }: Span, view: Span): AsyncGenerator<Excerpt & { readonly line: number }> {
    const mark = start < end ? await this.seek(start) : undefined;
    if (!mark) return;
    // One more on each side shows whether a cut falls inside a character.
    const from = Math.max(0, view.start - 1);
    let [line, length, text, endsInCr] = [start, 0, '', false];
    const finish = (whole: number): Excerpt & { line: number } => ({
      line,
      ...narrow({ from: Math.min(from, whole), text: text.slice(0, Math.max(0, whole - from)), length: whole }, view),
    });
    for await (const piece of this.pieces(mark.offset)) {
      for (const [number, part] of piece.split(this.separator).entries()) {
        if (number > 0) {
          yield finish(length - Number(endsInCr));
          if (++line >= end) return;
          [length, text, endsInCr] = [0, '', false];
        }
        text += part.slice(Math.max(0, from - length), Math.max(0, view.end + 1 - length));
        length += part.length;
        if (part) endsInCr = part.endsWith('\r');
      }
    }
    if (length > 0) yield finish(length);
  }

  /** The whole text in UTF-8, in parts that end anywhere. Each may be overwritten by the next. */
  async *asUtf8(): AsyncGenerator<Buffer> {
    const isUtf8 = this.format.charset === 'utf-8';
    const decoder = await this.decoder();
    let wasAscii = true;
    for await (const { bytes } of this.blocks(this.index.start, isUtf8 ? BLOCK : SMALL_BLOCK)) {
      // In a code page, a character may end in an ASCII byte, but never starts with one.
      const isPlain: boolean = !isUtf8 && this.lineEnd.length === 1 && isAscii(bytes);
      yield isUtf8 || (isPlain && wasAscii) ? bytes : Buffer.from(decoder.write(bytes));
      wasAscii = isPlain;
    }
  }

  /** True only if no line is much over 4 MB. */
  async hasShortLines(): Promise<boolean> {
    const buffer = Buffer.allocUnsafe(SMALL_BLOCK);
    for (let at = 0; at + SMALL_BLOCK < this.size; at += PROBE_EVERY) {
      this.reading.signal.throwIfAborted();
      if (!(await readAt(this.handle, at, buffer)).includes(this.separator)) return false;
    }
    return true;
  }

  /** A file that has grown, and still has the same bytes where the index ends, is taken to have been appended to. */
  private async shareIndex(stats: Stats): Promise<void> {
    const key = `${this.lineEnd.toString('hex')} ${this.index.start} ${this.target.real}`;
    const known = recallIndex(key, stats);
    if (known) {
      const { end, ending } = known;
      const now = await readAt(this.handle, end - ending.length, Buffer.allocUnsafe(ending.length));
      if (now.equals(ending)) this.index = known;
    }
    keepIndex(key, this.index, stats);
  }

  private async indexUpTo(line: number): Promise<void> {
    const { index, size } = this;
    if (index.last.line >= line) return;
    for await (const { offset, bytes } of this.blocks(index.end, BLOCK)) {
      index.feed(offset, bytes);
      if (index.last.line >= line) return;
      if (offset >= BLOCK && offset % PROGRESS_EVERY < BLOCK) this.reading.progress?.(offset, size);
    }
  }

  /** Undefined if the file ends before that line. */
  private async seek(line: number): Promise<Mark | undefined> {
    await this.indexUpTo(line);
    const { sought } = this;
    let mark = this.index.before(line);
    if (sought && sought.line > mark.line && sought.line <= line) mark = sought;
    for await (const { offset, bytes } of this.blocks(mark.offset, SMALL_BLOCK)) {
      mark = advance(mark, offset, bytes, this.lineEnd, line);
      if (mark.line === line) break;
    }
    this.sought = mark;
    return mark.line === line ? mark : undefined;
  }

  /** The text from a byte on, in pieces that end anywhere. They are small, since a large string is slow to allocate. */
  private async *pieces(offset: number): AsyncGenerator<string> {
    const decoder = await this.decoder();
    for await (const { bytes } of this.blocks(offset, SMALL_BLOCK)) yield decoder.write(bytes);
    yield decoder.end() ?? '';
  }

  private async decoder(): Promise<{ write(bytes: Buffer): string; end(): string | undefined }> {
    const { charset } = this.format;
    if (charset === 'utf-8') return new StringDecoder();
    return (await import('iconv-lite')).default.getDecoder(charset, { stripBOM: false });
  }

  /** Each block is overwritten by the next. */
  private async *blocks(from: number, size: number): AsyncGenerator<{ offset: number; bytes: Buffer }> {
    const buffer = Buffer.allocUnsafe(size);
    for (let offset = from; offset < this.size; ) {
      this.reading.signal.throwIfAborted();
      const bytes = await readAt(this.handle, offset, buffer.subarray(0, this.size - offset));
      if (bytes.length === 0) throw new HashlineError('CONFLICT', `${this.target.name} was cut short meanwhile; retry`);
      yield { offset, bytes };
      offset += bytes.length;
    }
  }
}

async function readAt(handle: FileHandle, offset: number, buffer: Buffer): Promise<Buffer> {
  return buffer.subarray(0, (await handle.read(buffer, 0, buffer.length, offset)).bytesRead);
}
