import { createHash } from 'node:crypto';
import { existsSync, lutimesSync, renameSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { allPages, folder, numbered, project } from '../support/project.js';
import { slowTest } from '../support/runs.js';
import { needs } from '../support/systems.js';

const bare = (reply) => reply.replace(/ rev:\w+/g, '').replace(/(\d+):[a-z]{3}\t/g, '$1\t');
const [OLD, NEW] = [numbered(9), numbered(9).replace('line 5', 'five')];
const DIFF = 'modified +1 -1\n@@\n-\tline 5\n5\tfive';
const ROT13 = 'tr a-z n-za-m';

function commit(p, at = '.') {
  p.git('-C', at, 'init');
  p.git('-C', at, 'add', '.');
  p.git('-C', at, 'commit', '-m', 'next');
}

test('files that were only touched are no change, and the index is not written', async () => {
  needs('sh');
  const names = ['a', '"odd\nname', 'crlf'];
  const p = await project({ a: OLD, '"odd\nname': OLD, crlf: 'a\r\n', b: OLD });
  symlinkSync('a', p.at('link'));
  commit(p);
  p.put('.git/info/attributes', '* text=auto\n');
  const index = p.bytes('.git/index');
  for (const name of [...names, 'link']) lutimesSync(p.at(name), 1, 1);
  p.put('b', NEW);
  expect(bare(await p.text('changes', {}))).toBe(`1 file changed since HEAD\nb ${DIFF}`);
  expect(p.bytes('.git/index')).toEqual(index);
});

slowTest('a submodule gives its edited files, and its commits once it has moved', async () => {
  const p = await project({ 'lib/sub/a': OLD, top: '' });
  commit(p, 'lib/sub');
  commit(p);
  expect(await p.text('changes', {})).toBe('no changes since HEAD');
  p.put('lib/sub/a', NEW);
  for (const path of ['.', 'lib', 'lib/sub'])
    expect(bare(await p.text('changes', { path }))).toBe(`1 file changed since HEAD\nlib/sub/a ${DIFF}`);
  commit(p, 'lib/sub');
  const [now, old] = p.git('-C', 'lib/sub', 'log', '--format=%H').match(/^\w{10}/gm);
  expect(bare(await p.text('changes', {}))).toBe(
    `2 files changed since HEAD\nlib/sub modified (submodule, ${old} to ${now})\nlib/sub/a ${DIFF}`,
  );
});

slowTest("the user's filter gives the old text; the repository's is not run, and the row says so", async () => {
  needs('sh');
  const attributes = 'user filter=user\nown* filter=own\nwide working-tree-encoding=UTF-16LE\n';
  const wide = (text) => Buffer.from(text, 'utf16le');
  const p = folder({ '.gitattributes': attributes, user: OLD, own: OLD, 'own too': OLD, wide: wide(OLD) });
  p.git('init');
  for (const step of ['clean', 'smudge']) {
    p.git('config', '--global', `filter.user.${step}`, ROT13);
    p.git('config', `filter.own.${step}`, `touch ../ran; ${ROT13} | base64`);
  }
  commit(p);
  rmSync(p.at('../ran'));
  for (const name of ['user', 'own']) p.put(name, NEW);
  p.put('wide', wide(NEW));
  expect(bare(await (await p.serve()).text('changes', {}))).toBe(
    `3 files changed since HEAD\nown may differ (git filter "own" is not run); use git diff\nuser ${DIFF}\nwide ${DIFF}`,
  );
  expect(existsSync(p.at('../ran'))).toBe(false);
});

slowTest("a user's filter that hangs does not hang the call", async () => {
  needs('sh');
  const p = folder({ '.gitattributes': 'a filter=user\n', a: OLD });
  commit(p);
  // It ends git, as the timeout does, and then stays for as long as the project.
  p.git('config', '--global', 'filter.user.smudge', `kill $PPID; while test -e '${p.at('a')}'; do sleep 1; done`);
  p.put('a', NEW);
  expect(await (await p.serve()).text('changes', {})).toContain('it was stopped');
});

slowTest('a file that may differ only by a filter that is not run is not called modified', async () => {
  needs('sh');
  const p = folder({ '.gitattributes': 'a filter=own\n', a: 'key = REAL\nvalue = 1\n' });
  p.git('init');
  p.git('config', 'filter.own.clean', 'sed s/REAL/TOKEN/');
  commit(p);
  utimesSync(p.at('a'), 1, 1);
  expect(await (await p.serve()).text('changes', {})).toMatch(/\na rev:\w+ may differ \+1 -1\n/);
});

slowTest('a file in Git LFS is compared with its object, without the program', async () => {
  const sha = (text) => createHash('sha256').update(text).digest('hex');
  const pointer = (text) =>
    `version https://git-lfs.github.com/spec/v1\noid sha256:${sha(text)}\nsize ${text.length}\n`;
  const files = { 'a.csv': pointer(OLD), 'far.csv': pointer('far\n'), 'same.csv': pointer('same\n') };
  const p = await project({ '.gitattributes': '*.csv filter=lfs diff=lfs -text\n', ...files });
  commit(p);
  p.put(`.git/lfs/objects/${sha(OLD).replace(/^(..)(..)/, '$1/$2/$&')}`, OLD);
  for (const [name, text] of Object.entries({ 'a.csv': NEW, 'far.csv': 'near\n', 'same.csv': 'same\n' }))
    p.put(name, text);
  utimesSync(p.at('same.csv'), 1, 1);
  expect(bare(await p.text('changes', {}))).toBe(
    `2 files changed since HEAD\na.csv ${DIFF}\nfar.csv modified (its old text is in Git LFS, and not fetched)`,
  );
});

slowTest('300 renames are all found, edited or not, and each goes to its closest match', async () => {
  const body = (index) => `${numbered(8, 'shared ')}${numbered(3, `own ${index} `)}`;
  const numbers = Array.from({ length: 300 }, (_, index) => index);
  const p = await project(Object.fromEntries(numbers.map((index) => [`old/${index}.txt`, body(index)])));
  commit(p);
  renameSync(p.at('old'), p.at('new'));
  for (const index of numbers.slice(150)) {
    rmSync(p.at(`new/${index}.txt`));
    p.put(`new/${index}.text`, `${body(index)}more\n`);
  }
  const pages = await allPages(p, 'changes', {});
  expect(pages).toMatch(/^300 files changed/);
  expect(pages.match(/^new\/(\d+)\.te?xt rev:\w+ renamed from old\/\1\.txt/gm)).toHaveLength(300);
});
