/**
 * Every file of the store is a row of frames, and grows only at its end. A frame is `HLF1`, the lengths of its header
 * and its body as 32-bit numbers, 16 hex digits of the header's SHA-256, the header as JSON, and the body. The header
 * has the body's SHA-256, so the body need not be checked until it is used.
 */
import { digestOf } from '../../hashline/anchors/anchor.js';
import { attempt } from '../failures.js';

const MARK = 'HLF1';
const CHECK_AT = 12;
const HEADER_AT = 28;
const NO_BODY: Buffer = Buffer.alloc(0);

export interface Frame<Header> {
  readonly header: Header;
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

const checkOf = (header: Buffer): string => digestOf(header).slice(0, HEADER_AT - CHECK_AT);

/** The pieces to write, one after the other. Who knows the body's `digest` saves working it out. */
export function frame(header: object, body = NO_BODY, digest = body.length > 0 ? digestOf(body) : ''): Buffer[] {
  const head = headOf(header, body.length, digest);
  return body.length > 0 ? [head, body] : [head];
}

/** All of a frame but its body. */
export function headOf(header: object, bodyLength: number, digest: string): Buffer {
  const json = JSON.stringify([digest, header]);
  const head = Buffer.allocUnsafe(HEADER_AT + Buffer.byteLength(json));
  head.write(json, HEADER_AT);
  head.write(MARK);
  head.writeUInt32LE(head.length - HEADER_AT, 4);
  head.writeUInt32LE(bodyLength, 8);
  head.write(checkOf(head.subarray(HEADER_AT)), CHECK_AT);
  return head;
}

/** The frames up to the first fault. A header that passes its check is one that we wrote, so its type is trusted. */
export function* eachFrame<Header>(bytes: Buffer): Generator<Frame<Header>, Frames<Header>['end']> {
  for (let at = 0; at < bytes.length; ) {
    if (bytes.length - at < HEADER_AT) return 'cut';
    if (bytes.toString('latin1', at, at + MARK.length) !== MARK) return 'damaged';
    const bodyAt = at + HEADER_AT + bytes.readUInt32LE(at + 4);
    const next = bodyAt + bytes.readUInt32LE(at + 8);
    if (next > bytes.length) return 'cut';
    const json = bytes.subarray(at + HEADER_AT, bodyAt);
    const isSound = bytes.toString('latin1', at + CHECK_AT, at + HEADER_AT) === checkOf(json);
    const parsed = isSound ? attempt((): [string, Header] => JSON.parse(json.toString())) : undefined;
    if (!parsed) return 'damaged';
    const [[digest, header], body] = [parsed, bytes.subarray(bodyAt, next)];
    const isBodySound = (): boolean => digest === (body.length > 0 || digest ? digestOf(body) : '');
    yield { header, body: () => (isBodySound() ? body : undefined), bytes: bytes.subarray(at, next) };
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
