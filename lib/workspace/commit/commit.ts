/**
 * Writes all the files of a `Commit` or none. New content is staged beside each file and renamed over it. The old
 * content is kept until a `Journal` says that all are done, so that `recover` can put it back after a crash.
 */
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { HashlineError } from '../../hashline/errors.js';
import { whenFree } from '../busy.js';
import { toFailure } from '../failures.js';
import { ancestors } from '../paths.js';
import { makeStateFolder } from '../state/state.js';
import { inTurns, pause } from '../turns.js';
import { syncFolderLater } from './durable.js';
import { apply, type Devices, type FileWrite, freeLater, requireAsRead, stage, stepFor } from './file-write.js';
import { type Duty, Journal, type Step } from './journal.js';
import { inGroups, removeAll } from './pool.js';
import { settle } from './recovery.js';
import { applyRespelling } from './respell.js';

export interface CommitOptions {
  readonly signal?: AbortSignal | undefined;
  readonly progress?: ((done: number, total: number) => void) | undefined;
  /** Folders to remove if the commit leaves them empty. */
  readonly prune?: readonly string[] | undefined;
}

interface Job {
  readonly write: FileWrite;
  readonly step: Step;
}

export class Commit {
  /** One rename does it all, so the old content need not be kept. */
  private readonly isOneRename: boolean;
  private readonly journal: Journal;
  /** The deepest first. */
  readonly createdFolders: readonly string[];
  /** Before each change of the journal's duty. */
  private readonly foldersToSync: readonly string[];

  private constructor(
    private readonly jobs: readonly Job[],
    id: string,
    journals: string,
    prune: readonly string[],
  ) {
    this.createdFolders = missingFolders(jobs.map(({ write }) => write));
    const steps = this.jobs.map((job) => job.step);
    this.isOneRename = steps.length === 1 && steps[0]?.kind !== 'overwrite' && !steps[0]?.respelling;
    this.foldersToSync = this.isOneRename ? [] : [...new Set(steps.map((step) => path.dirname(step.path)))];
    const folders = [...this.createdFolders, ...prune].sort((a, b) => b.length - a.length);
    this.journal = Journal.begin(journals, id, { version: 1, steps, folders }, !this.isOneRename);
  }

  /** Writes the new content beside each file. The caller holds their locks, and calls `apply` next. */
  static async stage(
    writes: readonly FileWrite[],
    { signal, progress, prune = [] }: CommitOptions = {},
  ): Promise<Commit> {
    const [id, journals] = [randomBytes(6).toString('hex'), makeStateFolder('journals')];
    const devices: Devices = new Map();
    const jobs = await inTurns(writes, (write, index) => ({
      write,
      step: stepFor(write, `${id}-${index}`, journals, devices),
    }));
    await pause();
    const commit = new Commit(jobs, id, journals, prune);
    try {
      for (const folder of commit.createdFolders.toReversed()) mkdirSync(folder, { recursive: true });
      await inGroups(commit.jobs, async ({ write, step }, index) => {
        signal?.throwIfAborted();
        progress?.(index, writes.length);
        const named = (error: unknown): never => {
          throw toFailure(error, write.target.name);
        };
        const finish = await stage(write, step, commit.isOneRename).catch(named);
        return () => finish().catch(named);
      });
      await commit.syncFolders();
      signal?.throwIfAborted();
      return commit;
    } catch (error) {
      await removeAll(commit.journal.workingFiles.filter((file) => existsSync(file)));
      throw rollBack(commit.journal, 0, error);
    }
  }

  /** Puts all the files in place, or throws and has changed none. */
  async apply(): Promise<void> {
    let begun = 0;
    try {
      await this.setDuty('undo');
      await inTurns(this.jobs, ({ write, step }, index) => {
        // Whoever holds the file may be writing it, so each try compares it anew.
        const compareAndApply = (): void => {
          requireAsRead(write);
          begun = index + 1;
          if (this.isOneRename && write.before) freeLater(step.path);
          apply(write, step);
        };
        naming(write, () => whenFree(compareAndApply));
        naming(write, () => applyRespelling(step));
      });
      await this.syncFolders();
      await this.setDuty('tidy');
    } catch (error) {
      throw rollBack(this.journal, begun, error);
    }
  }

  /** Removes the old content and the journal. What cannot be removed now is left to recovery. Never rejects. */
  async tidy(): Promise<void> {
    try {
      // What was staged beside its file has taken the place of that.
      const left = this.jobs.flatMap(({ step }) =>
        step.kind === 'overwrite' ? [step.staged, step.backup] : step.backup,
      );
      const unremoved = this.isOneRename ? left.filter(existsSync) : await removeAll(left);
      whenFree(() => this.journal.tidy(unremoved));
    } catch {
      this.journal.abandon();
    }
  }

  private syncFolders(): Promise<void> {
    return inGroups(this.foldersToSync, async (folder) => () => syncFolderLater(folder));
  }

  private async setDuty(duty: Duty): Promise<void> {
    if (this.isOneRename) return;
    this.journal.setDuty(duty);
    await syncFolderLater(this.journal.folder);
  }
}

function rollBack(journal: Journal, begun: number, cause: unknown): unknown {
  try {
    const notices = whenFree(() => settle(journal, begun));
    return notices.length === 0 ? cause : new HashlineError('IO', [toFailure(cause).message, ...notices].join('; '));
  } catch {
    journal.abandon();
    if (journal.duty === 'tidy') return cause;
    return new HashlineError('IO', `${toFailure(cause).message}; the next call puts the old files back`);
  }
}

/** The deepest first. */
function missingFolders(writes: readonly FileWrite[]): string[] {
  const folders = writes.filter((write) => !write.before).flatMap(({ target }) => ancestors(path.dirname(target.real)));
  return [...new Set(folders)].filter((folder) => !existsSync(folder)).sort((a, b) => b.length - a.length);
}

function naming({ target }: FileWrite, operation: () => void): void {
  try {
    operation();
  } catch (error) {
    throw toFailure(error, target.name);
  }
}
