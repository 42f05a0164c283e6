/** Calls that take long, for responsive.ts. Each is named for its usual size. */
import { execFileSync } from 'node:child_process';
import iconv from 'iconv-lite';
import type { Calling, Scratch } from '../support/client.js';
import { png } from '../support/png.js';
import { typescript } from './editing.js';
import { notebook } from './media.js';

export interface Site extends Scratch {
  readonly server: Calling;
  put(name: string, content: string | Buffer): void;
}

/** Without `refusal`, it must succeed. */
export type Call = readonly [tool: string, args: object, refusal?: RegExp];

/** Makes what a call needs, at so many times the usual size, and gives the call. */
type Load = (site: Site, times: number) => Call | Promise<Call>;

function files({ put }: Site, count: number, lines: number): void {
  const text = typescript(lines);
  for (let index = 0; index < count; index++) put(`d${Math.floor(index / 100)}/${index}.ts`, text);
}

function commitAll({ root, env }: Site): void {
  const identity = ['-c', 'user.name=benchmark', '-c', 'user.email=benchmark@example.invalid', '-c', 'gc.auto=0'];
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'all']])
    execFileSync('git', [...identity, ...args], { cwd: root, env, stdio: 'ignore' });
}

function log(lines: number, words = 'request served'): string {
  return Array.from({ length: lines }, (_, n) => `${n} INFO ${words} ${'.'.repeat(70)}\n`).join('');
}

function oneLine(entries: number): string {
  return JSON.stringify(Array.from({ length: entries }, (_, id) => ({ id, name: `value ${id}` })));
}

const TO_CRLF = { file_path: 'a.log', op: 'convert_file', to: 'crlf' };
const RENAME = { replacements: [{ old: 'rate', new: 'factor' }], whole_word: true, max_files: 10_000 };

/** So many edits, each of one function of a new file. */
function edits({ put }: Site, count: number, edit: (n: number) => object): Call {
  put('a.ts', typescript(10 * count));
  return ['edit_file', { file_path: 'a.ts', edits: Array.from({ length: count }, (_, n) => edit(n)) }];
}

export const LOADS: Record<string, Load> = {
  'an outline of 20 files': (site, times) => {
    files(site, 20 * times, 1000);
    return ['outline', { file_path: '.' }];
  },
  'an outline of 100 kB of JSON': ({ put }, times) => {
    const entries = Array.from({ length: 2000 * times }, (_, index) => [`key${index}`, { name: 'value', index }]);
    put('a.json', JSON.stringify(Object.fromEntries(entries), null, 1));
    return ['outline', { file_path: 'a.json' }];
  },
  'a listing of 2,000 files by glob': (site, times) => {
    files(site, 2000 * times, 10);
    commitAll(site);
    return ['read_file', { file_path: '.', glob: '*.py' }];
  },
  'a search of 2,000 files': (site, times) => {
    files(site, 2000 * times, 10);
    return ['grep_search', { pattern: 'price' }];
  },
  'a missing file among 2,000': (site, times) => {
    files(site, 2000 * times, 10);
    return ['read_file', { file_path: 'prices.ts' }, /^NOT_FOUND/];
  },
  'a rename in 1,000 files': (site, times) => {
    files(site, 1000 * times, 100);
    return ['bulk_replace', RENAME];
  },
  'a dry run in 100 files': (site, times) => {
    files(site, 100 * times, 300);
    return ['bulk_replace', { ...RENAME, dry_run: true }];
  },
  'an undo in 100 files': async (site, times) => {
    files(site, 100 * times, 300);
    await site.server.ok('bulk_replace', RENAME);
    return ['undo', {}];
  },
  'the changes of 100 files': async (site, times) => {
    files(site, 100 * times, 300);
    commitAll(site);
    await site.server.ok('bulk_replace', RENAME);
    return ['changes', {}];
  },
  'an expression that runs away': ({ put }, times) => {
    put('a.txt', `${'a'.repeat(50 * times)}!\n`);
    return ['bulk_replace', { replacements: [{ old: '(a+)+$', new: 'b' }], regex: true }, /^TOO_LARGE/];
  },
  'a write of 2,000 lines': (_, times) => ['write_file', { file_path: 'new.ts', content: typescript(2000 * times) }],
  'an overwrite of 2,000 lines': async ({ put, server }, times) => {
    put('a.ts', typescript(2000 * times));
    await server.ok('read_file', { file_path: 'a.ts', limit: 1 });
    const content = typescript(2000 * times).replaceAll('let sum', 'let  sum');
    return ['write_file', { file_path: 'a.ts', content, force: true }];
  },
  'an edit of 20,000 lines': ({ put }, times) => {
    put('a.ts', typescript(20_000 * times));
    return ['edit_file', { file_path: 'a.ts', old: 'let sum = 1000 + rate;', text: 'let sum = (rate;' }];
  },
  '500 edits by old text': (site, times) =>
    edits(site, 500 * times, (n) => ({ old: `let sum = ${n} + rate;`, text: `let sum = rate - ${n};` })),
  '500 edits by symbol': (site, times) =>
    edits(site, 500 * times, (n) => ({
      symbol: `total${n}`,
      text: `/** Adds up the prices of order ${n}. */\nexport function total${n}() {}`,
    })),
  'a read of 20,000 lines that changed': async ({ put, server }, times) => {
    put('a.ts', typescript(20_000 * times));
    await server.ok('read_file', { file_path: 'a.ts', limit: 1 });
    put('a.ts', typescript(20_000 * times).replaceAll('00 + rate', '00 - rate'));
    return ['read_file', { file_path: 'a.ts', limit: 10 }];
  },
  'a read of 50 kB in GBK': ({ put }, times) => {
    put('a.txt', iconv.encode('// 这个函数把订单里所有商品的价格加起来，然后返回总数。\n'.repeat(900 * times), 'gbk'));
    return ['read_file', { file_path: 'a.txt' }];
  },
  'a read of an image of 640 kB': ({ put }, times) => {
    const names = Array.from({ length: times }, (_, index) => `${index}.png`);
    for (const name of names) put(name, png(800, 800 + names.indexOf(name), { level: 0 }));
    return ['read_file', { file_paths: names }];
  },
  'an outline of a notebook of 100 plots': ({ put }, times) => {
    put('a.ipynb', notebook(100 * times, ''));
    return ['outline', { file_path: 'a.ipynb' }];
  },
  'a read of 4 MB': ({ put }, times) => {
    put('a.log', log(40_000 * times));
    return ['read_file', { file_path: 'a.log', offset: -3 }];
  },
  'a search of 4 MB': ({ put }, times) => {
    put('a.log', log(40_000 * times));
    return ['grep_search', { path: 'a.log', pattern: '^39999 ' }];
  },
  'an edit of 4 MB': ({ put }, times) => {
    put('a.log', log(40_000 * times));
    return ['edit_file', { file_path: 'a.log', old: '\n39999 INFO', text: '\n39999 WARN' }];
  },
  'an undo in 4 MB': async ({ put, server }, times) => {
    put('a.log', log(40_000 * times));
    await server.ok('edit_file', { file_path: 'a.log', old: '\n39999 INFO', text: '\n39999 WARN' });
    return ['undo', {}];
  },
  'a read of 4 MB that grew': async ({ put, server }, times) => {
    put('a.log', log(40_000 * times));
    await server.ok('read_file', { file_path: 'a.log', offset: -3 });
    put('a.log', log(40_000 * times + 10));
    return ['read_file', { file_path: 'a.log', offset: -3 }];
  },
  'an edit of 4 MB in GBK': ({ put }, times) => {
    put('a.log', iconv.encode(log(40_000 * times, '订单已经处理完成'), 'gbk'));
    return ['edit_file', { file_path: 'a.log', old: '\n39999 INFO', text: '\n39999 WARN' }];
  },
  'a search of 4 MB in UTF-16': ({ put }, times) => {
    put('a.log', iconv.encode(log(20_000 * times), 'utf-16le', { addBOM: true }));
    return ['grep_search', { pattern: '^19999 ' }];
  },
  'the changes of 4 MB': (site, times) => {
    site.put('a.log', log(40_000 * times));
    commitAll(site);
    site.put('a.log', log(40_000 * times + 10));
    return ['changes', {}];
  },
  'a replacement in every line of 4 MB': ({ put }, times) => {
    put('a.log', log(40_000 * times));
    return ['bulk_replace', { replacements: [{ old: 'INFO', new: 'NOTICE' }] }];
  },
  'a conversion of 4 MB to CRLF': ({ put }, times) => {
    put('a.log', log(40_000 * times));
    return ['edit_file', TO_CRLF];
  },
  'an undo of that conversion': async ({ put, server }, times) => {
    put('a.log', log(40_000 * times));
    await server.ok('edit_file', TO_CRLF);
    return ['undo', {}];
  },
  'an edit of one line of 400 kB': ({ put }, times) => {
    put('a.json', oneLine(12_000 * times));
    return ['edit_file', { file_path: 'a.json', old: '"value 7777"', text: '"other"' }];
  },
  'a search of one line of 3 MB': ({ put }, times) => {
    put('a.json', oneLine(90_000 * times));
    return ['grep_search', { pattern: '"value 7777"' }];
  },
  'a write of 1 MB': (_, times) => ['write_file', { file_path: 'a.log', content: log(10_000 * times) }],
};
