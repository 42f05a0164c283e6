/** The text of a file's bytes, with all that the project and the file's past say of its encoding. */

import type { Rope } from '../../hashline/text/rope.js';
import { Text } from '../../hashline/text/text.js';
import { SMALL_BYTES } from '../disk.js';
import { passedBytes } from '../passing.js';
import { type Bytes, kept, lent } from '../patched.js';
import { asBuffer, aside, type Job } from '../threads.js';
import { pause } from '../turns.js';
import { declaredCharset, HEAD_LENGTH } from './declared-charset.js';
import { detectPage } from './detect.js';
import { chooseFormat, decode, decodeAs, evidentFormat, type Format, UTF8 } from './encoding.js';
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
  /** The first letters of the text as it was last read. */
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

const undecoded = new WeakMap<Text, { readonly bytes: Bytes; readonly format: Format; rope?: Rope | undefined }>();

/** It is decoded only if someone looks at it. Of the files of a large rename, the main thread looks at none. */
export function deferredText(bytes: Bytes, format: Format, lineCount: number): Text {
  const make = (): string | Rope => {
    const rope = undecoded.get(text)?.rope;
    undecoded.delete(text);
    return rope ?? decodeAs(lent(bytes), format) ?? '';
  };
  const text = new Text({ lineCount, memory: bytes.length, make });
  undecoded.set(text, { bytes, format });
  return text;
}

/** Does ahead what would make the first look at a large deferred text slow. */
export async function decodeAhead(text: Text): Promise<void> {
  const held = undecoded.get(text);
  if (held && held.bytes.length > SMALL_BYTES) held.rope ??= await decodeStrands(kept(held.bytes), held.format);
}

/** For as long as a deferred text holds them. */
export function bytesOf(text: Text): Buffer | undefined {
  const bytes = undecoded.get(text)?.bytes;
  return bytes && kept(bytes);
}

/** For two readings of the same bytes. Where their formats agree, neither has to be decoded. */
export function isSameReading(earlier: Text, { text, format }: FileText): boolean {
  const known = undecoded.get(earlier)?.format;
  return (known?.charset === format.charset && known.bom === format.bom) || earlier.rope.equals(text.rope);
}

/** Undefined for a binary file. */
export function textOf(bytes: Buffer, hints: Hints): FileText | undefined {
  const lineFeeds = evidentFormat(bytes) === UTF8 ? lineFeedCounter(bytes)(0, bytes.length) : 0;
  if (lineFeeds > 0)
    return { text: deferredText(bytes, UTF8, lineFeeds + (bytes.at(-1) === LF ? 0 : 1)), format: UTF8 };
  const decoded = decode(bytes, () => formatUnder(declaredFor(bytes, hints.real), bytes, hints));
  return decoded && { text: new Text(decoded.content), format: decoded.format };
}

/** What the bytes are: those of a file, or bytes in a page that is known or must be told from them alone. */
type Origin =
  (Omit<Hints, 'earlier'> & { readonly earlier: string | undefined }) | { readonly charset: string | undefined };

/**
 * For bytes that do not show their format. Loading the detector of code pages alone takes 0.3 s. A short text comes back
 * too, which saves loading its page's tables twice.
 */
export const decodeJob: Job<Origin & { readonly bytes: Uint8Array }, { format: Format; content: string | undefined }> =
  {
    name: 'decode',
    run(input) {
      const bytes = asBuffer(input.bytes);
      const format =
        'real' in input
          ? formatUnder(declaredFor(bytes, input.real), bytes, { ...input, earlier: () => input.earlier })
          : chooseFormat(bytes, input.charset);
      return { format, content: bytes.length <= SMALL_BYTES ? decodeAs(bytes, format) : undefined };
    },
  };

/** For bytes whose format is known. */
export async function textAs(bytes: Buffer, format: Format): Promise<Text> {
  await pause();
  return new Text((await decodeStrands(bytes, format)) ?? '');
}

async function decodeInTurns(bytes: Buffer, origin: () => Origin): Promise<FileText | undefined> {
  const shown = evidentFormat(bytes);
  if (shown === 'binary') return undefined;
  await pause();
  const { format, content } = shown
    ? { format: shown, content: undefined }
    : await aside(decodeJob, { ...origin(), bytes: await passedBytes(bytes) });
  const decoded = content ?? (await decodeStrands(bytes, format));
  return decoded === undefined ? undefined : { text: new Text(decoded), format };
}

/** `textOf`, without holding up other calls. */
export function textInTurns(bytes: Buffer, hints: Hints): Promise<FileText | undefined> {
  return decodeInTurns(bytes, () => ({ ...hints, earlier: hints.earlier() }));
}

/** The same for bytes that no file holds now. `charset` is asked only if they are not plain UTF-8. */
export function oldTextInTurns(bytes: Buffer, charset: () => string | undefined): Promise<FileText | undefined> {
  return decodeInTurns(bytes, () => ({ charset: charset() }));
}
