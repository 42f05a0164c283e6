/** Names that look the same and are not, such as that of a macOS screenshot, which has U+202F before its "PM". */
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { attempt } from './failures.js';

/** Odd spaces, invisible marks, and typographic dashes and quotes, each with what one types for it. */
const TYPED: readonly (readonly [RegExp, string])[] = [
  [/[\u00a0\u2000-\u200a\u202f\u205f\u3000]/g, ' '],
  [/[\u00ad\u200b-\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]|\ufe0f/g, ''],
  [/[\u2010-\u2015\u2212]/g, '-'],
  [/[\u2018\u2019\u02bc]/g, "'"],
  [/[\u201c\u201d]/g, '"'],
];

export function asTyped(name: string): string {
  return TYPED.reduce((text, [pattern, typed]) => text.replace(pattern, typed), name.normalize('NFC'));
}

/** With each such character written as `\u202f`. */
export function escapeLookalikes(name: string): string {
  const escaped = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return TYPED.reduce((text, [pattern]) => text.replace(pattern, escaped), name);
}

/** Undoes `escapeLookalikes`, if the last name with an escape then exists under `base`. Else a backslash parts folders. */
export function unescapeLookalikes(file: string, base: string): string {
  const escaped = /^.*\\u[0-9a-f]{4}[^\\/]*/is.exec(file)?.[0];
  if (!escaped) return file;
  const plain = escaped.replace(/\\u([0-9a-f]{4})/gi, (whole, code: string) => {
    const char = String.fromCharCode(Number.parseInt(code, 16));
    return escapeLookalikes(char) === char ? whole : char;
  });
  const isMeant = existsSync(path.resolve(base, plain)) && !existsSync(path.resolve(base, escaped));
  return isMeant ? plain + file.slice(escaped.length) : file;
}

/** The existing paths that look like this absolute one: itself alone, if it exists. */
export function lookalikesOf(file: string): string[] {
  const parent = path.dirname(file);
  if (parent === file || existsSync(file)) return [file];
  const typed = asTyped(path.basename(file));
  return lookalikesOf(parent).flatMap((folder) =>
    (attempt(() => readdirSync(folder)) ?? [])
      .filter((name) => asTyped(name) === typed)
      .map((name) => path.join(folder, name)),
  );
}
