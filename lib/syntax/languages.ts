import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Text } from '../hashline/text/text.js';

/** The content of `grammars/<name>/language.json`. */
interface LanguageFile {
  /** The grammar's name in the `tree-sitter-wasm` package, if not that of the folder. */
  readonly grammar?: string;
  /** Lower case, with the dot. */
  readonly extensions?: readonly string[];
  readonly filenames?: readonly string[];
  /** Programs of a shebang line, without a version. */
  readonly interpreters?: readonly string[];
  /** Extensions that it takes from another language when the text matches the regular expression. */
  readonly claims?: Readonly<Record<string, string>>;
  /** Languages whose `outline.scm` and `masks` apply too, after its own. */
  readonly inherits?: readonly string[];
  /** Regular expressions, by what they are for. In a file with errors, their groups are blanked for a second parse. */
  readonly masks?: Readonly<Record<string, string>>;
  /** The language has `#if`. With `semicolons`, a branch that ends in neither `;` nor `}` is a fragment. */
  readonly conditionals?: { readonly semicolons: boolean };
  /** The parts of a regular expression that replaces the query in a file with errors. */
  readonly statements?: readonly string[];
}

export interface LanguageSpec extends LanguageFile {
  /** The name of its folder in `grammars/`. */
  readonly name: string;
  readonly folder: string;
}

/** How much of a file is searched for a shebang or a claim. */
const SNIFF_LENGTH = 65_536;

let languages: readonly LanguageSpec[] | undefined;

/** This module runs from `lib/syntax/` and from a chunk in `dist/`, which lie at different depths. */
function findGrammars(): string | undefined {
  for (let folder = dirname(fileURLToPath(import.meta.url)); ; folder = dirname(folder)) {
    if (existsSync(join(folder, 'grammars'))) return join(folder, 'grammars');
    if (folder === dirname(folder)) return undefined;
  }
}

function readLanguages(): LanguageSpec[] {
  const root = findGrammars();
  if (root === undefined) return [];
  return readdirSync(root)
    .sort()
    .flatMap((name) => {
      const folder = join(root, name);
      const path = join(folder, 'language.json');
      if (!existsSync(path)) return [];
      const file: LanguageFile = JSON.parse(readFileSync(path, 'utf8'));
      return [{ ...file, name, folder }];
    });
}

export function allLanguages(): readonly LanguageSpec[] {
  languages ??= readLanguages();
  return languages;
}

export function languageNamed(name: string): LanguageSpec | undefined {
  return allLanguages().find((language) => language.name === name);
}

/** `python` for both `#!/usr/bin/python3.12` and `#!/usr/bin/env -S A=1 python3 -u`. */
function interpreterOf(head: string): string | undefined {
  const words = /^#!(.*)/.exec(head)?.[1]?.trim().split(/\s+/) ?? [];
  const program = words.find((word) => basename(word) !== 'env' && !word.startsWith('-') && !word.includes('='));
  return program && basename(program).replace(/[\d.]{1,8}$/, '');
}

/** A Jupyter notebook is JSON, with an outline and a check of its own. */
export function isNotebook(path: string): boolean {
  return /\.ipynb$/i.test(path);
}

/** The source is asked for only where the name does not decide. */
export function languageOf(path: string, source: string | Text): LanguageSpec | undefined {
  const all = allLanguages();
  const filename = basename(path);
  const extension = /\.[^.]+$/.exec(filename)?.[0].toLowerCase() ?? '';
  const head = (): string => (typeof source === 'string' ? source : source.rope).slice(0, SNIFF_LENGTH);
  const byInterpreter = (name = ''): LanguageSpec | undefined =>
    all.find(({ interpreters }) => interpreters?.includes(name));
  return (
    all.find(({ filenames }) => filenames?.includes(filename)) ??
    all.find(({ claims }) => claims?.[extension] !== undefined && new RegExp(claims[extension], 'm').test(head())) ??
    all.find(({ extensions }) => extensions?.includes(extension)) ??
    byInterpreter(interpreterOf(head()))
  );
}
