/** Images go out in slices, since making one string of a reply with many would hold up other calls. */
import { randomUUID } from 'node:crypto';

/** A multiple of three, so that only the last slice is padded. */
const SLICE = 48 * 1024;
const MARK = randomUUID();

let met: Buffer[] = [];

/** Stands in a message for the base64 of some bytes. */
export class Base64 {
  constructor(private readonly bytes: Buffer) {}

  toJSON(): string {
    met.push(this.bytes);
    return MARK;
  }
}

/** The JSON of a message, and a newline. */
export function* lineOf(message: object): Generator<string> {
  met = [];
  const line = `${JSON.stringify(message)}\n`;
  const images = met.splice(0);
  for (const part of images.length > 0 ? line.split(MARK) : [line]) {
    yield part;
    const bytes = images.shift();
    for (let at = 0; bytes && at < bytes.length; at += SLICE) yield bytes.toString('base64', at, at + SLICE);
  }
}
