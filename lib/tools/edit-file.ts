import * as z from 'zod';
import { attempt } from '../workspace/failures.js';
import { pause } from '../workspace/turns.js';
import { isRecord } from './call/coerce.js';
import { habits } from './call/schema.js';
import { defineTool, type Tool } from './call/tool.js';
import { addWritten } from './reply/write-reply.js';
import { OPS } from './write/call-edit.js';
import { HOW_TO_CONVERT, onlyRestyles } from './write/convert.js';
import { EditPlanner } from './write/edit-planner.js';
import { spelledOut } from './write/short-forms.js';
import { write } from './write/write-path.js';

const edit = z.strictObject({
  file_path: z.string().optional().describe('For several files, with none in the call: holds for the edits after it'),
  anchor: z.string().optional().describe('12:abc or 12:abc-15:xyz'),
  symbol: z.string().optional().describe('Instead of anchor: Class.method, with its comments'),
  text: z
    .string()
    .optional()
    .meta(habits({ aliases: ['new_string'] })),
  old: z
    .string()
    .optional()
    .describe('Replace only this text, not whole lines')
    .meta(habits({ aliases: ['old_string'] })),
  all: z
    .boolean()
    .optional()
    .meta(habits({ aliases: ['replace_all'] })),
  after: z.string().optional(),
  before: z.string().optional(),
  delete: z.string().optional(),
  op: z.enum(OPS).optional(),
  to: z.string().optional().describe('move/copy after this anchor, symbol, start or end'),
  to_file: z.string().optional(),
  from: z
    .string()
    .optional()
    .meta(habits({ isHidden: true })),
  reindent: z.boolean().optional(),
});

const schema = z.strictObject({
  file_path: z.string().optional(),
  edits: z.array(edit).meta(habits({ mayBeInline: true })),
  base_revision: z.string().optional(),
  dry_run: z.boolean().optional(),
  force: z.boolean().optional(),
});

const MANY_EDITS = 500;

export const editFile: Tool<typeof schema> = defineTool({
  name: 'edit_file',
  description: `Edit or create files by anchor, never retyping old text: {"edits":[{"file_path":"a.ts","anchor":"12:abc-14:xyz","text":"  return x;"},{"after":"3:ked","text":"let x;"},{"file_path":"b.ts","delete":"7:omb"}]}
All address the files as they were, and all apply or none. Anchors stay valid after edits. The reply shows the seams and checks syntax, so skip re-reading and git diff.`,
  manual: `| \`op\` | Meaning |
|---|---|
| \`replace\`, the default | The lines at \`anchor\` or \`symbol\` become \`text\`. With \`old\`, only that text inside them is replaced; with \`old\` alone, anywhere in the file. \`old\` must occur once, unless \`all\`. |
| \`insert_before\`, \`insert_after\` | \`text\` goes next to \`anchor\` or \`symbol\`; with neither, at the start or end of the file. |
| \`delete\` | Removes the lines. |
| \`move\`, \`copy\` | The lines go after the anchor or symbol \`to\`, or to \`start\` or \`end\`, in \`to_file\` if given. They take that file's encoding and line ends. With \`to_file\`, \`to\` defaults to \`end\`, and a missing file is created. |
| \`create_file\` | Writes \`text\` as \`write_file\` does. Lines may be moved or copied to its start or end in the same call. |
| \`delete_file\` | Needs a file that was read, or its \`base_revision\`. Lines may be moved out of it in the same call. |
| \`rename_file\` | To \`to_file\`, which must not exist. Anchors follow. Other edits of the call name the file by its old path. |
| \`convert_file\` | Stores the same lines as \`to\` says: \`lf\`, \`crlf\`, \`bom\`, \`no-bom\`, an encoding, or several, such as \`"utf-8 lf"\`. UTF-16 and UTF-32 get a mark, and other encodings none, unless a word says otherwise. If the present code page is in doubt, \`from\` must name it. Anchors stay valid, and the call may edit the file too. |

- Edits may come in any order. Overlaps refuse the call, and inserts at one place keep the order sent. An edit's own
  \`file_path\` makes the call a transaction over several files. An edit without one takes the call's; if the call has none, that
  of the edit before it. A [lean](protocol.md#lean-replies) server refuses an edit with no anchor that could mean either.
- \`after\`, \`before\` and \`delete\` take an anchor, and stand for it and the \`op\`. The first two also take \`start\` and \`end\`.
  The keys of a lone edit may stand at the top level, with no \`edits\`.
- \`base_revision\`, a \`rev:\` value, belongs to the call's \`file_path\` and lets anchors be bare line numbers. \`force\` overrides
  \`SUSPECT\`. \`reindent\` shifts lines to the target's indentation. Blank lines move only inside a range, and a rename updates no imports.
- In whole-line \`text\` a final newline ends the last line: \`"a"\` and \`"a\\n"\` are one line, \`"\\n"\` is a blank line and
  \`""\` is none. No escape is decoded. A file without a final newline stays so; \`old\` can add or remove one.
- If \`old\` has no exact match, but one place matches line for line apart from indentation, trailing blanks, typographic
  quotes and dashes, or one level of escaping, that place is taken, \`text\` is fitted to its indentation, and a note says so.
  If \`old\` nests its lines otherwise than the file, so that the depth of a new line is a guess, the edit is refused.
- Fitting and \`reindent\` leave the inside of triple-quoted, backtick and raw strings and of heredocs alone. Docstrings shift.
- \`symbol\` must be exact. One that shares a line with other code needs \`old\` or an anchor, and one whose range is
  uncertain or was found by indentation needs an anchor. So does an edit by name that would change another definition,
  a replacement that lands in another parent or repeats another definition,
  and a deletion or move that would leave a syntax error. The refusal gives the anchor. In JSON, commas are set to fit.
- After 50 failed edits, the rest are not tried, and the reply says from which on.
- The same insert with the same anchor is written once, as long as its lines stand. \`force\` inserts it again.

The reply is \`ok\`, the path, the new revision and the changed lines, where \`12(3 removed)\` stands for lines that went from
before line 12. \`rebased\` says that an anchor came from an older revision. Fresh anchors follow for each changed place: of up to three
lines, or of the first and last, with a glimpse of their text, and of their neighbours. Around a removal, in a call that moves
or copies, and where the caller has not seen them, the neighbours reach to the next line that is not blank. A row that
starts with \`-\` opens removed text that the caller had not seen. \`syntax check passed\` ends a reply if the changed
code [parses](syntax-check.md), and counts the files if that is not known of all. \`dry_run\` replies \`dry run\` and a diff that \`git apply\` takes, if the files
are UTF-8 and it was not cut.`,
  schema,
  writes: true,
  isMain: true,
  command: {
    name: 'edit',
    usage: '[FILE] < edits.json',
    words: ['file_path'],
    input: 'edits',
    // The input is the array of edits, or an object with all the arguments.
    arrange({ file_path, edits }) {
      const json = typeof edits === 'string' ? edits.replace(/^\ufeff/, '') : undefined;
      const parsed = attempt((): unknown => JSON.parse(json ?? ''));
      return isRecord(parsed) && 'edits' in parsed ? { file_path, ...parsed } : { file_path, edits: json };
    },
  },
  async run(args, context) {
    const call = { ...args, edits: spelledOut(args, context.settings.isLean) };
    // Taking in thousands of edits has been a long turn already. A small call keeps its place in line.
    if (call.edits.length > MANY_EDITS) await pause();
    if (call.edits.some(({ old, text = '' }) => old !== undefined && onlyRestyles(old, text)))
      context.reply.note(HOW_TO_CONVERT);
    const outcomes = await write(() => new EditPlanner(call, context), args, context);
    const movesLines = call.edits.some(({ op }) => op === 'move' || op === 'copy');
    await addWritten(outcomes, args.dry_run, context, movesLines ? 'moved' : 'sent');
  },
});
