import { execFileSync } from 'node:child_process';
import { lstatSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { rgPath } from '@vscode/ripgrep';
import { languageOf } from '../../lib/syntax/languages.js';
import { attempt } from '../../lib/workspace/failures.js';
import { GENERATED, git, textOf } from './history.js';

export interface Source {
  readonly path: string;
  readonly text: string;
}

const MAX_FILES = 600;
const NOT_CODE = new Set(['markdown', 'json', 'yaml', 'toml', 'html', 'css']);

/** An even sample of at most `count` items. */
export function spread<T>(items: readonly T[], count: number): T[] {
  return items.filter(
    (_, index) => Math.floor((index * count) / items.length) !== Math.floor(((index - 1) * count) / items.length),
  );
}

/** A repository's files of code, or its text files if it has none: from the working tree, or from HEAD if it is bare. */
export function sourcesOf(repo: string): Source[] {
  const isBare = attempt(() => git(repo, 'rev-parse', '--is-inside-work-tree').toString().trim()) === 'false';
  const listed = isBare
    ? git(repo, 'ls-tree', '-r', '-z', '--name-only', 'HEAD')
    : attempt(() =>
        execFileSync(rgPath, ['--no-config', '--files', '--null', '--sort=path'], { cwd: repo, maxBuffer: 1 << 30 }),
      );
  const names = (listed?.toString().split('\0') ?? []).filter(
    (name) => name && !GENERATED.test(name) && !/(?:^|\/)\./.test(name),
  );
  const code = names.filter((name) => !NOT_CODE.has(languageOf(name, '')?.name ?? 'json'));
  const read = (name: string): Buffer | undefined => {
    const file = path.join(repo, name);
    return isBare
      ? git(repo, 'cat-file', 'blob', `HEAD:${name}`)
      : lstatSync(file).size < 1 << 20
        ? readFileSync(file)
        : undefined;
  };
  return spread(code.length > 0 ? code : names, MAX_FILES).flatMap((name) => {
    const text = textOf(attempt(() => read(name)))
      ?.replace(/^\ufeff/, '')
      .replaceAll('\r\n', '\n');
    return text?.endsWith('\n') ? { path: name.replaceAll('\\', '/'), text } : [];
  });
}

export function writeSource(root: string, source: Source): void {
  const file = path.join(root, source.path);
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, source.text);
}

export function wholeWord(word: string): RegExp {
  return new RegExp(`(?<![\\p{L}\\p{N}_])${word}(?![\\p{L}\\p{N}_])`, 'gu');
}

/** Names of several parts, as programmers rename them, with the files that hold each. The most widespread come first. */
export function sharedNames(sources: readonly Source[]): [name: string, holders: Source[]][] {
  const holders = new Map<string, Source[]>();
  for (const source of sources) {
    for (const name of new Set(source.text.match(/[\p{L}\p{N}_]+/gu))) {
      if (/^[A-Za-z]\w*[a-z][A-Z_]\w*[a-z]$/.test(name)) holders.set(name, [...(holders.get(name) ?? []), source]);
    }
  }
  return [...holders].filter(([, files]) => files.length > 1).sort((a, b) => b[1].length - a[1].length);
}

/** Fills folders of a hundred files each with copies of the sources. */
export function fill(
  folder: string,
  sources: readonly Source[],
  count: number,
  change = (text: string, _index: number) => text,
): string[] {
  return Array.from({ length: count }, (_, index) => {
    const { path: name = '', text = '' } = sources[index % sources.length] ?? {};
    const copy = { path: `d${Math.floor(index / 100)}/${index}-${path.basename(name)}`, text: change(text, index) };
    writeSource(folder, copy);
    return path.join(folder, copy.path);
  });
}
