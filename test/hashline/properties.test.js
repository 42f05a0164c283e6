import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyEdits, Change, HashlineError, parseAnchor, Text, tagText } from '../../dist/index.mjs';
import { chooseFormat, decode, encode } from '../../lib/workspace/encoding/encoding.js';
import { project, raw, replace } from '../support/project.js';
import { runs, slowTest } from '../support/runs.js';

const options = (full) => ({ seed: 1, numRuns: runs(full) });
const piece = fc.constantFrom('a', 'b', '}', ' ', '\t', '\n', '\n', '\r\n', '\r', 'é', '𝒳');
const text = fc.string({ unit: piece, maxLength: 40, size: 'max' });

test('any bytes that open as text encode to the same bytes', () => {
  const mark = fc.constantFrom([], [], [0xef, 0xbb, 0xbf], [0xff, 0xfe], [0xfe, 0xff], [0xff, 0xfe, 0, 0]);
  const page = fc.constantFrom(
    undefined,
    'utf-8',
    'shift_jis',
    'gbk',
    'gb18030',
    'big5',
    'euc-kr',
    'euc-jp',
    'koi8-r',
    'windows-1250',
  );
  const body = fc.array(fc.oneof(fc.integer({ min: 1, max: 255 }), fc.constantFrom(10, 65, 0xc3, 0xa9)), {
    maxLength: 60,
  });
  let opened = 0;
  const property = fc.property(mark, body, page, (head, rest, charset) => {
    const bytes = Buffer.from([...head, ...rest]);
    const decoded = decode(bytes, () => chooseFormat(bytes, charset));
    if (!decoded) return;
    opened++;
    expect(encode(decoded.content, decoded.format)).toEqual(bytes);
  });
  fc.assert(property, options(10_000));
  expect(opened).toBeGreaterThan(runs(5000));
});

slowTest('through the server, any bytes come back unchanged outside the edit', async () => {
  const p = await project({});
  const bytes = fc.array(fc.oneof(fc.integer({ min: 1, max: 255 }), fc.constantFrom(10, 13, 0xc3, 0xa9)), {
    maxLength: 80,
  });
  const property = fc.asyncProperty(bytes, bytes, async (above, below) => {
    const around = (line) => Buffer.concat([raw('x'), Buffer.from(above), raw(`\n${line}\n`), Buffer.from(below)]);
    p.put('a', around('target'));
    const line = 2 + above.filter((byte) => byte === 10).length;
    await p.edit('a', replace((await p.read('a'))[line], 'one\ntwo'));
    expect(p.bytes('a')).toEqual(around('one\ntwo'));
  });
  await fc.assert(property, options(300));
});

function expectInvertible(change, before, after) {
  expect(change.apply(new Text(before)).content).toBe(after);
  expect(change.invert().apply(new Text(after)).content).toBe(before);
  const [old, now] = [new Text(before), new Text(after)];
  for (let line = 0; line < old.lineCount; line++) {
    const mapped = change.map({ start: line, end: line + 1 });
    if (mapped) expect(now.line(mapped.start)).toBe(old.line(line));
  }
}

test('a change between any two texts applies, inverts and maps only equal lines', () => {
  const property = fc.property(text, text, (a, b) => expectInvertible(Change.between(new Text(a), new Text(b)), a, b));
  fc.assert(property, options(5000));
});

test('the change of any edits applies, inverts and maps only equal lines', () => {
  const edit = fc.record({
    op: fc.constantFrom('replace', 'insert_before', 'insert_after', 'delete', 'move', 'copy'),
    at: fc.nat(),
    to: fc.nat(),
    text,
  });
  let applied = 0;
  const property = fc.property(text, fc.array(edit, { minLength: 1, maxLength: 3 }), (before, sent) => {
    const anchors = tagText(before).match(/^\d+:[a-z]{3}(?=\t)/gm) ?? [];
    const edits = sent.map(({ op, at, to, text }) => ({
      op,
      anchor: anchors[at % anchors.length],
      ...(op === 'move' || op === 'copy' ? { to: anchors[to % anchors.length] } : op !== 'delete' && { text }),
    }));
    let result;
    try {
      result = applyEdits(before, edits, { force: true });
    } catch (error) {
      return void expect(error.code).toBe('INVALID');
    }
    applied++;
    expectInvertible(result.change, before, result.text);
  });
  fc.assert(property, options(10_000));
  expect(applied).toBeGreaterThan(runs(5000));
});

test('replacing by old is replacing in a string', () => {
  const plain = (most) => fc.string({ unit: fc.constantFrom('a', 'b', '\n'), maxLength: most });
  const property = fc.property(plain(20), fc.nat(), fc.nat(3), plain(4), (before, at, length, text) => {
    fc.pre(before !== '');
    const old = before.slice(at % before.length).slice(0, length + 1);
    expect(applyEdits(before, [{ op: 'replace', old, text, all: true }], { force: true }).text).toBe(
      before.replaceAll(old, text),
    );
  });
  fc.assert(property, options(20_000));
});

const anchorLike = fc.string({
  unit: fc.constantFrom('1', '0', '99999999999', ':', '-', '..', 'abc', 'A', '\t', ' ', '>', '|', '\n'),
});

test('the anchor parser gives positive lines or refuses, also for huge input', () => {
  const long = anchorLike.map((sample) => sample.repeat(20_000));
  const property = fc.property(
    fc.oneof(
      { arbitrary: anchorLike, weight: 50 },
      { arbitrary: fc.string(), weight: 10 },
      { arbitrary: long, weight: 1 },
    ),
    (input) => {
      let range;
      try {
        range = parseAnchor(input);
      } catch (error) {
        return void expect(error).toBeInstanceOf(HashlineError);
      }
      expect([range.from.line, range.to.line].every((line) => Number.isSafeInteger(line) && line > 0)).toBe(true);
    },
  );
  fc.assert(property, options(10_000));
});

test('any arguments get a reply or a coded refusal, never a crash or a hang', async () => {
  const p = await project({});
  const { tools } = await p.client.listTools();
  const likely = ({ type, items, properties, enum: choices, required }, key) => {
    if (type === 'object') {
      const fields = Object.entries(properties).map(([name, schema]) => [name, value(schema, name)]);
      return fc
        .subarray(fields, { maxLength: Math.min(3, fields.length) })
        .chain((some) =>
          fc.record(
            Object.fromEntries([
              ...some,
              ...fields.filter(([name]) => required?.includes(name) || name === 'file_path'),
            ]),
          ),
        );
    }
    if (type === 'array') return fc.array(value(items, key), { maxLength: 3 });
    if (type !== 'string') return type === 'number' ? fc.oneof(fc.nat(4), fc.maxSafeNat()) : fc.boolean();
    if (choices) return fc.constantFrom(...choices);
    return /path|file/.test(key)
      ? fc.constantFrom('a.js', 'a.js', '.', 'new/b')
      : fc.oneof(anchorLike, fc.string(), fc.constantFrom('f', 'end'));
  };
  const value = (schema, key) =>
    fc.oneof({ arbitrary: likely(schema, key), weight: 12 }, { arbitrary: fc.jsonValue({ maxDepth: 2 }), weight: 1 });
  const call = fc.oneof(...tools.map((tool) => fc.tuple(fc.constant(tool.name), likely(tool.inputSchema))));
  let accepted = 0;
  const property = fc.asyncProperty(call, async ([name, args]) => {
    p.put('a.js', 'function f() {\n  return 1;\n}\n');
    const before = p.tree();
    const { text, isError } = await p.call(name, args);
    if (!isError) return void accepted++;
    expect(text).toMatch(
      /^(CONFLICT|UNKNOWN_ANCHOR|AMBIGUOUS|NOT_FOUND|INVALID|SUSPECT|DENIED|UNSUPPORTED|TOO_LARGE|IO(?=.*\(E[A-Z]+\))): /,
    );
    expect(p.tree()).toEqual(before);
  });
  await fc.assert(property, options(1000));
  expect(accepted).toBeGreaterThan(runs(100));
});
