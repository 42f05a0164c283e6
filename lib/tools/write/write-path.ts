/**
 * The one path of every write, whichever tool asks. A tool gives a `WriteJob`, whose `Plan`s say what becomes of each
 * file; `write` locks, plans, guards, commits, and tells the histories. Around that it runs the user's own hooks.
 */

import path from 'node:path';
import { HashlineError } from '../../hashline/errors.js';
import { groupBy } from '../../hashline/text/groups.js';
import type { Target } from '../../workspace/access/scope.js';
import { Commit } from '../../workspace/commit/commit.js';
import { type FileWrite, RaceError, requireWritable } from '../../workspace/commit/file-write.js';
import { withLocks } from '../../workspace/commit/lock.js';
import { pendingJournals, recover } from '../../workspace/commit/recovery.js';
import { digestInTurns, formatSize, MAX_FILE_BYTES, SMALL_BYTES } from '../../workspace/disk.js';
import { areSame, kept } from '../../workspace/patched.js';
import { realPath } from '../../workspace/paths.js';
import { leaveNote } from '../../workspace/state/call-notes.js';
import { inTurns, stepByStep } from '../../workspace/turns.js';
import type { WriteRecord } from '../../workspace/write-record.js';
import type { Context } from '../call/tool.js';
import { userDiff } from '../reply/user-diff.js';
import { requireWholeLetters } from './guessed-pages.js';
import { HookRun } from './hook-run.js';
import { type Checked, changesNothing, isRename, type Outcome, type Plan } from './plan.js';
import { planRestore, withReformatting } from './reformatted.js';
import { remembering } from './remember.js';
import { withSyntaxNotes } from './syntax-notes.js';

/** One attempt at a write. */
export interface WriteJob {
  /** Every path that the plan may touch. */
  readonly targets: readonly Target[];
  /** The writes that this one takes back. */
  readonly undoes?: readonly WriteRecord[];
  /** It only puts back what the write before it left, so the log need not know of it. */
  readonly isUnrecorded?: boolean;
  /** Reads the files and decides. It runs under their locks. */
  plan(): Promise<readonly Plan[]>;
}

type Prepare = () => WriteJob | Promise<WriteJob>;

export interface WriteOptions {
  readonly dry_run?: boolean | undefined;
  readonly force?: boolean | undefined;
}

interface Written {
  readonly job: WriteJob;
  readonly outcomes: Outcome[];
  /** Absent if nothing was written. */
  readonly record?: WriteRecord | undefined;
}

const ATTEMPTS = 4;

/** `prepare` is called again if another program gets in between the plan and the commit. */
export async function write(prepare: Prepare, options: WriteOptions, context: Context): Promise<Outcome[]> {
  const hooks = options.dry_run ? undefined : await HookRun.of(context);
  const written = await writeWithRetries(prepare, options, context, hooks);
  if (!hooks) return written.outcomes;
  const outcomes = hooks.has('after') ? await review(written, hooks, context) : written.outcomes;
  hooks.addFeedback();
  leaveNote('display', context.callId, userDiff(outcomes, hooks.rows('warning')));
  return outcomes;
}

async function writeWithRetries(
  prepare: Prepare,
  options: WriteOptions,
  context: Context,
  hooks?: HookRun,
): Promise<Written> {
  for (let attempt = 1; ; attempt++) {
    const job = await prepare();
    const locked = new Set(job.targets.map((target) => target.real));
    const isLocked = (file: string): boolean => locked.has(file);
    const underLocks = <T>(work: () => Promise<T>): Promise<T> => withLocks([...locked], work, context.signal);
    // A plan that is not written needs no locks, unless other writes keep getting in its way.
    const preview = <T>(work: () => Promise<T>): Promise<T> => (attempt === 1 ? work() : underLocks(work));
    try {
      if (options.dry_run) return { job, outcomes: await preview(() => planAndGuard(job, options, context)) };
      if (hooks?.has('before')) await hooks.guard(await guard(await preview(async () => (await prepare()).plan())));
      return await underLocks(() => writeLocked(job, options, isLocked, context, hooks));
    } catch (error) {
      if (attempt === ATTEMPTS || !(error instanceof RaceError || error instanceof InterruptedWrite)) throw error;
      context.reply.note(...(await recover(isLocked)));
    }
  }
}

/** Runs the user's hooks on the written files, and settles what they change. Nothing here may fail the call. */
async function review({ job, outcomes, record }: Written, hooks: HookRun, context: Context): Promise<Outcome[]> {
  const { undoLog, reply } = context;
  await hooks.review(outcomes);
  // What another call has written meanwhile is not the work of a hook.
  const isUndisturbed = ({ after }: Outcome): boolean =>
    Boolean(record && after && undoLog.latest(after.target.real) === record);

  if (job.undoes) {
    const plan = async (): Promise<Plan[]> =>
      (await inTurns(outcomes, (one) => (isUndisturbed(one) ? planRestore(one, context) : []))).flat();
    await writeWithRetries(() => ({ ...job, plan, isUnrecorded: true }), {}, context).catch(() =>
      reply.note("the user's hooks may have changed the files since; read them again"),
    );
    return outcomes;
  }
  const settled = await inTurns(outcomes, (one) => withReformatting(one, context, () => isUndisturbed(one)));
  if (record)
    await undoLog.amend(
      record,
      settled.filter((one) => one.reformatted || !changesNothing(one)),
    );
  return settled;
}

async function planAndGuard(job: WriteJob, { force }: WriteOptions, context: Context): Promise<Checked[]> {
  // Going back to what was there is never refused for its syntax.
  const mode = job.undoes ? 'off' : context.settings.syntax;
  const plans = await guard(await job.plan());
  if (!job.undoes) await inTurns(plans, requireWholeLetters);
  if (context.settings.isInPlace && !job.undoes) plans.forEach(requireSameInode);
  return withSyntaxNotes(plans, force && mode === 'refuse' ? 'warn' : mode, context);
}

async function writeLocked(
  job: WriteJob,
  options: WriteOptions,
  isLocked: (file: string) => boolean,
  context: Context,
  hooks: HookRun | undefined,
): Promise<Written> {
  // The server that we waited for may have died in the middle of its write.
  if (pendingJournals(isLocked).length > 0) throw new InterruptedWrite();
  const plans = await planAndGuard(job, options, context);
  hooks?.requireGuarded(plans);
  const { isInPlace } = context.settings;
  const writes = (await inTurns(plans, (plan) => writesOf(plan).map((one) => ({ ...one, isInPlace })))).flat();
  const moved = writes.find(({ target }) => !isLocked(target.real));
  if (moved) throw new RaceError(moved.target.name);

  const { undoLog, signal, progress, files, reply } = context;
  const prune = job.undoes?.flatMap(({ folders }) => folders);
  const packing = undoLog.pack(plans.filter((plan) => !changesNothing(plan)));
  // Its failure is met below, unless the commit fails first.
  packing.catch(() => undefined);
  const commit = writes.length > 0 ? await Commit.stage(writes, { signal, progress, prune }) : undefined;
  const undoes = job.undoes?.map(({ id }) => id) ?? [];
  const write = { agent: files.agent, prompt: context.briefing?.prompt, undoes, folders: commit?.createdFolders ?? [] };
  let record: WriteRecord | undefined;
  let tidying: Promise<void> | undefined;
  const outcomes = await remembering(plans, files, async () => {
    await commit?.apply();
    try {
      // Before any call gets the new files, or it could take this write for the work of its user's hooks.
      if (!job.isUnrecorded) record = await undoLog.add(write, await packing);
    } finally {
      // The thread pool frees the old content while the histories are told.
      tidying = commit?.tidy();
    }
  });
  // The next process to take these locks then knows the change exactly, and need not work it out.
  await files.save();
  await tidying;
  // Each folder is asked for its first file, since a guide is named only once.
  for (const [first] of groupBy(writes, ({ target }) => path.dirname(target.real)).values())
    if (first) reply.note(...context.guides.above(first.target, context.scope));
  return { job, outcomes, record };
}

class InterruptedWrite extends HashlineError {
  constructor() {
    super('IO', 'an interrupted write to these files could not be rolled back yet; see the note');
  }
}

function guard(plans: readonly Plan[]): Promise<Checked[]> {
  const inodes = new Map<string, string>();
  return inTurns(plans, async (plan) => {
    const { before, after } = plan;
    if (before && !changesNothing(plan)) {
      requireWritable(before);
      const inode = `${before.stats.dev} ${before.stats.ino}`;
      if (before.stats.nlink > 1 && isRename(plan) && after && !areSame(before.bytes, after.bytes)) {
        throw new HashlineError('INVALID', `${before.target.name} has hard links; rename it and edit it in two calls`);
      }
      const twin = before.stats.nlink > 1 && after && inodes.get(inode);
      if (twin)
        throw new HashlineError(
          'INVALID',
          `${twin} and ${before.target.name} are hard links to one file; edit it under one name`,
        );
      if (after) inodes.set(inode, before.target.name);
    }
    if (after?.edit && after.bytes.length > SMALL_BYTES) await stepByStep(after.edit.change.unpacking());
    if (after && after.bytes.length > MAX_FILE_BYTES) {
      throw new HashlineError(
        'TOO_LARGE',
        `${after.target.name} would have ${formatSize(after.bytes.length)}; the limit is ${MAX_FILE_BYTES >> 20} MB`,
      );
    }
    return { ...plan, digest: after && (plan.digest ?? (await digestInTurns([kept(after.bytes)]))) };
  });
}

/** New content under a new name is a new file. */
function requireSameInode(plan: Checked): void {
  if (!isRename(plan) || plan.digest === plan.before?.digest) return;
  throw new HashlineError(
    'INVALID',
    `${plan.before?.target.name} must keep its inode; rename it and edit it in two calls`,
  );
}

function writesOf(outcome: Checked): FileWrite[] {
  const { before, after, digest = '' } = outcome;
  if (!after) return before ? [{ target: before.target, before }] : [];
  const written = { target: after.target, after: { bytes: after.bytes, digest } };
  if (!before || !isRename(outcome)) return changesNothing(outcome) ? [] : [{ ...written, before, like: after.like }];
  if (realPath(after.target.real) === before.target.real)
    return [{ ...written, target: before.target, before, respelled: after.target.real }];
  const source = digest === before.digest ? before.target.real : undefined;
  return [
    { ...written, like: before.stats, source },
    { target: before.target, before },
  ];
}
