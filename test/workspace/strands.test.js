import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decodeAs } from '../../lib/workspace/encoding/encoding.ts';
import { decodeStrands, encodeInTurns } from '../../lib/workspace/encoding/strands.ts';

test.each([
  ['gbk', '完成 @\r\n'],
  ['big5', '儲存 \r\r\n'],
  ['shift_jis', '表示ｱ\r\n'],
  ['windows-1252', 'déjà\r\n'],
  ['utf-8', 'é𝒜完\r\n'],
  ['utf-16le', '𝒜\r\n'],
  ['utf-16be', '𝒜é\r\n'],
  ['utf-32be', '𝒜\r\n'],
])(
  'long %s reads in strands as it does whole, wherever the cuts fall, and gives its bytes back',
  async (charset, line) => {
    const bom = charset.startsWith('utf-');
    const stray = Buffer.from(/^utf-[13]/.test(charset) ? [] : [0x81]);
    for (let shift = 0; shift < 12; shift++) {
      const text = 'x'.repeat(shift) + line.repeat(20_000);
      const bytes = Buffer.concat([iconv.encode(text, charset, { addBOM: bom }), stray]);
      const rope = await decodeStrands(bytes, { charset, bom });
      expect(rope.slice(0, rope.length) === decodeAs(bytes, { charset, bom })).toBe(true);
      expect((await encodeInTurns(rope, { charset, bom })).equals(bytes)).toBe(true);
    }
  },
);
