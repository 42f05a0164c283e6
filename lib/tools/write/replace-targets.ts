/** Finds the files of a `bulk_replace`, and tells what it leaves out. */
import { HashlineError } from '../../hashline/errors.js';
import { type Listed, SearchFolder } from '../../search/folder.js';
import { literalRuns } from '../../search/pattern.js';
import type { Target } from '../../workspace/access/scope.js';
import { attempt } from '../../workspace/failures.js';
import { requireText } from '../../workspace/files.js';
import { comparePaths } from '../../workspace/paths.js';
import { openExisting, statExisting } from '../call/open.js';
import { paced } from '../call/pace.js';
import { withSearchSignal } from '../call/search-signal.js';
import type { Context } from '../call/tool.js';
import { counted, listOf } from '../reply/phrases.js';
import { isForeign, matchesIn, matching } from './replace-files.js';
import type { Rules } from './replacing.js';
import { type Skipped, skippedNotes, whyUnwritable } from './skipped.js';

interface Request extends Rules {
  readonly path?: string | undefined;
  readonly glob?: string | undefined;
  readonly max_files?: number | undefined;
}

/** The files in which there may be a match. */
interface Sorted {
  readonly open: Target[];
  /** By a rule, to writing. */
  readonly closed: Target[];
  readonly unwritable: Skipped[];
}

export const DEFAULT_MAX_FILES = 100;

/** Ripgrep's regexes are another dialect, and could miss a file that ours match; so it looks only for plain text. */
export function searchesFor({ replacements }: Rules): string[][] {
  return literalRuns(replacements.map(({ old }) => old));
}

async function listedByAll(
  rules: Rules,
  search: (pattern: string[]) => Promise<Listed>,
): Promise<Omit<Listed, 'denied'>> {
  const runs = [];
  for (const pattern of searchesFor(rules)) runs.push(await search(pattern));
  const byPath = new Map(runs.flatMap(({ targets }) => targets).map((target) => [target.real, target]));
  return { targets: [...byPath.values()], unreadable: runs[0]?.unreadable ?? 0 };
}

async function sortedFiles(folder: SearchFolder, request: Request, context: Context): Promise<Sorted> {
  const { scope, reply } = context;
  const [{ targets, unreadable }, denied] = await Promise.all([
    request.regex ? folder.allFiles() : listedByAll(request, (pattern) => folder.filesMatchingOrSuspect(pattern)),
    folder.countDenied(),
  ]);
  if (denied > 0) reply.note(`left out ${counted(denied, 'denied file')}`);
  if (unreadable > 0) reply.note(`${counted(unreadable, 'path')} could not be read`);

  const [open, closed, unwritable]: [Target[], Target[], Skipped[]] = [[], [], []];
  await paced(targets, context, (target) => {
    const reason = attempt(() => whyUnwritable(target));
    if (reason) unwritable.push({ target, reason });
    else (scope.allows(target, 'write') ? open : closed).push(target);
  });
  const isBinary = ({ reason }: Skipped): boolean => reason === 'binary';
  if (request.regex || !unwritable.some(isBinary)) return { open, closed, unwritable };
  // Every binary file is a suspect, and few of them hold the text.
  const holders = await listedByAll(request, (pattern) => folder.filesMatching(['--binary', ...pattern]));
  const held = new Set(holders.targets.map(({ real }) => real));
  return { open, closed, unwritable: unwritable.filter((one) => !isBinary(one) || held.has(one.target.real)) };
}

/** The files to lock: all that match, and perhaps some more, but no more than `max_files`. */
export async function findFiles(request: Request, context: Context): Promise<Target[]> {
  const { scope, reply } = context;
  const top = scope.locate(request.path ?? '.', 'read');
  if (!(await statExisting(top, context)).isDirectory()) {
    requireText(await openExisting(top, context));
    const file = [scope.locate(top.given, 'write')];
    return isForeign(request) ? matching(file, request, context) : file;
  }
  const { folder, open, closed, unwritable } = await withSearchSignal(context, async (signal) => {
    const folder = await SearchFolder.open(scope, top, { glob: request.glob }, signal);
    return { folder, ...(await sortedFiles(folder, request, context)) };
  });
  const hasHits = (plain: string, name: string): Promise<boolean> => matchesIn(plain, name, request);
  reply.note(...(await skippedNotes(folder, unwritable, hasHits, context)));

  const most = request.max_files ?? DEFAULT_MAX_FILES;
  const skipped = (await matching(closed, request, context)).map((target) => target.name);
  if (skipped.length > 0) reply.note(`left out, being closed to writing: ${listOf(skipped, 10, ', ')}`);
  const found =
    open.length <= most && !request.regex && !isForeign(request) ? open : await matching(open, request, context);
  if (found.length > most) {
    throw new HashlineError(
      'TOO_LARGE',
      `${found.length} files match, more than max_files (${most}); narrow path or glob, or send max_files:${found.length}`,
    );
  }
  return found.sort((a, b) => comparePaths(a.real, b.real));
}
