import * as z from 'zod';
import { quote } from '../hashline/errors.js';
import { filesSearched, SearchFolder, type Selection } from '../search/folder.js';
import { type FileMatches, Grep, type Matches, type Mode } from '../search/grep.js';
import { type Pattern, patternArgs } from '../search/pattern.js';
import { isLarge } from '../workspace/disk.js';
import { toFailure } from '../workspace/failures.js';
import { requireText } from '../workspace/files.js';
import { pause } from '../workspace/turns.js';
import { openExisting, statExisting } from './call/open.js';
import { habits } from './call/schema.js';
import { withSearchSignal } from './call/search-signal.js';
import { type Context, defineTool, type Tool } from './call/tool.js';
import { addMatches, type Found } from './read/matches.js';
import { hasMinorName, MATCHES_OF_MINOR } from './read/minor-files.js';
import { doubtNotes } from './reply/doubts.js';
import type { Page } from './reply/page.js';
import { counted } from './reply/phrases.js';

const schema = z.strictObject({
  pattern: z.string(),
  path: z.string().optional(),
  glob: z.string().optional(),
  type: z.string().optional(),
  output_mode: z
    .enum(['content', 'files', 'count'])
    .optional()
    .meta(habits({ synonyms: { files_with_matches: 'files' } })),
  literal: z.boolean().optional(),
  case_insensitive: z
    .boolean()
    .optional()
    .meta(habits({ aliases: ['-i'] })),
  multiline: z.boolean().optional().describe('. crosses lines'),
  context: z
    .number()
    .optional()
    .meta(habits({ aliases: ['-C'] })),
  after: z
    .number()
    .optional()
    .meta(habits({ aliases: ['-A'] })),
  before: z
    .number()
    .optional()
    .meta(habits({ aliases: ['-B'], isHidden: true })),
  limit: z
    .number()
    .optional()
    .meta(habits({ aliases: ['head_limit'] })),
  offset: z.number().optional(),
  include_ignored: z.boolean().optional(),
  full: z
    .boolean()
    .optional()
    .meta(habits({ isHidden: true })),
  // Lines always have their numbers.
  '-n': z
    .boolean()
    .optional()
    .meta(habits({ isHidden: true })),
});

type Args = z.infer<typeof schema>;

const DEFAULT_LIMIT = 100;
/** More rows than this fit in no reply. */
const MAX_LIMIT = 20_000;

export const grepSearch: Tool<typeof schema> = defineTool({
  name: 'grep_search',
  description: 'Search with ripgrep. Matches come with anchors, ready to edit.',
  manual: `Results come in path order. \`content\`, the default, gives anchored lines under a header for each file; with
\`context\`, or lines only \`after\` or \`before\`, a match starts with \`>\`. \`files\` gives paths, and \`count\` the matching lines of each file. \`limit\`
(default 100) and \`offset\` (results to skip) count matching lines in \`content\` mode, and else files.

- Up to 10 matches, in files of up to 100,000 characters together, get a row \`in Class.method 10:abc-20:xyz\` that names the
  enclosing symbol and gives its range anchor.
- Of a line over 2,000 characters it shows the part around the first match; with up to 10 matching lines, around the first five.
- A [lean](protocol.md#lean-replies) server shows the definition of a name whole, and less of changelogs and generated files.
  \`full\` turns that off.
- The pattern is a Rust regex, or PCRE2 if it has look-around or back-references. \`$\` and \`\\n\` match at CRLF too.
  \`multiline\` lets \`.\` and \`\\s\` cross lines.
- \`glob\` may list several with commas; \`!\` excludes. It takes a name as it looks, odd spaces and all. It never brings ignored files back: \`include_ignored\` does.
- It searches [the project's files](project-files.md), dotfiles too, but no binary files or symbolic links inside the folder.
- Every line shown comes from the snapshot that its anchor names. A file that changed during the search is searched again.
- Legacy code pages, UTF-16 without a mark, CR line ends and stray NULs take a second pass to find such files. In a folder
  where that takes over 40 ms, its list is reused for 30 seconds by patterns that name only ASCII. In a file that has become one
  meanwhile, they miss every match if it has NULs (UTF-16 with a mark excepted) and those that take in a letter of a code page,
  and count CR lines as one. A search whose \`path\` is the file misses none.
- If the pattern has letters outside ASCII, a note names the files without a match whose code page is only a guess.
- A file over 64 MB is streamed, and its lines come without hashes. There, a match of over 64 KB may be missed.
- A search is stopped after 30 seconds (\`--search-timeout\`).`,
  schema,
  writes: false,
  isMain: true,
  command: { name: 'grep', usage: 'PATTERN [PATH]', words: ['pattern', 'path'] },
  filesIn: (folder, args, scope, signal) =>
    filesSearched(scope, folder, selectionOf(args), patternArgs(patternOf(args)), signal),
  run: (args, context) => withSearchSignal(context, (signal) => search(args, context, signal)),
});

function patternOf({ pattern, literal, multiline, case_insensitive }: Args): Pattern {
  return { pattern, literal, multiline, caseInsensitive: case_insensitive };
}

function selectionOf({ glob, type, include_ignored }: Args): Selection {
  return { glob, type, includeIgnored: include_ignored };
}

async function search(args: Args, context: Context, signal: AbortSignal): Promise<void> {
  const { output_mode: mode = 'content', offset = 0 } = args;
  const limit = Math.min(args.limit ?? DEFAULT_LIMIT, MAX_LIMIT);
  const target = context.scope.locate(args.path ?? '.', 'read');
  const grep = new Grep(patternOf(args), mode, offset + limit, signal, context.settings.encoding);
  const folder = (await statExisting(target, context)).isDirectory()
    ? await SearchFolder.open(context.scope, target, selectionOf(args), signal)
    : undefined;
  const inFile = async (): Promise<Matches> => {
    const document = isLarge(target.real) ? undefined : requireText(await openExisting(target, context));
    if (document) grep.checkPage(target, document);
    const files = document ? await grep.inTexts([document]) : [await grep.inLargeFile(target)];
    return { files: files.filter((file) => file.count > 0), complete: true, unreadable: 0 };
  };
  const [matches, denied = 0] = await Promise.all([
    folder ? grep.inFolder(folder, context.files) : inFile(),
    folder?.countDenied(),
  ]);

  const { reply } = context;
  if (denied > 0) reply.note(`left out ${counted(denied, 'denied file')}`);
  if (matches.unreadable > 0) reply.note(`${counted(matches.unreadable, 'path')} could not be read`);
  reply.note(
    ...doubtNotes(
      grep.inDoubt,
      matches.files.map((file) => file.target),
    ),
  );
  const total = matches.files.reduce((sum, file) => sum + (mode === 'content' ? file.lines.length : 1), 0);
  let shown = 0;
  if (total === 0) {
    reply.status = 'negative';
    reply.say(await nothingFound(args, folder));
  } else if (offset >= total) reply.insist(`no results past offset ${offset}; there are ${total}`);
  else if (mode === 'content') {
    const { pattern, context: around = 0, before = around, after = around, full } = args;
    const view = { pattern, before, after, isLean: context.settings.isLean && !full };
    const found = await pageOf(matches.files, { offset, limit, isLean: view.isLean }, grep, context);
    shown = await addMatches(found, view, context);
  } else shown = addFiles(reply, matches, mode, offset, limit);
  if (shown > 0 && (offset + shown < total || !matches.complete))
    reply.more('grep_search', { ...args, offset: offset + shown });
}

async function nothingFound(
  { include_ignored, glob, type, literal, pattern }: Args,
  folder: SearchFolder | undefined,
): Promise<string> {
  const filters = [glob && `glob ${quote(glob)}`, type && `type ${quote(type)}`].filter(Boolean).join(' and ');
  const selected = filters ? (await folder?.allFiles())?.targets.length : undefined;
  const hasCheckouts = folder?.survey?.omissions.some(({ reason }) => reason === 'checkout');
  const skipped = include_ignored
    ? 'binary files'
    : `binary and ignored files${hasCheckouts ? ', and other checkouts' : ''} (include_ignored:true searches the ignored)`;
  return [
    'no matches',
    selected !== undefined && `${selected === 0 ? 'no file' : counted(selected, 'file')} in ${filters}`,
    folder && `skipped ${skipped}`,
    !literal &&
      selected !== 0 &&
      /\w[([].*[)\]]|\$\w/.test(pattern) &&
      'the pattern was a regex (literal:true searches for the text itself)',
  ]
    .filter(Boolean)
    .join('; ');
}

/** Opens the files of one page, and takes each one's matches from that snapshot. */
async function pageOf(
  files: readonly FileMatches[],
  { offset, limit, isLean }: { offset: number; limit: number; isLean: boolean },
  grep: Grep,
  context: Context,
): Promise<Found[]> {
  const found: Found[] = [];
  let [skip, room] = [offset, limit];
  const lastCode = isLean ? files.findLastIndex(({ target }) => !hasMinorName(target)) : -1;
  for (const [index, file] of files.entries()) {
    // A changelog will be trimmed, so it must not keep the code after it off the page.
    const isTrimmed = index < lastCode && hasMinorName(file.target) && room > MATCHES_OF_MINOR;
    const counts = Math.min(isTrimmed ? Infinity : room, file.lines.length - skip);
    if (counts > 0) {
      await pause();
      try {
        // Located anew: the path may have been swapped for a link since ripgrep passed it.
        const target = context.scope.locate(file.target.given, 'read');
        const document = isLarge(target.real) ? undefined : requireText(await openExisting(target, context));
        const lines = (document ? await grep.confirm(file, document) : file.lines).slice(skip, skip + counts);
        found.push(document ? { counts, document, lines } : { counts, large: target, lines });
      } catch (error) {
        context.signal.throwIfAborted();
        found.push({ counts, problem: `${file.target.name} matches, but ${toFailure(error).message}` });
      }
      room -= isTrimmed ? Math.min(counts, MATCHES_OF_MINOR) : counts;
    }
    skip = Math.max(0, skip - file.lines.length);
  }
  return found;
}

function addFiles(page: Page, { files, complete }: Matches, mode: Mode, offset: number, limit: number): number {
  const lines = files.reduce((sum, file) => sum + file.count, 0);
  if (mode === 'count' && complete && files.length > 1)
    page.insist(`${counted(lines, 'line')} in ${counted(files.length, 'file')}`);
  const rows = files
    .slice(offset, offset + limit)
    .map(({ target, count }) => (mode === 'count' ? `${target.name}:${count}` : target.name));
  const cut = rows.findIndex((row) => !page.add(row));
  return cut < 0 ? rows.length : cut;
}
