import { createHash } from 'node:crypto';
import { closeSync, constants, fstatSync, lstatSync, openSync, readFileSync, readSync, type Stats } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { HashlineError } from '../hashline/errors.js';
import { SNIFF_BYTES, startsWithHole } from './encoding/encoding.js';
import { attempt, ifPresent } from './failures.js';
import { inTurns } from './turns.js';

export const MAX_FILE_BYTES: number = 64 * 1024 * 1024;

/** So many bytes are read, decoded or written in a moment. */
export const SMALL_BYTES: number = 512 * 1024;

export interface DiskFile {
  readonly bytes: Buffer;
  readonly stats: Stats;
}

export function formatSize(bytes: number): string {
  if (bytes < 1024) return `${bytes}B`;
  return bytes < 1024 * 1024 ? `${Math.round(bytes / 1024)}K` : `${(bytes / 1024 / 1024).toFixed(1)}M`;
}

/** Such a file is never held whole, so it cannot be edited. */
export function isLarge(real: string): boolean {
  return (attempt(() => lstatSync(real).size) ?? 0) > MAX_FILE_BYTES;
}

/**
 * Reads a regular file at a real path; undefined if there is none. `name` is for errors.
 * If the file holds the `expected` bytes, that very buffer is returned: comparing is quicker than filling a new one.
 */
export function readDisk(real: string, name = real, expected?: Buffer): DiskFile | undefined {
  return withRegularFile(real, name, (fd, stats) => {
    if (stats.size > MAX_FILE_BYTES) {
      const limit = `over ${MAX_FILE_BYTES >> 20} MB a file can only be read and searched`;
      throw new HashlineError('TOO_LARGE', `${name} has ${formatSize(stats.size)}, and ${limit}; use shell tools`);
    }
    return { bytes: expected?.length === stats.size && holds(fd, expected) ? expected : readFileSync(fd), stats };
  });
}

/** The bytes of a file that is slow to read, got in turns. A failure is left for the read proper to report. */
export async function readAhead(real: string): Promise<{ bytes: Buffer; digest: string } | undefined> {
  const size = attempt(() => lstatSync(real, { throwIfNoEntry: false })?.size) ?? 0;
  if (size <= SMALL_BYTES || size > MAX_FILE_BYTES) return undefined;
  const bytes = await openRegularFile(real, real)
    .then(({ handle }) => handle.readFile().finally(() => handle.close()))
    .catch(() => undefined);
  return bytes && { bytes, digest: await digestInTurns([bytes]) };
}

export function slicesOf(bytes: Buffer): Buffer[] {
  const length = Math.ceil(bytes.length / SMALL_BYTES);
  return Array.from({ length }, (_, n) => bytes.subarray(n * SMALL_BYTES, (n + 1) * SMALL_BYTES));
}

/** The same as `digestOf`, of all the pieces together. */
export async function digestInTurns(pieces: readonly Buffer[]): Promise<string> {
  const hash = createHash('sha256');
  await inTurns(pieces.flatMap(slicesOf), (slice) => hash.update(slice));
  return hash.digest('hex');
}

/** Whether a file that was read a moment ago still has those bytes and that mode. */
export function isStill(real: string, { bytes, stats }: DiskFile): boolean {
  const fd = ifPresent(() => openSync(real, READ_FLAGS));
  if (fd === undefined) return false;
  try {
    const { mode, size } = fstatSync(fd);
    return mode === stats.mode && size === bytes.length && holds(fd, bytes);
  } finally {
    closeSync(fd);
  }
}

let scratch: Buffer | undefined;

function holds(fd: number, expected: Buffer): boolean {
  scratch ??= Buffer.allocUnsafe(1 << 18);
  for (let at = 0; ; ) {
    const length = readSync(fd, scratch, 0, scratch.length, at);
    if (length === 0) return at === expected.length;
    if (at + length > expected.length || scratch.compare(expected, at, at + length, 0, length) !== 0) return false;
    at += length;
  }
}

/** The first bytes of a regular file of any size. */
export function readHead(real: string, length: number, name = real): Buffer | undefined {
  return withRegularFile(real, name, (fd) => readPart(fd, 0, length));
}

/** As much of one as `sniff` looks at. */
export function readToSniff(real: string, name = real): Buffer | undefined {
  return withRegularFile(real, name, (fd, { size }) => {
    const head = readPart(fd, 0, SNIFF_BYTES);
    if (!startsWithHole(head)) return head;
    return Buffer.concat([head, readPart(fd, Math.max(head.length, size - SNIFF_BYTES), SNIFF_BYTES)]);
  });
}

function readPart(fd: number, offset: number, length: number): Buffer {
  const part = Buffer.allocUnsafe(length);
  return part.subarray(0, readSync(fd, part, 0, length, offset));
}

/** Opens a regular file of any size, for reads that let other calls run. The caller closes it. */
export async function openRegularFile(real: string, name: string): Promise<{ handle: FileHandle; stats: Stats }> {
  requireRegular(lstatSync(real), name);
  const handle = await open(real, READ_FLAGS);
  try {
    return { handle, stats: requireRegular(fstatSync(handle.fd), name) };
  } catch (error) {
    await handle.close();
    throw error;
  }
}

/** They cover a swap for a link or a pipe between a look at the path and its opening. */
const READ_FLAGS = constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW;

function requireRegular(stats: Stats, name: string): Stats {
  if (stats.isDirectory()) throw new HashlineError('INVALID', `${name} is a folder; name a file`);
  if (!stats.isFile()) throw new HashlineError('UNSUPPORTED', `${name} is a pipe, socket or device, not a file`);
  return stats;
}

function withRegularFile<T>(real: string, name: string, use: (fd: number, stats: Stats) => T): T | undefined {
  return ifPresent(() => {
    requireRegular(lstatSync(real), name);
    const fd = openSync(real, READ_FLAGS);
    try {
      return use(fd, requireRegular(fstatSync(fd), name));
    } finally {
      closeSync(fd);
    }
  });
}
