/** What a commit does to one file: the `Step` that it takes, its staging, and putting it in place. */

import {
  accessSync,
  close,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  linkSync,
  openSync,
  realpathSync,
  renameSync,
  type Stats,
  statSync,
} from 'node:fs';
import path from 'node:path';
import { HashlineError } from '../../hashline/errors.js';
import type { Target } from '../access/scope.js';
import { whenFree } from '../busy.js';
import { isStill, readDisk, SMALL_BYTES } from '../disk.js';
import { attempt, succeeds } from '../failures.js';
import type { OpenFile } from '../files.js';
import { type Bytes, kept, lent } from '../patched.js';
import { isWindows, realPath } from '../paths.js';
import { overwrite, writeAll, writePrivateLater } from './durable.js';
import type { Step } from './journal.js';

import { type Finish, later } from './pool.js';

export type Ownership = Pick<Stats, 'mode' | 'uid' | 'gid'>;

/** One path, as it was read and as it shall be. Without `before` it is created, without `after` deleted. */
export interface FileWrite {
  readonly target: Target;
  readonly before?: OpenFile | undefined;
  readonly after?: { readonly bytes: Bytes; readonly digest: string } | undefined;
  /** The mode and owner for a created file. */
  readonly like?: Ownership | undefined;
  /** A file with the very bytes of `after` that is being renamed to here. Its inode is kept. */
  readonly source?: string | undefined;
  /** The path that the file gets, where that is only another spelling of `target`. */
  readonly respelled?: string | undefined;
  /** The inode is kept even where a rename would do. */
  readonly isInPlace?: boolean | undefined;
}

/** A file was no longer as it had been read. Nothing was written, and the call may be planned again. */
export class RaceError extends HashlineError {
  constructor(name: string) {
    super('CONFLICT', `${name} keeps changing while it is written; retry when the other program is done`);
  }
}

/** The device of each folder that was asked about; none if it cannot be written. */
export type Devices = Map<string, number | undefined>;

function keepsContent({ before, after, respelled }: FileWrite): boolean {
  return respelled !== undefined && before?.digest === after?.digest;
}

function kindOf(write: FileWrite, devices: Devices): Step['kind'] {
  if (!write.before) return 'create';
  if (!write.after) return 'delete';
  return !keepsContent(write) && (write.isInPlace || mustKeepInode(write.before, devices)) ? 'overwrite' : 'replace';
}

export function stepFor(write: FileWrite, id: string, journals: string, devices: Devices): Step {
  const { target, before, after, respelled } = write;
  const kind = kindOf(write, devices);
  const beside = path.join(path.dirname(target.real), `.hashline-${id}`);
  const stem = kind === 'overwrite' ? path.join(journals, id) : beside;
  const respelling = respelled === undefined ? undefined : { to: respelled, via: `${beside}-case.new` };
  const digests = { before: before?.digest ?? null, after: after?.digest ?? null };
  return { kind, path: target.real, ...digests, staged: `${stem}.new`, backup: `${stem}.old`, respelling };
}

/** A rename would cut hard links, or change the owner, or is not possible in this folder or on a mounted file. */
function mustKeepInode({ target, stats }: OpenFile, devices: Devices): boolean {
  const folder = path.dirname(target.real);
  const uid = process.geteuid?.();
  const canOwn = !uid || (uid === stats.uid && process.getgroups?.().includes(stats.gid));
  if (!devices.has(folder)) devices.set(folder, isWritable(folder) ? statSync(folder).dev : undefined);
  return stats.nlink > 1 || !canOwn || devices.get(folder) !== stats.dev;
}

function isWritable(file: string): boolean {
  return succeeds(() => accessSync(file, constants.W_OK));
}

/** Root may write anything, so the mode is looked at too: whoever removed the write bits meant it. */
export function requireWritable({ target, stats }: OpenFile): void {
  if ((stats.mode & 0o222) !== 0 && isWritable(target.real)) return;
  throw new HashlineError('DENIED', `${target.name} is read-only; ask the user before changing its mode`);
}

const NOTHING_LEFT: Finish = async () => undefined;

/** Writes the working files. The new content is on disk only once the caller has run what this returns. */
export async function stage(write: FileWrite, step: Step, isOneRename: boolean): Promise<Finish> {
  const { before, after, like, source } = write;
  if (!after || keepsContent(write)) return NOTHING_LEFT;
  if (before && step.kind === 'overwrite') {
    return async () => {
      await writePrivateLater(step.backup, before.bytes);
      await writePrivateLater(step.staged, kept(after.bytes));
    };
  }
  const stageCopy = async (file: string, bytes: Bytes, linkTo: string | undefined): Promise<Finish> => {
    if (linkTo && succeeds(() => linkSync(linkTo, file))) return NOTHING_LEFT;
    const ownership = before?.stats ?? like;
    const mode = ownership ? 0o600 : 0o666;
    const isSmall = bytes.length <= SMALL_BYTES;
    // For a single small file, the thread pool only adds delay.
    const isQuick = isOneRename && isSmall;
    const fd = isQuick ? openSync(file, 'wx', mode) : await later.open(file, 'wx', mode);
    try {
      if (isSmall) writeAll(fd, lent(bytes));
      else await later.writeFile(fd, kept(bytes));
      if (ownership) own(fd, ownership, step.kind === 'replace');
    } catch (error) {
      closeSync(fd);
      throw error;
    }
    return async () => {
      try {
        if (isQuick) fsyncSync(fd);
        else await later.fsync(fd);
      } finally {
        closeSync(fd);
      }
    };
  };
  // While a file is held on Windows, no name of it can be removed, so a link could outlast a failed commit. The old
  // content is copied there, and a file to be renamed is linked only once a rename to itself shows that it is free.
  if (before && !isOneRename) {
    const finishBackup = await stageCopy(step.backup, before.bytes, isWindows ? undefined : step.path);
    await finishBackup();
  }
  if (source && isWindows) whenFree(() => renameSync(source, source));
  return stageCopy(step.staged, after.bytes, source);
}

function own(fd: number, { mode, uid, gid }: Ownership, required: boolean): void {
  const now = fstatSync(fd);
  if (now.uid !== uid || now.gid !== gid) {
    if (required) fchownSync(fd, uid, gid);
    else attempt(() => fchownSync(fd, uid, gid));
  }
  // After the owner, since changing that clears the set-id bits.
  if (now.mode !== mode) fchmodSync(fd, mode & 0o7777);
}

/** Freeing a file's blocks takes as long as writing them. While it is open, that is put off until after the reply. */
export function freeLater(file: string): void {
  // Windows does not rename over an open file.
  const fd = isWindows ? undefined : attempt(() => openSync(file, constants.O_RDONLY | constants.O_NONBLOCK));
  if (fd !== undefined) setImmediate(() => close(fd, () => undefined));
}

export function apply(write: FileWrite, step: Step): void {
  const { after } = write;
  if (keepsContent(write)) return;
  if (!after) renameSync(step.path, step.backup);
  else if (step.kind === 'overwrite') overwrite(step.path, lent(after.bytes));
  else renameSync(step.staged, step.path);
}

/** Editors and formatters know nothing of our locks, so the file is compared once more at the last moment. */
export function requireAsRead({ target, before }: FileWrite): void {
  // The system's own answer is quicker, and most often settles it.
  const leadsThere = before && attempt(() => realpathSync.native(target.given)) === target.real;
  if (!leadsThere && realPath(target.given) !== target.real) throw new RaceError(target.name);
  if (before ? !isStill(target.real, before) : readDisk(target.real, target.name)) throw new RaceError(target.name);
}
