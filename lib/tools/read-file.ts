import * as z from 'zod';
import { HashlineError } from '../hashline/errors.js';
import { MAX_FILE_BYTES, readToSniff } from '../workspace/disk.js';
import { sniff } from '../workspace/encoding/encoding.js';
import { eachPath } from './call/each-path.js';
import { locateToRead, openExisting, statExisting } from './call/open.js';
import { withLargeFile } from './call/open-large.js';
import { habits } from './call/schema.js';
import { defineTool, type Tool } from './call/tool.js';
import { addBinary, describeHuge, mislabelNotes } from './read/binary.js';
import { addLargeText } from './read/large-text.js';
import { addTree } from './read/listing.js';
import { expandGlob, splitSelector } from './read/patterns.js';
import { addText } from './read/text.js';

const schema = z.strictObject({
  file_path: z.string().optional(),
  file_paths: z.array(z.string()).optional(),
  offset: z
    .number()
    .optional()
    .meta(habits({ isSigned: true })),
  limit: z.number().optional(),
  ranges: z.array(z.string()).optional(),
  symbol: z.string().optional(),
  plain: z.boolean().optional().describe('No hashes'),
  // Advertised, it is sent with every read just in case. A reply that leaves something out names it.
  full: z
    .boolean()
    .optional()
    .meta(habits({ isHidden: true })),
  glob: z.string().optional().describe('Lists a folder'),
  depth: z.number().optional(),
});

export const readFile: Tool<typeof schema> = defineTool({
  name: 'read_file',
  description:
    'Read files, folders or images. Lines come as LINE:HASH<tab>text. Get all the parts you need in one call: {"file_paths":["a.py:1-20,80-95","b.ts#Class.method,other","CHANGE*:1-12"]}',
  manual: `The header gives the path, the revision, the lines shown and, in brackets, any encoding or line end other than
UTF-8 and LF. A read that is cut by \`limit\` or by the output budget ends in \`more:\` and the call that goes on.

- A path may end in a selector: line ranges after \`:\`, or symbols after \`#\`, with commas between them. It prevails over
  \`ranges\` (such as \`["10-25","90-"]\`), \`symbol\`, and \`offset\` (from 1) with \`limit\`, which hold for all other paths.
  It shows up to 4 symbols of one name. A name that is not found gets a note, if another part was.
- A path with \`*\`, \`?\` or \`{a,b}\` is a glob, for up to 50 of the project's files. A file of that very name always wins.
- A [lean](protocol.md#lean-replies) server folds large files, and leaves out lines just shown. \`full\` turns that off.
- \`symbol\` also finds a name in another case, or by a part of it. Several matches are \`AMBIGUOUS\` and are listed.
- \`plain\` shows bare line numbers. Edit such lines by number, with the header's revision as \`base_revision\`.
- A negative \`offset\` counts from the end: -3 gives the last three lines.
- A line over 2,000 characters is clipped, and a \`more:\` row of its own gives the rest: the range \`7-9@2001\` is what lines
  7 to 9 hold from character 2,001 on. \`grep_search\` shows the part around a match, and \`old\` edits it.
- A file over 64 MB is streamed. It cannot be edited, so it has no revision, hashes or symbols. Its header gives the number
  of lines once a read has reached the end.
- A folder gives a tree with sizes, 2 levels deep and 300 entries long unless \`depth\` and \`limit\` say otherwise. With
  \`glob\` it lists the matching files at any depth. It shows [the project's files](project-files.md), and empty folders.
- A whole PNG, JPEG, GIF or WebP of up to 3.75 MB and 8,000 pixels a side comes as an image, whatever its name; of an
  animated GIF, the first frame. A reply holds up to 10 images and 7 MB. Any other binary file gives its type and size.
- A notebook's cells are the symbols \`cell 1\`, \`cell 2\` and so on. A lean server folds their outputs
  and, in a large one, the JSON around their source. One that is stored on a single line comes in pieces of that line, each with its column.
- A missing path finds the one file whose name looks the same, such as one with U+202F for a space.
- Of several files, one that fails gets a row with its error. The call fails only if all do.`,
  schema,
  writes: false,
  isMain: true,
  command: { name: 'read', usage: 'PATH...', words: ['file_paths'] },
  filesMeant: async (path, scope) =>
    (await expandGlob(path, scope)).map((one) => locateToRead(splitSelector(one, scope).path, scope)),
  async run(args, context) {
    const selectors = [args.symbol, args.ranges, args.offset ?? args.limit].filter((one) => one !== undefined);
    if (selectors.length > 1)
      throw new HashlineError('INVALID', 'send only one of symbol, ranges, or offset and limit');
    const { reply } = context;
    const add = async (given: string): Promise<object | undefined> => {
      const { path, selector } = splitSelector(given, context.scope);
      const target = locateToRead(path, context.scope, (sentence) => reply.note(sentence));
      const stats = await statExisting(target, context);
      if (stats.isDirectory()) {
        if ((args.offset ?? 0) < 0)
          throw new HashlineError('INVALID', 'a negative offset is for files; send 1 or more');
        const offset = await addTree(reply, context, target, args);
        return offset === undefined ? undefined : { glob: args.glob, depth: args.depth, offset, limit: args.limit };
      }
      const request = { ...args, selector };
      const goOn = (calls: readonly object[]): undefined => {
        for (const call of calls)
          reply.more('read_file', { file_path: path, ...call, plain: args.plain, full: args.full });
      };
      const addGuides = (): void => {
        for (const notice of context.guides.above(target, context.scope)) reply.add(`note: ${notice}`);
      };
      const head = stats.size > MAX_FILE_BYTES ? readToSniff(target.real, target.name) : undefined;
      if (head && sniff(head) === 'binary') reply.insist(describeHuge(target.name, head, stats.size));
      else if (head) {
        addGuides();
        return goOn(await withLargeFile(target, context, (file) => addLargeText(file, request, reply)));
      } else {
        const file = await openExisting(target, context);
        addGuides();
        if (file.document) {
          reply.note(...mislabelNotes(file.document));
          return goOn(await addText(file.document, request, context));
        }
        await addBinary(file, args.full, context);
      }
      return undefined;
    };
    await eachPath('read_file', args, reply, add, (path) =>
      expandGlob(path, context.scope, (sentence) => reply.note(sentence)),
    );
  },
});
