/**
 * Bytes to text and back, without loss. A file's `Format` comes from its bytes if they show it, else from a declaration
 * (declared-charset.ts), else from their statistics (detect.ts), else from a guess.
 */

import { isUtf8 } from 'node:buffer';
import { HashlineError } from '../../hashline/errors.js';
import type { Text } from '../../hashline/text/text.js';
import { decodeCodePage, decodeExactly, encodeExactly, STRAY_BYTE, strayChar } from './code-pages.js';
import { detectPage, foreignParts, SCANNED_BYTES } from './detect.js';

/** How a text is stored. Invariant: `encode(decode(bytes))` gives the same bytes, whatever they are. */
export interface Format {
  readonly charset: string;
  readonly bom: boolean;
  /** Nothing names its code page, and the bytes do not tell it. */
  readonly guessed?: boolean;
  /** Nothing names its code page, but the bytes tell it. */
  readonly detected?: boolean;
}

export interface Decoded {
  readonly content: string;
  readonly format: Format;
}

export const UTF8: Format = { charset: 'utf-8', bom: false };

/** In the order of testing: the mark of UTF-32LE starts with that of UTF-16LE. */
const MARKS = new Map([
  ['utf-8', Buffer.from([0xef, 0xbb, 0xbf])],
  ['utf-32le', Buffer.from([0xff, 0xfe, 0, 0])],
  ['utf-32be', Buffer.from([0, 0, 0xfe, 0xff])],
  ['utf-16le', Buffer.from([0xff, 0xfe])],
  ['utf-16be', Buffer.from([0xfe, 0xff])],
]);

/** So many leading bytes tell text from binary. */
export const SNIFF_BYTES = 8192;
const HOLE = Buffer.alloc(64);

/** A program that writes on in a log that was emptied leaves a hole of NULs at its start. Then its end tells more. */
export function startsWithHole(bytes: Buffer): boolean {
  return bytes[0] === 0 && bytes.subarray(0, HOLE.length).equals(HOLE);
}

/** Whether lines of text follow the hole, and end the file. */
function isTextAfterHole(bytes: Buffer): boolean {
  let start = 0;
  while (bytes.subarray(start, start + HOLE.length).equals(HOLE)) start += HOLE.length;
  while (bytes[start] === 0) start++;
  const rest = bytes.subarray(start);
  const [head, tail] = [rest.subarray(0, SNIFF_BYTES), rest.subarray(-SNIFF_BYTES)];
  return tail.includes('\n') && ![head, tail].some((part) => part.includes(0) || part.some(isControl));
}

function isControl(byte: number): boolean {
  return byte > 0 && byte < 32 && (byte < 9 || byte > 13) && byte !== 27;
}

/** What the leading bytes show: a Unicode format, `binary`, or nothing if the file is in some byte-wise encoding. */
export function sniff(bytes: Buffer): Format | 'binary' | undefined {
  for (const [charset, mark] of MARKS) if (mark.equals(bytes.subarray(0, mark.length))) return { charset, bom: true };
  const head = bytes.subarray(0, SNIFF_BYTES);
  if (head.toString('latin1', 0, 5) === '%PDF-') return 'binary';
  if (!head.includes(0)) return undefined;
  if (startsWithHole(head)) return isTextAfterHole(bytes) ? undefined : 'binary';
  for (const [charset, high] of [
    ['utf-16le', 1],
    ['utf-16be', 0],
  ] as const) {
    let [latin, control] = [0, 0];
    for (let at = 0; at + 1 < head.length; at += 2) {
      const low = head[at + 1 - high] ?? 0;
      if (head[at + high] !== 0) continue;
      if (low < 9 || (low > 13 && low < 27)) control++;
      else latin++;
    }
    if (control === 0 && latin >= Math.max(2, head.length / 6)) return { charset, bom: false };
  }
  // Source files do hold a stray NUL now and then; binary ones hold many, or other control bytes too.
  const nuls = head.filter((byte) => byte === 0).length;
  return head.some(isControl) || nuls > Math.min(head.length / 8, 2 + head.length / 200) ? 'binary' : undefined;
}

/** The format that the bytes alone show, or that they are no text. */
export function evidentFormat(bytes: Buffer): Format | 'binary' | undefined {
  return sniff(bytes) ?? (isUtf8(bytes) ? UTF8 : undefined);
}

/** Undefined for a binary file. `otherwise` is asked only if the bytes do not show their format. */
export function decode(bytes: Buffer, otherwise: () => Format): Decoded | undefined {
  const format = evidentFormat(bytes) ?? otherwise();
  if (format === 'binary') return undefined;
  const content = decodeAs(bytes, format);
  return content === undefined ? undefined : { content, format };
}

/** For bytes that are not valid UTF-8. */
export function chooseFormat(bytes: Buffer, declared: string | undefined, earlier?: () => string | undefined): Format {
  if (declared) return { charset: declared, bom: false };
  const detected = detectPage(bytes, earlier);
  if (detected) return { charset: detected, bom: false, detected: true };
  const sample = decodeUtf8(foreignParts(bytes));
  const strays = sample.split(STRAY_BYTE).length >>> 1;
  const accents = (sample.match(/\P{ASCII}/gu)?.length ?? 0) - strays;
  return accents > 0 && accents >= strays ? UTF8 : { charset: 'windows-1252', bom: false, guessed: true };
}

export const HOW_TO_NAME = 'name the code page in .editorconfig: [FILE], then a line like charset = gbk';
export const NAME_THE_PAGE: string = `if letters look wrong, ${HOW_TO_NAME}`;

/** Signs, and letters that the common Latin pages agree on. A lone one is seldom anything else. */
const UNDISPUTED = /(?<!\P{ASCII})[áâäçéëíîóôöúüßÁÂÄÇÉËÍÎÓÔÖÚÜ§©®°±µ·«»‘’“”„–—…•€™\xa0](?!\P{ASCII})/gu;

/** A stretch of a text from its first character outside ASCII on. */
export function firstLetters({ rope }: Text): string {
  let offset = 0;
  for (const strand of rope.strands) {
    const start = strand.search(/\P{ASCII}/u);
    if (start >= 0) return rope.slice(offset + start, offset + start + SCANNED_BYTES);
    offset += strand.length;
  }
  return '';
}

/** Whether a text may well have been read in the wrong code page. */
export function isDoubtful({ guessed }: Format, content: string): boolean {
  return Boolean(guessed) && /\P{ASCII}/u.test(content.replace(UNDISPUTED, ''));
}

/** The same, or it was read as UTF-8 for want of a page, and so has about as many stray bytes as letters outside ASCII. */
export function mayHideLetters(format: Format, text: Text): boolean {
  if (format.charset !== UTF8.charset && !format.guessed) return false;
  const sample = firstLetters(text);
  if (format.charset !== UTF8.charset) return isDoubtful(format, sample);
  return (sample.split(STRAY_BYTE).length >>> 1) * 3 > (sample.match(/\P{ASCII}/gu)?.length ?? 0);
}

export function decodeAs(bytes: Buffer, { charset, bom }: Format): string | undefined {
  const body = bytes.subarray(bom ? MARKS.get(charset)?.length : 0);
  if (charset === 'utf-8') return decodeUtf8(body);
  if (charset.startsWith('utf-32')) return decodeExactly(body, charset);
  if (!charset.startsWith('utf-16')) return decodeCodePage(body, charset);
  if (body.length % 2 !== 0) return undefined;
  return (charset === 'utf-16be' ? Buffer.from(body).swap16() : body).toString('utf16le');
}

function decodeUtf8(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let [text, from] = ['', 0];
  for (let at = 0; at < bytes.length; ) {
    const byte = bytes[at] ?? 0;
    const length = byte < 0xc2 ? 1 : byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4;
    if (byte < 0x80 || (length > 1 && isUtf8(bytes.subarray(at, at + length)))) at += length;
    else {
      text += bytes.toString('utf8', from, at) + strayChar(byte);
      from = ++at;
    }
  }
  return text + bytes.toString('utf8', from);
}

export function encode(content: string, format: Format): Buffer {
  const body = encodeBody(content, format);
  const mark = format.bom ? MARKS.get(format.charset) : undefined;
  return mark ? Buffer.concat([mark, body]) : body;
}

/** ASCII is copied as it is, which takes a fraction of the time. */
function encodeUtf8(text: string): Buffer {
  const bytes = Buffer.allocUnsafe(Buffer.byteLength(text));
  bytes.write(text, bytes.length === text.length ? 'latin1' : 'utf8');
  return bytes;
}

export class Unencodable extends HashlineError {
  constructor(
    readonly fault: string,
    { charset, guessed }: Format,
  ) {
    const convert = 'use an escape or another character, or add the edit {"op":"convert_file","to":"utf-8"}';
    const next = guessed ? `that page is a guess: ${NAME_THE_PAGE}. Else ${convert}` : convert;
    super('UNSUPPORTED', `the file's encoding, ${charset}, ${fault}; ${next}`);
  }
}

function encodeBody(content: string, format: Format): Buffer {
  const { charset } = format;
  if (charset === 'utf-16le') return Buffer.from(content, 'utf16le');
  if (charset === 'utf-16be') return Buffer.from(content, 'utf16le').swap16();
  const encodePart = (part: string): Buffer | undefined =>
    charset !== 'utf-8' ? encodeExactly(part, charset) : part.isWellFormed() ? encodeUtf8(part) : undefined;
  const required = (part: string): Buffer => {
    const bytes = encodePart(part);
    if (bytes) return bytes;
    const char = [...new Set(part)].find((one) => !encodePart(one)) ?? '';
    const code = (char.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
    throw new Unencodable(`cannot hold "${char}" (U+${code})`, format);
  };
  if (content.isWellFormed() || charset.startsWith('utf-32')) return required(content);
  const parts = content.split(STRAY_BYTE);
  return Buffer.concat(
    parts.map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) - 0xdc00) : required(part))),
  );
}
