/**
 * Every file of the store is a row of frames, and grows only at its end. A frame is `HLF1`, the lengths of its header
 * and its body as 32-bit numbers, 16 hex digits of the header's SHA-256, the header, and the body. The header is
 * JSON, and perhaps a newline and an appendix of bytes. It has the body's SHA-256, so that need not be checked until it is used.
 */
import { createHash } from 'node:crypto';
import { digestOf } from '../../hashline/anchors/anchor.js';
import { attempt } from '../failures.js';

const MARK = 'HLF1';
const CHECK_AT = 12;
const HEADER_AT = 28;

export interface Frame<Header> {
  readonly header: Header;
  readonly appendix: Buffer;
  /** Undefined if it is damaged. */
  body(): Buffer | undefined;
  /** All of it, as it is stored. */
  readonly bytes: Buffer;
}

export interface Frames<Header> {
  readonly frames: Frame<Header>[];
  /** `cut`: the last frame is not all there, perhaps because it is being written. */
  readonly end: 'whole' | 'cut' | 'damaged';
}

const NEWLINE = Buffer.from('\n');

function checkOf(header: readonly Uint8Array[]): string {
  const hash = createHash('sha256');
  for (const piece of header) hash.update(piece);
  return hash.digest('hex').slice(0, HEADER_AT - CHECK_AT);
}

export interface Body {
  readonly pieces: readonly Buffer[];
  readonly digest: string;
}

const NO_BODY: Body = { pieces: [], digest: '' };

export function lengthOf(pieces: readonly Buffer[]): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0);
}

/** The pieces to write, one after the other. */
export function frame(header: object, body: Body = NO_BODY, appendix: readonly Buffer[] = []): Buffer[] {
  const json = Buffer.from(JSON.stringify([body.digest, header]));
  const pieces = appendix.length > 0 ? [json, NEWLINE, ...appendix] : [json];
  const start = Buffer.allocUnsafe(HEADER_AT);
  start.write(MARK);
  start.writeUInt32LE(lengthOf(pieces), 4);
  start.writeUInt32LE(lengthOf(body.pieces), 8);
  start.write(checkOf(pieces), CHECK_AT);
  // A write would stop at a long row of empty ones.
  return [start, ...pieces, ...body.pieces].filter((piece) => piece.length > 0);
}

/** The frames up to the first fault. A header that passes its check is one that we wrote, so its type is trusted. */
export function* eachFrame<Header>(bytes: Buffer): Generator<Frame<Header>, Frames<Header>['end']> {
  for (let at = 0; at < bytes.length; ) {
    if (bytes.length - at < HEADER_AT) return 'cut';
    if (bytes.toString('latin1', at, at + MARK.length) !== MARK) return 'damaged';
    const bodyAt = at + HEADER_AT + bytes.readUInt32LE(at + 4);
    const next = bodyAt + bytes.readUInt32LE(at + 8);
    if (next > bytes.length) return 'cut';
    const head = bytes.subarray(at + HEADER_AT, bodyAt);
    const jsonEnd = head.indexOf(NEWLINE) + 1 || head.length;
    const isSound = bytes.toString('latin1', at + CHECK_AT, at + HEADER_AT) === checkOf([head]);
    const parsed = isSound ? attempt((): [string, Header] => JSON.parse(head.toString('utf8', 0, jsonEnd))) : undefined;
    if (!parsed) return 'damaged';
    const [[digest, header], body] = [parsed, bytes.subarray(bodyAt, next)];
    const isBodySound = (): boolean => digest === (body.length > 0 || digest ? digestOf(body) : '');
    yield {
      header,
      appendix: head.subarray(jsonEnd),
      body: () => (isBodySound() ? body : undefined),
      bytes: bytes.subarray(at, next),
    };
    at = next;
  }
  return 'whole';
}

export function framesIn<Header>(bytes: Buffer): Frames<Header> {
  const frames: Frame<Header>[] = [];
  const reader = eachFrame<Header>(bytes);
  for (let next = reader.next(); ; next = reader.next()) {
    if (next.done) return { frames, end: next.value };
    frames.push(next.value);
  }
}
