import * as z from 'zod';
import { defineTool, type Tool } from './call/tool.js';
import { addWritten } from './reply/write-reply.js';
import { HOW_TO_CONVERT } from './write/convert.js';
import { changesNothing, planWholeFile } from './write/plan.js';
import { type WriteJob, write } from './write/write-path.js';

const schema = z.strictObject({
  file_path: z.string(),
  content: z.string(),
  base_revision: z.string().optional(),
  dry_run: z.boolean().optional(),
  force: z.boolean().optional(),
});

export const writeFile: Tool<typeof schema> = defineTool({
  name: 'write_file',
  description: 'Create a file, or overwrite one you have read. To change a part, use edit_file.',
  manual: `Missing folders are created. A file that has content is overwritten only if \`read_file\` has shown it and it holds
no unseen change from outside, or if \`base_revision\` is its revision; \`force\` does not lift that rule. After a partial read,
dropping lines that were never shown takes \`base_revision\` or \`force\`. The file keeps its encoding, byte-order mark and
line ends, and lines that stay keep their anchors; \`convert_file\` in \`edit_file\` changes them. A new or empty file gets those
that \`.gitattributes\` and \`.editorconfig\` declare, but text with a CR keeps its line ends. The reply is that of \`edit_file\`, but without anchors if more than three
places changed.`,
  schema,
  writes: true,
  command: { name: 'write', usage: 'FILE < content', words: ['file_path'], input: 'content' },
  async run(args, context) {
    const { file_path, content, base_revision: baseRevision, force } = args;
    const prepare = (): WriteJob => {
      const target = context.scope.locate(file_path, 'write');
      return {
        targets: [target],
        plan: async () => [await planWholeFile(target, { content, baseRevision, force }, context)],
      };
    };
    const outcomes = await write(prepare, args, context);
    const kept = outcomes.find(changesNothing)?.before?.document;
    if (kept && (kept.format.bom ? `\ufeff${kept.text.content}` : kept.text.content) !== content)
      context.reply.note(HOW_TO_CONVERT);
    await addWritten(outcomes, args.dry_run, context);
  },
});
