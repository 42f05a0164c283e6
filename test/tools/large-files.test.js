import { appendFileSync, closeSync, openSync, writeSync } from 'node:fs';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { linesThroughMore, moreIn, writeRepeated } from '../support/large.js';
import { numbered, project, raw } from '../support/project.js';
import { slowTest } from '../support/runs.js';

const FILLER = '.'.repeat(1000);
/** 70,000 lines and 67 MB: line N of a block ends in `N`. */
const LOG = { block: numbered(1000, FILLER), times: 70 };

async function withLog(parts, files = {}, ...flags) {
  const p = await project(files, ...flags);
  writeRepeated(p.at('big.log'), { ...LOG, ...parts });
  return {
    ...p,
    read: (args) => p.text('read_file', { file_path: 'big.log', ...args }),
    grep: (pattern, args) => p.text('grep_search', { pattern, ...args }),
  };
}

const rows = (reply) => reply.replaceAll(FILLER, '').split('\n').slice(1);

test('a large log is paged, tailed and searched, without hashes', async () => {
  const p = await withLog({ head: 'first\n', tail: 'ERROR one\nlast' }, { 'z.txt': 'ERROR two\n' });
  const page = await p.read({ limit: 2 });
  expect(page).toMatch(/^big.log lines 1-2 \(67.0M, too large to edit\)\n1\tfirst\n2\t\.+1\n/);
  expect(rows(await p.read(moreIn(page)[0])).slice(0, 2)).toEqual(['3\t2', '4\t3']);
  expect(rows(await p.read({ file_path: 'big.log:100-101,50001' }))).toEqual(['100\t99', '101\t100', '50001\t1000']);
  const tail = await p.read({ offset: -3 });
  expect(tail).toMatch(/^big.log lines 70001-70003 of 70003 /);
  expect(rows(tail)).toEqual(['70001\t1000', '70002\tERROR one', '70003\tlast']);
  expect(await p.read({ offset: 70_004 })).toMatch(/^INVALID.*ends at line 70003/);
  expect(await p.read({ file_path: 'big.log#main' })).toMatch(/^TOO_LARGE.*grep_search/);

  expect(rows(await p.grep('ERROR', { path: 'big.log', context: 1 }))).toEqual([
    '70001\t1000',
    '>70002\tERROR one',
    '70003\tlast',
  ]);
  expect(await p.grep('ERROR')).toMatch(/^big.log \(.*\)\n70002\tERROR one\nz.txt.*\n1:[a-z]{3}\tERROR two$/);
  expect(await p.grep('\\.777$', { path: 'big.log', output_mode: 'count' })).toBe('big.log:70');
  for (const path of ['big.log', '.']) {
    const first = await p.grep('\\.777$', { path, limit: 1 });
    expect(rows(await p.text('grep_search', moreIn(first)[0]))[0]).toBe('1778\t777');
  }
  expect(await p.edit('big.log', { op: 'replace', old: 'last', text: '' })).toMatch(/^TOO_LARGE/);
});

slowTest('a tail follows a log that grows, or is replaced in place', async () => {
  const p = await withLog({ tail: 'half' });
  expect(rows(await p.read({ offset: -1 }))).toEqual(['70001\thalf']);
  appendFileSync(p.at('big.log'), ' a line\nnext\n');
  expect(rows(await p.read({ offset: -2 }))).toEqual(['70001\thalf a line', '70002\tnext']);
  writeRepeated(p.at('big.log'), { ...LOG, head: 'a\nb\nc\n', times: 71, tail: 'end\n' });
  expect(rows(await p.read({ offset: -1 }))).toEqual(['71004\tend']);
});

const utf16 = (text) => Buffer.from(text, 'utf16le');

slowTest.each([
  ['a stray NUL', { head: 'café\n', tail: '\0\ncafé ERROR\n' }, 70_003],
  ['CRLF', { head: 'café\r\n', block: LOG.block.replaceAll('\n', '\r\n'), tail: 'café ERROR\r\n' }, 70_002],
  ['CR', { head: 'café\r', block: LOG.block.replaceAll('\n', '\r'), tail: 'café ERROR\r' }, 70_002],
  ['a BOM', { head: '\ufeffcafé\n', tail: 'café ERROR\n' }, 70_002],
  ['a declared code page', { head: raw('caf\xa8\xa6\n# coding: gbk\n'), tail: raw('caf\xa8\xa6 ERROR\n') }, 70_003],
  ['Latin-1', { head: raw('café\n'), tail: raw('café ERROR\n') }, 70_002],
  [
    'UTF-16',
    { head: utf16('\ufeffcafé\nਊĀ\n'), block: utf16(LOG.block), times: 35, tail: utf16('café ERROR\n') },
    35_003,
  ],
])('a large log with %s', async (_, parts, last) => {
  const p = await withLog(parts);
  expect(rows(await p.read({ offset: -1 }))).toEqual([`${last}\tcafé ERROR`]);
  expect(rows(await p.grep('^café$', { path: 'big.log' }))).toEqual(['1\tcafé']);
  for (const args of [{ path: 'big.log' }, { path: '.' }, { multiline: true }])
    expect(rows(await p.grep('é ERROR$', args))).toEqual([`${last}\tcafé ERROR`]);
});

slowTest.each(['', '\ufeff'])('matches that cross lines are found all through a large log, after %j', async (head) => {
  const p = await withLog({ head, tail: 'Traceback\n  boom\n' });
  for (const path of ['big.log', '.']) {
    expect(rows(await p.grep('Traceback\\n.*boom', { path }))).toEqual(['70001\tTraceback', '70002\t  boom']);
    expect(await p.grep('\\d\\n\\.', { path, output_mode: 'count' })).toBe('big.log:70000');
  }
});

slowTest('a match far into a long line of a large log is in view', async () => {
  const p = await withLog({ head: `${'中'.repeat(5000)}needle${'中'.repeat(5000)}\n` });
  for (const path of ['big.log', '.'])
    expect(await p.grep('needle', { path })).toMatch(/\n1\t\[… 4850 more chars\]中{150}needle/);
});

slowTest('a large file of one line is searched, and read to its end', async () => {
  const p = await withLog({ head: '[', block: '"é",'.repeat(200_000), tail: '"needle"]' });
  for (const path of ['big.log', '.'])
    expect(await p.grep('needle', { path })).toMatch(/\n1\t\[… 55999852 more chars\].*"needle"\]$/);
  for (const pattern of ['^["é,]', '["é,]$']) expect(await p.grep(pattern, { path: 'big.log' })).toMatch(/^no matches/);
  expect(moreIn(await p.read({ offset: -1 }))).toEqual([{ file_path: 'big.log', ranges: ['1@2001'] }]);
  const end = await linesThroughMore(p, { file_path: 'big.log:1@55920002' });
  expect(end).toEqual([`${'"é",'.repeat(20_000)}"needle"]`]);
});

test('an empty search names its glob, and how many files that took', async () => {
  const p = await project({ 'a.py': 'x\n', 'b.js': 'needle\n' });
  const grep = (args) => p.text('grep_search', { pattern: 'needle', ...args });
  expect(await grep({ glob: '*.py' })).toMatch(/^no matches; 1 file in glob "\*\.py"; /);
  expect(await grep({ glob: 'src/**', type: 'js' })).toMatch(
    /^no matches; no file in glob "src\/\*\*" and type "js"; /,
  );
});

const GBK_ERROR = raw('\xb4\xed\xce\xf3\xa3\xba\xd5\xd2\xb2\xbb\xb5\xbd\xce\xc4\xbc\xfe\n');

slowTest('a log that opens with ASCII is read in the code page of its later lines', async () => {
  const p = await withLog({});
  expect(await p.grep('nothing')).toMatch(/^no matches/);
  appendFileSync(p.at('big.log'), Buffer.concat(Array(5).fill(GBK_ERROR)));
  expect(await p.read({ offset: -1 })).toMatch(/gbk, detected\)\n70005\t错误：找不到文件$/);
  expect(await p.grep('错误', { output_mode: 'count' })).toBe('big.log:5');
});

slowTest('where no sample shows the page of a log, the reply says how to name it, and that works', async () => {
  const p = await withLog({});
  appendFileSync(p.at('big.log'), Buffer.concat([GBK_ERROR, raw(LOG.block)]));
  expect(await p.read({ file_path: 'big.log:70001' })).toMatch(/\nnote: .*\.editorconfig/);
  p.put('.editorconfig', '[*.log]\ncharset = gbk\n');
  expect(await p.read({ file_path: 'big.log:70001' })).toMatch(/\t错误：找不到文件$/);
});

slowTest('a progress bar at the start of a log does not make CR its line end', async () => {
  const p = await withLog({ head: `${'50%\r'.repeat(20_000)}\n`, tail: 'last\n' });
  expect(rows(await p.read({ offset: -1 }))).toEqual(['70002\tlast']);
});

test('a log that was emptied under its writer is tailed and searched, whatever its size', async () => {
  const hole = '\0'.repeat(11_000);
  const p = await withLog(
    { head: hole, tail: 'ERROR big\n' },
    { 'a.log': `${hole}ok\nERROR small\n`, 'b.iso': `${hole}\x01ERROR\n` },
  );
  expect(await p.text('read_file', { file_path: 'a.log', offset: -1 })).toMatch(/\n2:\w+\tERROR small$/);
  expect(await p.read({ offset: -1 })).toMatch(/\n70001\tERROR big$/);
  expect(await p.grep('ERROR', { output_mode: 'files' })).toBe('a.log\nbig.log');
  await p.text('bulk_replace', { replacements: [{ old: 'small', new: 'tiny' }] });
  expect(await p.text('read_file', { file_path: 'a.log', offset: -1 })).toMatch(/\tERROR tiny$/);
});

test('a binary file that starts with NULs and ends in text stays binary', async () => {
  const image = `${'\0'.repeat(1024)}${'\x01\x02'.repeat(15_000)}${'\0'.repeat(9000)}version=zed\n`;
  const p = await project({ 'disk.img': image });
  const replacements = [{ old: 'zed', new: 'longer' }];
  expect(await p.text('bulk_replace', { replacements, path: 'disk.img' })).toMatch(/^UNSUPPORTED.*binary/);
  expect(await p.text('bulk_replace', { replacements })).toContain('disk.img (binary)');
  expect(p.get('disk.img')).toBe(image);
});

test('a stray byte far ahead of the other letters does not decide how a log reads', async () => {
  const ascii = Buffer.from(numbered(1500, FILLER));
  const head = Buffer.concat([ascii, raw('caf\xe9\n'), ascii, Buffer.from('错误 数据库\n')]);
  const p = await withLog({ head }, { 'small.log': head });
  for (const path of ['big.log', 'small.log']) expect(await p.grep('数据库', { path })).toContain('\t错误 数据库');
});

test('a log that is written anew in place is looked through again for letters', async () => {
  const p = await withLog({});
  expect(await p.grep('数据库', { path: 'big.log' })).toMatch(/^no matches/);
  const fd = openSync(p.at('big.log'), 'r+');
  const line = iconv.encode(`\n${'错误：无法连接到数据库，请检查网络设置。\n'.repeat(3)}`, 'gbk');
  writeSync(fd, line, 0, line.length, 3_000_000);
  closeSync(fd);
  expect(await p.grep('数据库', { path: 'big.log' })).toContain('\t错误：无法连接到数据库');
});

test('one Latin letter in a large log is found, and shown as it was found', async () => {
  const tail = Buffer.concat([raw('ERROR caf\xe9\n'), Buffer.from(numbered(200, FILLER))]);
  const p = await withLog({ tail });
  expect(await p.grep('café', { path: 'big.log' })).toContain('70001\tERROR café');
  const named = await withLog({ tail }, {}, '--encoding', 'windows-1251');
  expect(await named.text('read_file', { file_path: 'big.log:70001' })).toMatch(/ERROR cafй$/);
});
