import path from 'node:path';
import picomatch from 'picomatch';
import { HashlineError, quote } from '../hashline/errors.js';
import { attempt } from '../workspace/failures.js';
import { asTyped } from '../workspace/lookalikes.js';
import { isWindows } from '../workspace/paths.js';

/** Whether a file is wanted, given its path from the searched folder and its path from the project. A folder is, if it may hold one. */
export type FileFilter = (relative: string, name: string, isFolder?: boolean) => boolean;

/** An escaped character, or a part in brackets or parentheses. */
const BRACKETED = /\\.|\[+[^\]/]*\]+|\([^)/]*\)/g;

/** A backslash, or a part whose two brackets are both escaped. */
const BACKSLASH = /\\\[[^\\/]*\\\]|\\\([^\\/]*\\\)|\\\{[^\\/]*\\\}|\\/g;

/** Backslashes part folders on Windows. Elsewhere they escape, unless one beside `**` shows that a Windows path is meant. */
function withSlashes(globs: string): string {
  if (!isWindows && !/\\\*\*|\*\*\\[\w*]/.test(globs)) return globs;
  return globs.replace(BACKSLASH, (part) => (part === '\\' ? '/' : part));
}

/** Whether the meaning of a glob depends on the names that exist. */
export function mayHoldNames(glob: string | undefined): boolean {
  return /[[(]/.test(glob ?? '');
}

/**
 * Several globs may be listed with commas. One without a slash matches at any depth; `!` excludes.
 * A part like `[id]` or `(group)` means itself if one of `paths` holds it.
 */
export function globFilter(globs: string | undefined, paths: readonly string[]): FileFilter {
  if (!globs) return () => true;
  const escaped = withSlashes(globs).replace(BRACKETED, (part) => {
    if (part.startsWith('\\')) return part;
    return paths.some((one) => one.includes(part)) ? part.replace(/[[\]()|+!@]/g, '\\$&') : part;
  });
  const all = escaped.split(/\s*,\s*(?![^{]*\})/).filter(Boolean);
  const compile = (list: readonly string[], andBelow: boolean): FileFilter => {
    const patterns = list.flatMap((glob) => {
      const pattern = toPattern(glob);
      return andBelow ? [pattern, `${pattern}/**`] : [pattern];
    });
    const matches = attempt(() => picomatch(patterns, { dot: true }));
    if (!matches) throw new HashlineError('INVALID', `${quote(globs)} is no glob; send one like src/**/*.ts`);
    const fits = (file: string): boolean => matches(file) || (/\P{ASCII}/u.test(file) && matches(asTyped(file)));
    return (relative, name) => fits(relative) || (name !== relative && fits(name));
  };
  const wanted = all.filter((glob) => !glob.startsWith('!'));
  const isWanted = compile(wanted, false);
  const isExcluded = compile(
    all.filter((glob) => glob.startsWith('!')),
    true,
  );
  const bases = wanted.map((glob) =>
    path.posix.join('/', picomatch.scan(toPattern(glob)).base.replaceAll('\\', ''), '/'),
  );
  const mayHold = (folder: string): boolean =>
    bases.some((base) => base.startsWith(`/${folder}/`) || `/${folder}/`.startsWith(base));
  return (relative, name, isFolder) =>
    (wanted.length === 0 || (isFolder ? mayHold(relative) || mayHold(name) : isWanted(relative, name))) &&
    !isExcluded(relative, name);
}

function toPattern(glob: string): string {
  const bare = glob.replace(/^!/, '').replace(/\/$/, '/**');
  return bare.includes('/') ? bare.replace(/^\.?\//, '') : `**/${bare}`;
}
