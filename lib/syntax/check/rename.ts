import type { Hunk } from '../../hashline/text/change.js';
import { commonLength } from '../../hashline/text/text.js';
import type { Rules } from './rules.js';

/** Words of one kind can stand for each other. Some languages tell constants from variables by the first letter. */
const KINDS = [/^[a-z]/, /^[A-Z]/, /^_+[A-Za-z]/, /^(?:0|[1-9]\d*)$/];

let latest:
  | { readonly old: string; readonly now: string; readonly rules: Rules; readonly areAlike: boolean }
  | undefined;

/** A rename asks about the same two words over and over. */
function areAlike(old: string, now: string, rules: Rules): boolean {
  if (latest?.old !== old || latest.now !== now || latest.rules !== rules) {
    const isKeyword = (word: string): boolean => Boolean(rules.keywords?.has(word.toLowerCase()));
    const areAlike = KINDS.some((kind) => kind.test(old) && kind.test(now)) && !isKeyword(old) && !isKeyword(now);
    latest = { old, now, rules, areAlike };
  }
  return latest.areAlike;
}

/** Whether the word at an offset of a text means more to the grammar than any other would. */
function isSpecial(text: string, at: number, old: string, now: string, { element }: Rules): boolean {
  const mark = text[at - 1];
  // An escape, or the exponent in `1.e5`.
  if (mark === '\\' || (mark === '.' && /^e\d*$/i.test(old))) return true;
  // The conversion in `f"{x!r}"`.
  if (mark === '!' && /^[rsa]$/.test(old)) return true;
  if (element !== undefined && (mark === '<' || (mark === '/' && text[at - 2] === '<'))) return true;
  // A string prefix or a character literal.
  return Math.min(old.length, now.length) <= 3 && /^#*["']/.test(text.slice(at + old.length));
}

const IS_IN_WORD = Array.from({ length: 128 }, (_, code) => /\w/.test(String.fromCharCode(code)));

function isInWord(text: string, at: number): boolean {
  return at >= 0 && at < text.length && IS_IN_WORD[text.charCodeAt(at)] === true;
}

function wordAt(text: string, start: number): string {
  let end = start;
  while (isInWord(text, end)) end++;
  return text.slice(start, end);
}

/** Whether the hunk only swaps plain names or whole numbers for others, which leaves the parse as it was. */
export function onlyRenames({ removed, inserted }: Hunk, rules: Rules): boolean {
  if (!rules.keywords || removed === '' || inserted === '') return false;
  if (rules.fragile.test(removed)) return false;
  // A rename may have a hundred thousand hunks, so only the words that differ are cut out.
  let from = 0;
  let to = 0;
  for (;;) {
    const settled = from;
    const same = commonLength(removed, from, inserted, to);
    from += same;
    to += same;
    if (from === removed.length && to === inserted.length) return true;
    for (; from > settled && isInWord(removed, from - 1); from--) to--;
    const old = wordAt(removed, from);
    const now = wordAt(inserted, to);
    if (!areAlike(old, now, rules) || isSpecial(removed, from, old, now, rules)) return false;
    from += old.length;
    to += now.length;
  }
}
