import { chmodSync } from 'node:fs';
import * as z from 'zod';
import { HashlineError } from '../hashline/errors.js';
import { RaceError } from '../workspace/commit/file-write.js';
import { succeeds } from '../workspace/failures.js';
import { ownerName } from '../workspace/state/owner.js';
import { inTurns } from '../workspace/turns.js';
import { UNDO_BYTES, UNDO_DEPTH } from '../workspace/undo-log.js';
import { type FileEntry, pathsOf, type WriteRecord } from '../workspace/write-record.js';
import { isNamelessShell } from './call/nameless.js';
import { type Context, defineTool, type Tool } from './call/tool.js';
import { localTime } from './reply/phrases.js';
import { type Fault, faultsOf, Refusal } from './reply/refusal.js';
import { addWritten } from './reply/write-reply.js';
import { Rewind } from './write/rewind.js';
import { type UndoRequest, writesToUndo } from './write/undo-choice.js';
import { type WriteJob, write } from './write/write-path.js';

const schema = z.strictObject({
  file_path: z.string().optional(),
  id: z.string().optional().describe('Of a write or a prompt, from hashline log'),
  dry_run: z.boolean().optional(),
});

export const undo: Tool<typeof schema> = defineTool({
  name: 'undo',
  description: 'Revert your last write call whole, or the last that touched file_path. Repeat to go further back.',
  manual: `Deleted files come back with their modes, renamed ones get their names back, and created files and folders go. Later
changes elsewhere in a file stay. A later change in the same lines, or to a file that the call created, is a \`CONFLICT\`,
and nothing is reverted. A deleted hard link comes back as a file of its own.

Writes are kept in [the store](store.md), which says whose write a bare \`undo\` takes. With \`id\`, all writes of a prompt go in
one transaction, and an undo can itself be undone. A file that has changed since also needs its snapshot to be kept.
Without the store, a process keeps its last ${UNDO_DEPTH} writes, within ${UNDO_BYTES >> 20} MB.`,
  schema,
  writes: true,
  command: { name: 'undo', usage: '[ID]', words: ['id'] },
  touchesUnnamed: true,
  async run(args, context) {
    const choice: Choice = { records: await writesToUndo(args, context), modes: [] };
    const outcomes = await write(() => prepare(args, choice, context), args, context);
    for (const { file, mode } of args.dry_run ? [] : choice.modes)
      if (!succeeds(() => chmodSync(file, mode)))
        context.reply.note(`${context.scope.nameOf(file)} did not get its mode back`);
    if (outcomes.length > 0) await addWritten(outcomes, args.dry_run, context, 'before');
    else context.reply.insist(`${args.dry_run ? 'dry run' : 'ok'} that write was already reverted`);
  },
});

/** The writes to take back. They are chosen before their files can be locked, so an attempt may have to choose again. */
interface Choice {
  records: readonly WriteRecord[];
  /** Of the latest plan. */
  modes: Rewind['modes'];
}

const idsOf = (records: readonly WriteRecord[]): string => records.map(({ id }) => id).join();

/** Only what was written since can change a choice, so no more is read. */
async function isStillMeant(records: readonly WriteRecord[], request: UndoRequest, context: Context): Promise<boolean> {
  return idsOf(await writesToUndo(request, context, records.at(-1)?.time).catch(() => [])) === idsOf(records);
}

async function prepare(request: UndoRequest, choice: Choice, context: Context): Promise<WriteJob> {
  const { records } = choice;
  const paths = [...new Set(records.flatMap(pathsOf))];
  const targets = new Map(await inTurns(paths, (file) => [file, context.scope.locate(file, 'write')] as const));
  return {
    undoes: records,
    targets: [...targets.values()],
    async plan() {
      if (!(await isStillMeant(records, request, context))) {
        choice.records = await writesToUndo(request, context);
        throw new RaceError('the list of writes');
      }
      const [record] = records;
      if (record && request.id === undefined) context.reply.note(...whoseWrite(record, context));
      const rewind = new Rewind(context, targets);
      await takeBack(records, rewind, context);
      choice.modes = rewind.modes;
      // What comes back may be text that the caller removed without reading it.
      return (await rewind.plans()).map((plan) => ({ ...plan, known: [] }));
    },
  };
}

function whoseWrite({ id, agent, owner, time }: WriteRecord, context: Context): string[] {
  const isAnothers = agent !== context.files.agent && !isNamelessShell(context);
  return [
    ...(isAnothers ? ["that write was another agent's"] : []),
    ...(owner === ownerName() ? [] : [`that was write ${id}, of ${localTime(time)}`]),
  ];
}

/** The files that the writes only edited, and that are as before the first of them, as after a `git checkout`. */
async function alreadyBack(records: readonly WriteRecord[], rewind: Rewind): Promise<Set<string>> {
  const files = records.flatMap((record) => record.files);
  const isEdit = ({ before, after }: FileEntry): boolean => before?.path === after?.path;
  const earliest = new Map(files.flatMap(({ before }) => (before ? [[before.path, before.digest] as const] : [])));
  for (const { before, after } of files.filter((file) => !isEdit(file)))
    for (const side of [before, after]) earliest.delete(side?.path ?? '');
  return new Set(
    (await inTurns([...earliest], async ([file, digest]) => ((await rewind.has(file, digest)) ? file : []))).flat(),
  );
}

async function takeBack(records: readonly WriteRecord[], rewind: Rewind, context: Context): Promise<void> {
  const settled = await alreadyBack(records, rewind);
  await inTurns(records, async (record) => {
    const contents = record.contents();
    if (!contents)
      throw new HashlineError('NOT_FOUND', `the store no longer has the text of write ${record.id}; use git`);
    const faults: Fault[] = [];
    await inTurns(record.files, async (file, index) => {
      if (settled.has(file.before?.path ?? '')) return;
      try {
        await rewind.takeBack(file, contents[index] ?? { change: undefined, bytes: undefined });
      } catch (error) {
        faults.push(...faultsOf(error, context.scope.nameOf((file.after ?? file.before)?.path ?? '')));
      }
    });
    if (faults.length === 0) return;
    if (context.settings.store)
      context.reply.note(`${record.id} cannot be taken back; hashline log has the ids of other writes`);
    throw new Refusal(faults);
  });
}
