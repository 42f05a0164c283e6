import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Text } from '../../lib/hashline/text/text.ts';
import { staysWithinLines } from '../../lib/search/within-lines.ts';
import { replaceJob, unpacked } from '../../lib/tools/write/replacing.ts';
import { kept } from '../../lib/workspace/patched.ts';
import { comparePaths } from '../../lib/workspace/paths.ts';
import { runs } from '../support/runs.js';

const joined = (pieces, limits) => fc.array(fc.constantFrom(...pieces), limits).map((parts) => parts.join(''));

test('a rename on bytes gives the very bytes and change that one on the whole text gives', async () => {
  const words = ['a', 'ab', 'é', '𝒜', ' ', '$'];
  const short = { minLength: 1, maxLength: 2 };
  const replacement = fc.record({ old: joined(words, short), new: joined(['a', 'b', ' '], short) });
  const property = fc.asyncProperty(
    joined([...words, '\n', '\n', '\r\n', '\r'], { minLength: 1, maxLength: 40, size: 'max' }),
    fc.array(replacement, { minLength: 1, maxLength: 3 }),
    fc.boolean(),
    async (content, replacements, whole_word) => {
      const target = { given: '/a.js', real: '/a.js', name: 'a.js' };
      const format = { charset: 'utf-8', bom: false };
      const sources = [{ target, bytes: Buffer.from(content), format, lineCount: new Text(content).lineCount }];
      const run = async (all) => {
        const [{ result, ...found }] = await replaceJob.run({ rules: { replacements: all, whole_word }, sources });
        if (!result) return found;
        const { after, digest } = unpacked(sources[0], structuredClone(result));
        return { ...found, digest, bytes: kept(after.bytes), change: after.edit.change };
      };
      const general = [...replacements, { old: 'absent', new: '\n' }];
      expect([staysWithinLines(replacements), staysWithinLines(general)]).toEqual([true, false]);
      const [onBytes, onText] = [await run(replacements), await run(general)];
      // Beside a lone CR, the other way aligns the lines by their content, and may keep fewer.
      const compared = (replaced) => (/\r(?!\n)/.test(content) ? replaced.bytes : replaced);
      expect(compared(onBytes)).toEqual(compared(onText));
      const { change, bytes } = onBytes;
      if (bytes) expect(change.apply(new Text(content)).content).toBe(bytes.toString());
    },
  );
  await fc.assert(property, { numRuns: runs(10_000) });
});

test('paths sort by their bytes, folder by folder', () => {
  const name = joined(['a', '-', '.', '/', 'é', '\uff01', '𝒜', '𝒞'], { maxLength: 4 });
  const key = (file) => Buffer.from(file.replaceAll('/', '\0'));
  const native = (file) => file.replaceAll('/', process.platform === 'win32' ? '\\' : '/');
  const isAsBytes = (a, b) => Math.sign(comparePaths(native(a), native(b))) === Buffer.compare(key(a), key(b));
  fc.assert(fc.property(name, name, isAsBytes), { numRuns: runs(10_000) });
});
