import { expect, test } from 'vitest';
import { Change } from '../../lib/hashline/text/change.ts';
import { ONE_STRING, Rope, STRAND } from '../../lib/hashline/text/rope.ts';
import { Text } from '../../lib/hashline/text/text.ts';

const textOf = (content) => new Text(new Rope([...new Rope([content]).pieces()]));
const lines = (length, line) => line.repeat(Math.ceil(length / line.length));
const sameLines = (text) => [{ before: 0, after: 0, length: text.lineCount }];
const everyOther = ({ lineCount }) =>
  Array.from({ length: lineCount / 2 }, (_, index) => ({ before: 2 * index, after: 2 * index, length: 1 }));
const none = () => [];

const CASES = [2 * STRAND, ONE_STRING + STRAND].flatMap((size) => {
  const old = lines(size, `a 𝒜 \udc80 "${'.'.repeat(90)}"\n`);
  return [
    ['other endings', size, old, old.replaceAll('\n', '\r\n'), sameLines],
    ['some other endings', size, old, old.replace('\n', '\r\n'), sameLines],
    ['other text', size, old, old.replaceAll('a ', 'b '), none],
    ['one other word', size, old, `${old.slice(0, STRAND)}b${old.slice(STRAND)}`, none],
    ['a removal', size, old, 'a\n', none],
  ];
});

test.each([...CASES, ['many places', 40_000, 'a\nb\n'.repeat(10_000), 'a\nc\n'.repeat(10_000), everyOther]])(
  'a change to %s in %d characters leads there and back, also once it has been packed',
  (_, __, old, now, runsOf) => {
    const [before, after] = [textOf(old), textOf(now)];
    const change = Change.between(before, after, runsOf(before));
    const forth = Change.unpack(change.pack());
    const back = Change.unpack(change.invert().pack());
    expect(forth.runs).toEqual(change.runs);
    expect(JSON.stringify(forth.hunks) === JSON.stringify(change.hunks)).toBe(true);
    expect([forth.apply(before).content === now, back.apply(after).content === old]).toEqual([true, true]);
  },
);
