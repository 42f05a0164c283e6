import { existsSync, lstatSync } from 'node:fs';
import * as z from 'zod';
import { parseRevision, revisionOf } from '../hashline/anchors/anchor.js';
import { HashlineError, quote } from '../hashline/errors.js';
import type { Text } from '../hashline/text/text.js';
import { isNotebook } from '../syntax/languages.js';
import type { Target } from '../workspace/access/scope.js';
import { changeBetween } from '../workspace/aligning.js';
import { declaredCharset } from '../workspace/encoding/declared-charset.js';
import { UTF8 } from '../workspace/encoding/encoding.js';
import { oldTextInTurns } from '../workspace/encoding/file-text.js';
import { attempt, toFailure } from '../workspace/failures.js';
import { type Document, requireText } from '../workspace/files.js';
import { differencesIn } from '../workspace/git/differences.js';
import { Repository } from '../workspace/git/git.js';
import { oldContentOf, smallBlobsOf } from '../workspace/git/old-content.js';
import { pause } from '../workspace/turns.js';
import { missing, openExisting, statExisting } from './call/open.js';
import { type Context, defineTool, type Tool } from './call/tool.js';
import { addGaps } from './read/gaps.js';
import { type ChangedFile, changedFiles } from './read/git-changes.js';
import { notebookBulk } from './read/notebook.js';
import { isAlike } from './read/renames.js';
import { symbolChanges } from './read/symbol-changes.js';
import type { Page } from './reply/page.js';
import { counted, header, lineNumbers } from './reply/phrases.js';
import { type Gap, refine } from './reply/unified-diff.js';
import { NO_TEXT } from './write/plan.js';

const schema = z.strictObject({
  path: z.string().optional(),
  since: z.string().optional().describe('A rev: value of the file, or a git ref; default HEAD'),
  offset: z.number().optional(),
});

type Args = z.infer<typeof schema>;

const FILES_A_PAGE = 100;
/** In a folder, the lines of one file may take so many characters. */
const SHARE_OF_A_FILE = 3000;
const SHORT_FILE = 30;

export const changes: Tool<typeof schema> = defineTool({
  name: 'changes',
  description: 'Show changed symbols and lines, with anchors, for a file or folder. Cheaper than reading again.',
  manual: `Each file gets a header that says \`modified\`, \`added\`, \`deleted\` or \`renamed from\`, with its counts of added and
removed lines, and a row that names the symbols added, removed and changed. Then come its removed lines, marked \`-\`, and
its new ones, with anchors; \`@@\` opens each place. Lines that it shows count as seen.

- With a \`rev:\` value, \`path\` is that file, and git is not needed. The snapshot must still be kept.
- With a git ref, untracked files are included. A deleted and a new file that share over half of their lines are a rename.
- A long line is shown around its first difference. A lean server gives one row for a notebook cell's changed outputs.
- A submodule gives its old and new commit, and its files that differ from the old one.
- The old text of a file is as a checkout would write it. A filter that the repository's configuration names is not run,
  and nothing is fetched for Git LFS; where the old text is then unknown, the row says so. Git's index is not written.
- In a folder, a new file of over ${SHORT_FILE} lines gives only its symbols, and a long change is cut with the call that shows all of it. \`offset\` skips files.`,
  schema,
  writes: false,
  command: { name: 'changes', usage: '[PATH]', words: ['path'] },
  async filesIn(folder, { since = 'HEAD' }, scope, signal) {
    const repository = await Repository.around(folder.real, signal);
    const differences = await differencesIn(repository, await repository.tree(since), folder.real);
    return differences.map(({ real }) => ({ given: real, real, name: scope.nameOf(real) }));
  },
  async run(args, context) {
    const { since = 'HEAD' } = args;
    const target = context.scope.locate(args.path ?? '.', 'read');
    const isHeld = /^[0-9a-f]{10}$/.test(since) && context.files.historyOf(target.real)?.find(since);
    if (since.startsWith('rev:') || isHeld)
      await addSinceRevision(context.reply, target, parseRevision(since), context);
    else await addSinceRef(context.reply, target, since, args, context);
  },
});

async function addSinceRevision(page: Page, target: Target, digits: string, context: Context): Promise<void> {
  if ((await statExisting(target, context)).isDirectory()) {
    throw new HashlineError(
      'INVALID',
      'a rev: value belongs to one file; send that file as path, or a git ref as since',
    );
  }
  const document = requireText(await openExisting(target, context));
  const base = document.history.find(digits);
  if (!base)
    throw new HashlineError(
      'NOT_FOUND',
      `${revisionOf(digits)} of ${target.name} is not kept; use a git ref, or read the file`,
    );
  if (base === document.snapshot) {
    page.insist(`no changes in ${header(document)}`);
    return;
  }
  const isComplete = await addDifference(page, document.history.textOf(base), document, 'modified', context);
  if (isComplete && document.seen.unseenIn(base).isEmpty)
    document.seen.showChanges(document.snapshot, { start: 0, end: document.text.lineCount });
}

async function addSinceRef(page: Page, target: Target, since: string, args: Args, context: Context): Promise<void> {
  const files = await changedFiles(target, since, context);
  if (files.length === 0 && !existsSync(target.real)) throw await missing(target, context.scope);
  const isAlone = files[0]?.target.real === target.real || files[0]?.renamedFrom?.real === target.real;
  if (!isAlone)
    page.insist(`${files.length > 0 ? `${counted(files.length, 'file')} changed` : 'no changes'} since ${since}`);
  const { offset = 0 } = args;
  const blobs = await smallBlobsOf(files.slice(offset, offset + FILES_A_PAGE).flatMap(({ source }) => source ?? []));
  for (const [index, file] of files.slice(offset).entries()) {
    await pause();
    context.signal.throwIfAborted();
    if (index === FILES_A_PAGE || (index > 0 && page.room < 1000)) {
      page.more('changes', { ...args, offset: offset + index });
      return;
    }
    try {
      await addFile(page, file, blobs, isAlone ? undefined : { path: file.target.name, since: args.since }, context);
    } catch (error) {
      page.say(`${file.target.name} differs: ${toFailure(error).message}`);
    }
  }
}

/** `alone` holds the arguments that show this file alone, if it is one of a folder's. */
async function addFile(
  page: Page,
  file: ChangedFile,
  blobs: ReadonlyMap<string, Buffer>,
  alone: object | undefined,
  context: Context,
): Promise<void> {
  const { target, renamedFrom, isDeleted, isFile, commits, source } = file;
  let status = renamedFrom ? `renamed from ${renamedFrom.name}` : isDeleted ? 'deleted' : source ? 'modified' : 'added';
  if (!isFile) {
    const ids = commits?.map((commit) => commit.slice(0, 10)).join(' to ');
    page.insist(`${target.name} ${status} (${commits ? `submodule${ids && `, ${ids}`}` : kindOf(target)})`);
    return;
  }
  const located = isDeleted ? undefined : context.scope.locate(target.real, 'read');
  const opened = located?.real === target.real ? await context.files.open(located) : undefined;
  const document = opened?.document;
  const content = source && (document || isDeleted) ? await oldContentOf(source, opened?.bytes, blobs) : undefined;
  if (content === 'unfetched') {
    page.insist(`${target.name} ${status} (its old text is in Git LFS, and not fetched)`);
    return;
  }
  if (content?.storedBy !== undefined) {
    const filter = `git filter ${quote(content.storedBy)}`;
    const isOff = source?.conversion?.isOff;
    if (isOff && status === 'modified') status = 'may differ';
    if (isOff && !(opened && isAlike(content.bytes, opened.bytes))) {
      page.insist(`${target.name} ${status} (${filter} is not run); use git diff`);
      return;
    }
    context.reply.note(`files under ${filter} are compared with what it stored, so git diff may show less`);
  }
  const decoded =
    content && (await oldTextInTurns(content.bytes, () => oldCharsetOf(content.bytes, target, document, context)));
  const old = decoded?.text;
  if (document && (old || !source)) await addDifference(page, old, document, status, context, alone);
  else if (old && isDeleted) {
    page.insist(`${target.name} deleted -${old.lineCount}`);
    const symbols = await symbolChanges(target, old, undefined);
    if (symbols) page.add(symbols);
  } else page.insist(`${target.name} ${status} (${kindOf(target)})`);
}

/** Of something whose lines cannot be compared. */
function kindOf({ real }: Target): string {
  const stats = attempt(() => lstatSync(real));
  return stats?.isSymbolicLink() ? 'symbolic link' : stats?.isDirectory() ? 'folder' : 'not text';
}

/** For old bytes that are not UTF-8: the file's page, unless it has been converted or deleted since. */
function oldCharsetOf(
  bytes: Buffer,
  { real }: Target,
  now: Document | undefined,
  context: Context,
): string | undefined {
  if (now && !(now.format.charset.startsWith('utf-') && now.text.content.isWellFormed())) return now.format.charset;
  const declared = declaredCharset(real, bytes.toString('latin1', 0, 1024));
  return declared && declared !== UTF8.charset ? declared : context.settings.encoding;
}

/** Returns whether every changed line was shown. */
async function addDifference(
  page: Page,
  old: Text | undefined,
  document: Document,
  status: string,
  { settings }: Context,
  alone?: object,
): Promise<boolean> {
  const [before, { text }] = [old ?? NO_TEXT, document];
  const change = await changeBetween(before, text);
  const gaps = refine(before, text, change.textHunks);
  const count = (side: keyof Gap): number => gaps.reduce((sum, gap) => sum + gap[side].end - gap[side].start, 0);
  const reason =
    change.hunks.length > 0 ? ' (line ends only)' : status === 'modified' ? ' (mode or encoding only)' : '';
  const endings = gaps.length === 0 ? reason : '';
  page.insist(`${header(document)} ${status} +${count('after')} -${count('before')}${endings}`);
  const symbols = gaps.length > 0 ? await symbolChanges(document.target, old, text) : undefined;
  if (symbols) page.add(symbols);
  if (alone && !old && text.lineCount > SHORT_FILE) return false;

  const folds = settings.isLean && isNotebook(document.target.real) ? await notebookBulk(document) : [];
  const { cut, isShown } = addGaps(page.section(alone ? SHARE_OF_A_FILE : Infinity), before, document, gaps, folds);
  if (cut === undefined) return isShown;
  const rest = { start: Math.min(cut, text.lineCount - 1), end: gaps.at(-1)?.after.end ?? 0 };
  if (alone) page.more('changes', alone);
  else page.more('read_file', { file_path: document.target.name, ranges: [lineNumbers(rest)] });
  return false;
}
