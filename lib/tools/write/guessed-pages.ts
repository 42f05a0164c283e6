/** In GBK, Big5, Shift_JIS and CP949, a letter's second byte may be an ASCII one. Read in a guessed page, it looks like code. */
import { isUtf8 } from 'node:buffer';
import { HashlineError } from '../../hashline/errors.js';
import { decodeValid } from '../../workspace/encoding/code-pages.js';
import { encode, firstLetters, HOW_TO_NAME, mayHideLetters } from '../../workspace/encoding/encoding.js';
import { LF } from '../../workspace/encoding/line-feeds.js';
import type { Plan } from './plan.js';

const DOUBLE_BYTE_PAGES = ['gbk', 'big5', 'shift_jis', 'euc-kr'];
const SAMPLE_BYTES = 1 << 16;

/** A sign that reads well in a Latin page, such as a bullet, is seldom followed by one of these there. */
const BEFORE_SYMBOL = /\P{ASCII}[@[-`{-~]/u;

/** Whether all the letters outside ASCII live on, in their order. */
function keepsLetters(removed: string, inserted: string): boolean {
  let at = 0;
  for (const [letter] of removed.matchAll(/\P{ASCII}/gu)) {
    at = inserted.indexOf(letter, at) + 1;
    if (at === 0) return false;
  }
  return true;
}

/** A Latin accent and the letter after it also pass for one character, which then stands alone in a word of ASCII. */
function mayBeMeant(reading: string | undefined): boolean {
  const count = (pattern: RegExp): number => reading?.match(pattern)?.length ?? 0;
  const inLatinWords = count(/(?<=[A-Za-z])\P{ASCII}(?!\P{ASCII})|(?<!\P{ASCII})\P{ASCII}(?=[A-Za-z])/gu);
  return inLatinWords * 2 < count(/\P{ASCII}/gu);
}

/** Refuses a change that leaves all letters alone as the file was read, but not in a page that it may as well be in. */
export function requireWholeLetters({ before, after }: Plan): void {
  const [old, edit] = [before?.document, after?.edit];
  if (!before || !old || !edit || edit.format.charset !== old.format.charset || old.format.bom || isUtf8(before.bytes))
    return;
  const hasSymbol = old.format.guessed && BEFORE_SYMBOL.test(firstLetters(old.text));
  if (!hasSymbol && !mayHideLetters(old.format, old.text)) return;
  const { bytes } = before;
  const sample = bytes.length > SAMPLE_BYTES ? bytes.subarray(0, bytes.lastIndexOf(LF, SAMPLE_BYTES) + 1) : bytes;
  const pages = DOUBLE_BYTE_PAGES.filter((page) => mayBeMeant(decodeValid(sample, page)));
  for (const { before: lines, removed, inserted } of pages.length > 0 ? edit.change.textHunks : []) {
    if (!/\P{ASCII}/u.test(removed) || !keepsLetters(removed, inserted)) continue;
    const splitsLetter = (page: string): boolean => {
      const [was, is] = [removed, inserted].map((part) => decodeValid(encode(part, old.format), page));
      return was !== undefined && (is === undefined || !keepsLetters(was, is));
    };
    if (!pages.some(splitsLetter)) continue;
    const fault = `this may change half of a letter at line ${lines.start + 1} of ${before.target.name}`;
    throw new HashlineError('UNSUPPORTED', `${fault}, whose encoding is a guess; ${HOW_TO_NAME}`);
  }
}
