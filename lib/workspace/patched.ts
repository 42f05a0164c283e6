/**
 * A file's new bytes as patches to its old ones. Memory that a process has not used before costs more than all the work of
 * a rename, so the bytes of its many files are put together in one buffer, each when it is hashed or written.
 */

/** Takes the place of `removed` bytes. */
export interface Patch {
  readonly removed: number;
  readonly inserted: Uint8Array;
}

export interface Patches {
  readonly kinds: readonly Patch[];
  /** Pairs of an offset and an index into `kinds`, in order and without overlap. Numbers pass quickly between threads. */
  readonly places: readonly number[];
}

export type Bytes = Buffer | Patched;

const SHARED_BYTES = 1 << 20;
let shared: Buffer | undefined;

function eachPatch({ kinds, places }: Patches, visit: (start: number, patch: Patch) => void): void {
  for (let at = 0; at < places.length; at += 2) {
    const patch = kinds[places[at + 1] ?? 0];
    if (patch) visit(places[at] ?? 0, patch);
  }
}

export class Patched {
  readonly length: number;
  /** The most by which the new bytes get ahead of the old ones. */
  private readonly lead: number;
  private isKept = false;

  constructor(
    /** The old bytes, or once they are kept the new ones. */
    private bytes: Buffer,
    readonly patches: Patches,
  ) {
    let growth = 0;
    let lead = 0;
    eachPatch(patches, (_, { removed, inserted }) => {
      growth += inserted.length - removed;
      lead = Math.max(lead, growth);
    });
    this.length = bytes.length + growth;
    this.lead = lead;
  }

  /** Valid only until other bytes are lent. */
  lend(): Buffer {
    const { bytes: base, lead } = this;
    if (this.isKept) return base;
    shared ??= Buffer.allocUnsafeSlow(SHARED_BYTES);
    const out = lead + base.length <= SHARED_BYTES ? shared : Buffer.allocUnsafeSlow(lead + base.length);
    // Moving within one buffer is much quicker than copying each piece from another.
    out.set(base, lead);
    let read = 0;
    let written = 0;
    eachPatch(this.patches, (start, { removed, inserted }) => {
      out.copyWithin(written, lead + read, lead + start);
      written += start - read;
      out.set(inserted, written);
      written += inserted.length;
      read = start + removed;
    });
    out.copyWithin(written, lead + read, lead + base.length);
    return out.subarray(0, this.length);
  }

  keep(): Buffer {
    const bytes = this.lend();
    this.bytes = bytes.buffer === shared?.buffer ? Buffer.from(bytes) : bytes;
    this.isKept = true;
    return this.bytes;
  }
}

/** For a use that is over before anything else runs. */
export function lent(bytes: Bytes): Buffer {
  return bytes instanceof Patched ? bytes.lend() : bytes;
}

export function kept(bytes: Bytes): Buffer {
  return bytes instanceof Patched ? bytes.keep() : bytes;
}

export function areSame(one: Buffer, other: Bytes): boolean {
  return one.length === other.length && one.equals(lent(other));
}
