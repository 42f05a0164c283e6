/** The text of a file's bytes, with all that the project and the file's past say of its encoding. */

import { isUtf8 } from 'node:buffer';
import { Text } from '../../hashline/text/text.js';
import { SMALL_BYTES } from '../disk.js';
import { type Bytes, kept, lent } from '../patched.js';
import { asBuffer, aside, type Job } from '../threads.js';
import { pause } from '../turns.js';
import { declaredCharset, HEAD_LENGTH } from './declared-charset.js';
import { detectPage } from './detect.js';
import { chooseFormat, type Decoded, decode, decodeAs, type Format, sniff, UTF8 } from './encoding.js';
import { LF, lineFeedCounter } from './line-feeds.js';
import { decodeStrands } from './strands.js';

export interface FileText {
  readonly text: Text;
  readonly format: Format;
}

export interface Hints {
  readonly real: string;
  /** For files that are not UTF-8 and name no encoding. */
  readonly fallbackCharset: string | undefined;
  /** The text as it was last read. */
  earlier(): string | undefined;
}

/** For bytes that are not UTF-8. Projects declare UTF-8 for all files, the old ones that never were included. */
export function formatUnder(declared: string | undefined, bytes: Buffer, hints: Omit<Hints, 'real'>): Format {
  if (declared !== UTF8.charset) return chooseFormat(bytes, declared ?? hints.fallbackCharset, hints.earlier);
  const detected = detectPage(bytes, hints.earlier);
  return detected ? { charset: detected, bom: false, detected: true } : { charset: declared, bom: false };
}

function declaredFor(bytes: Buffer, real: string): string | undefined {
  return declaredCharset(real, bytes.toString('latin1', 0, HEAD_LENGTH));
}

/** Whether bytes that are not UTF-8 would still be read in this format. It does without the detector. */
export function isAsDeclared({ charset, detected }: Format, bytes: Buffer, hints: Hints): boolean {
  const declared = declaredFor(bytes, hints.real);
  if (declared === UTF8.charset && detected) return true;
  return (declared ?? hints.fallbackCharset ?? charset) === charset;
}

/** Whether the bytes alone show their encoding, or that they are no text. */
export function isSelfEvident(bytes: Buffer): boolean {
  return sniff(bytes) !== undefined || isUtf8(bytes);
}

const undecoded = new WeakMap<Text, { readonly bytes: Bytes; readonly format: Format }>();

/** It is decoded only if someone looks at it. Of the files of a large rename, the main thread looks at none. */
export function deferredText(bytes: Bytes, format: Format, lineCount: number): Text {
  const make = (): string => {
    undecoded.delete(text);
    return decodeAs(lent(bytes), format) ?? '';
  };
  const text = new Text({ lineCount, memory: bytes.length, make });
  undecoded.set(text, { bytes, format });
  return text;
}

/** For as long as a deferred text holds them. */
export function bytesOf(text: Text): Buffer | undefined {
  const bytes = undecoded.get(text)?.bytes;
  return bytes && kept(bytes);
}

/** For two readings of the same bytes. Where their formats agree, neither has to be decoded. */
export function isSameReading(earlier: Text, { text, format }: FileText): boolean {
  const known = undecoded.get(earlier)?.format;
  return (known?.charset === format.charset && known.bom === format.bom) || earlier.content === text.content;
}

/** Undefined for a binary file. */
export function textOf(bytes: Buffer, hints: Hints): FileText | undefined {
  const lineFeeds = sniff(bytes) === undefined && isUtf8(bytes) ? lineFeedCounter(bytes)(0, bytes.length) : 0;
  if (lineFeeds > 0)
    return { text: deferredText(bytes, UTF8, lineFeeds + (bytes.at(-1) === LF ? 0 : 1)), format: UTF8 };
  return toText(decodeFile(bytes, hints));
}

function decodeFile(bytes: Buffer, hints: Hints): Decoded | undefined {
  if (isSelfEvident(bytes)) return decode(bytes, () => undefined);
  const format = formatUnder(declaredFor(bytes, hints.real), bytes, hints);
  const content = decodeAs(bytes, format);
  return content === undefined ? undefined : { content, format };
}

function toText(decoded: Decoded | undefined): FileText | undefined {
  return decoded && { text: new Text(decoded.content), format: decoded.format };
}

/** What the bytes are: those of a file, or bytes in a page that is known or must be told from them alone. */
type Origin =
  (Omit<Hints, 'earlier'> & { readonly earlier: string | undefined }) | { readonly charset: string | undefined };

/** Loading the detector of code pages alone takes 0.3 s. */
export const decodeJob: Job<Origin & { readonly bytes: Uint8Array }, Decoded | undefined> = {
  name: 'decode',
  run: (input) =>
    'real' in input
      ? decodeFile(asBuffer(input.bytes), { ...input, earlier: () => input.earlier })
      : decode(asBuffer(input.bytes), () => input.charset),
};

/** For bytes whose format is known. */
export async function textAs(bytes: Buffer, format: Format): Promise<Text> {
  await pause();
  if (format.charset !== UTF8.charset || !isUtf8(bytes)) return new Text(decodeAs(bytes, format) ?? '');
  const rope = await decodeStrands(bytes.subarray(format.bom ? Buffer.byteLength('\ufeff') : 0));
  await pause();
  return new Text(rope);
}

async function decodeInTurns(bytes: Buffer, origin: () => Origin): Promise<FileText | undefined> {
  const shown = sniff(bytes);
  if (shown === 'binary') return undefined;
  const format = shown ?? UTF8;
  if (format.charset === UTF8.charset && isUtf8(bytes)) return { text: await textAs(bytes, format), format };
  await pause();
  const isQuick = shown && bytes.length <= SMALL_BYTES;
  const decoded = isQuick ? decode(bytes, () => undefined) : await aside(decodeJob, { ...origin(), bytes });
  await pause();
  return toText(decoded);
}

/** `textOf`, without holding up other calls. */
export function textInTurns(bytes: Buffer, hints: Hints): Promise<FileText | undefined> {
  return decodeInTurns(bytes, () => ({ ...hints, earlier: hints.earlier() }));
}

/** The same for bytes that no file holds now. `charset` is asked only if they are not plain UTF-8. */
export function oldTextInTurns(bytes: Buffer, charset: () => string | undefined): Promise<FileText | undefined> {
  return decodeInTurns(bytes, () => ({ charset: charset() }));
}
