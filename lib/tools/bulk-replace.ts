import * as z from 'zod';
import { HashlineError } from '../hashline/errors.js';
import { startsOf } from '../hashline/text/hunk.js';
import { filesSearched } from '../search/folder.js';
import type { Target } from '../workspace/access/scope.js';
import { prepareThread } from '../workspace/threads.js';
import { paced } from './call/pace.js';
import { type Context, defineTool, type Tool } from './call/tool.js';
import { counted, listOf } from './reply/phrases.js';
import { addDryRun, addFileRows, noteRows } from './reply/write-reply.js';
import { HOW_TO_CONVERT, onlyRestyles } from './write/convert.js';
import { changesNothing, type Outcome, type Plan } from './write/plan.js';
import { MAX_TOTAL_BYTES, replaceInAll } from './write/replace-files.js';
import { DEFAULT_MAX_FILES, findFiles, searchesFor } from './write/replace-targets.js';
import { replacerOf, unpacked } from './write/replacing.js';
import { write } from './write/write-path.js';

const schema = z.strictObject({
  replacements: z.array(z.strictObject({ old: z.string(), new: z.string() })),
  path: z.string().optional(),
  glob: z.string().optional(),
  regex: z.boolean().optional().describe('JavaScript syntax, $1 in new'),
  whole_word: z.boolean().optional(),
  dry_run: z.boolean().optional(),
  max_files: z.number().optional(),
});

type Args = z.infer<typeof schema>;

const SAMPLE_CHANGES = 2;

export const bulkReplace: Tool<typeof schema> = defineTool({
  name: 'bulk_replace',
  description:
    'Replace literal text in all matching files, all or nothing. For renames, with whole_word; no search or read needed first.',
  manual: `It takes [the project's files](project-files.md) under \`path\`. All replacements look at the text as it was, so two
names can be swapped; of two matches that overlap, the earlier wins, then the longer. A newline in \`old\` matches CRLF too.

- Without \`regex\`, \`old\` and \`new\` are plain text. With it, \`^\` and \`$\` match at each line, and \`new\` may hold \`$1\`, \`$<name>\`,
  \`$&\` and \`$$\`. \`\\1\`, or a group that does not exist, is written as it is, with a note.
  An expression that takes over 2 seconds on one file is stopped.
- \`whole_word\` skips a match that has a letter, digit or \`_\` next to it. A note names JavaScript, TypeScript and Java files
  where it matched next to \`$\`.
- More matching files than \`max_files\` (default ${DEFAULT_MAX_FILES}), or more than ${MAX_TOTAL_BYTES >> 20} MB of them, is \`TOO_LARGE\`. Files that a rule closes
  are left out, with a note.
- A note names what else was left out and matches, or may: ignored, binary and too large files, other checkouts, links. If \`old\` has letters
  outside ASCII, so does one for the files without a match whose code page is only a guess.
- The reply gives the count for each file and the first changes. \`dry_run\` gives the whole diff.
- Long work sends MCP progress, and a cancelled call writes nothing.`,
  schema,
  writes: true,
  command: {
    name: 'replace',
    usage: 'OLD NEW [PATH]',
    words: ['old', 'new', 'path'],
    arrange: ({ path, ...pair }) => ({ replacements: pair.old === undefined ? undefined : [pair], path }),
  },
  async filesIn(folder, args, scope, signal) {
    const found: Target[][] = [];
    for (const pattern of args.regex ? [undefined] : searchesFor(args))
      found.push(await filesSearched(scope, folder, { glob: args.glob }, pattern, signal));
    return found.flat();
  },
  async run(args, context) {
    const stray = replacerOf(args).strayReferences();
    if (args.replacements.some((one) => onlyRestyles(one.old, one.new, args.regex))) context.reply.note(HOW_TO_CONVERT);
    // It starts while the files are looked for.
    if (args.regex || (args.max_files ?? 0) > DEFAULT_MAX_FILES) prepareThread();
    const targets = await findFiles(args, context);
    if (stray.length > 0)
      context.reply.note(
        `${listOf(stray, 5, ', ')} in new names no group and is written as it is; groups are $1, $<name>`,
      );
    const counts = new Map<string, number>();
    const plan = (): Promise<Plan[]> => planReplacements(targets, args, counts, context);
    await addReplaced(await write(() => ({ targets, plan }), args, context), counts, args.dry_run, context);
  },
});

/** Fills `counts` with the number of replacements for each real path. */
async function planReplacements(
  targets: readonly Target[],
  args: Args,
  counts: Map<string, number>,
  context: Context,
): Promise<Plan[]> {
  const { reply } = context;
  const results = await replaceInAll(targets, args, context);
  const used = new Set(results.flatMap(({ replaced }) => replaced.used));
  const inLongerNames = results.flatMap(({ before, replaced }) => (replaced.touchesDollar ? before.target.name : []));
  const planned = await paced(results, context, ({ before, replaced: { count, result } }) => {
    counts.set(before.target.real, count);
    return result ? [unpacked(before, result)] : [];
  });
  const plans = planned.flat().filter((plan) => !changesNothing(plan));
  if (used.size === 0)
    throw new HashlineError('NOT_FOUND', 'nothing matches outside ignored files; check old with grep_search');
  if (plans.length === 0) reply.note('the matches are replaced by the same text');
  const idle = args.replacements.flatMap((_, index) => (used.has(index) ? [] : `${index + 1}`));
  if (idle.length > 0) reply.note(`replacement ${listOf(idle, 20)} matched nothing`);
  if (inLongerNames.length > 0)
    reply.note(`also matched next to $, which makes another name, in ${listOf(inLongerNames, 10, ', ')}; check those`);
  return plans;
}

async function addReplaced(
  outcomes: readonly Outcome[],
  counts: ReadonlyMap<string, number>,
  dryRun: boolean | undefined,
  context: Context,
): Promise<void> {
  const countOf = ({ after }: Outcome): number => counts.get(after?.target.real ?? '') ?? 0;
  const total = `${counted(
    outcomes.reduce((sum, outcome) => sum + countOf(outcome), 0),
    'replacement',
  )} in ${counted(outcomes.length, 'file')}`;
  // Files with notes come first, so that a cut never hides one.
  const rows = outcomes
    .map((outcome) => [`${outcome.after?.target.name} ${countOf(outcome)}`, ...noteRows(outcome)])
    .sort((a, b) => Number(b.length > 1) - Number(a.length > 1))
    .map((block) => block.join('\n'));
  if (dryRun) return addDryRun(outcomes, [total, ...rows], 1, context);
  if (addFileRows(context.reply, [`ok ${total}`, ...rows]).length <= rows.length) return;
  const firstLine = (text: string): string =>
    text
      .trim()
      .slice(0, 120)
      .split(/[\r\n]/)[0] ?? '';
  const samples = outcomes
    .slice(0, SAMPLE_CHANGES)
    .flatMap(({ after }) => after?.edit?.change.hunks.slice(0, SAMPLE_CHANGES) ?? []);
  for (const [removed = '', inserted = ''] of samples.slice(0, SAMPLE_CHANGES).map(startsOf))
    context.reply.add(`-${firstLine(removed)}\n+${firstLine(inserted)}`);
}
