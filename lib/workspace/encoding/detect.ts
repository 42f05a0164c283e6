/**
 * Tells a code page from the bytes, where they allow it: for scripts whose words lie outside ASCII. The Latin pages
 * differ in too few letters, and are left to a declaration.
 */
import { isAscii } from 'node:buffer';
import { createRequire } from 'node:module';
import type * as Jschardet from 'jschardet';
import { decodeCodePage, decodeExactly } from './code-pages.js';

/** By the detector's name: the pages that it stands for, the narrowest first. */
type Family = Readonly<Record<string, readonly string[]>>;

type Ranked = ReturnType<typeof Jschardet.chardet.detectAll>[number];

/** The pages of a family agree on most letters. The most common one comes first. */
const FAMILIES: readonly Family[] = [
  { gb18030: ['gbk', 'gb18030'] },
  { big5hkscs: ['big5'] },
  { cp932: ['shift_jis'] },
  { euc_jis_2004: ['euc-jp'] },
  { cp949: ['euc-kr'] },
  { cp1251: ['windows-1251'], 'mac-cyrillic': ['mac-cyrillic'], kz1048: ['rk1048'], ptcp154: ['pt154'] },
  { 'koi8-u': ['koi8-r', 'koi8-u'], 'koi8-t': ['koi8-t'] },
  { cp866: ['cp866'], cp1125: ['cp1125'] },
  { cp855: ['cp855'] },
  { 'iso8859-5': ['iso-8859-5'] },
  { cp1253: ['windows-1253', 'iso-8859-7'], 'mac-greek': ['mac-greek'] },
  { cp737: ['cp737'] },
  { cp869: ['cp869'] },
  { cp1255: ['windows-1255'] },
  { cp862: ['cp862'] },
  { cp1256: ['windows-1256'] },
  { 'iso8859-6': ['iso-8859-6'] },
  { cp720: ['cp720'] },
  { cp874: ['windows-874'] },
];
/** They only compete: if one wins, nothing is told. iconv-lite lacks Johab. */
const RIVALS = ['cp1252', 'cp1250', 'cp1254', 'johab'];

export const SCANNED_BYTES: number = 256 * 1024;
const SAMPLE_BYTES = 4096;
/** Three letters outside ASCII in a row. In Shift_JIS and Big5, the second byte of a letter may be an ASCII one. */
const FOREIGN_WORD = /(?:[\x80-\xff][\x40-\x7e]?){3,}/g;
/** Of the bytes outside ASCII, the share in such words below which a text is taken for Latin. */
const LEAST_FOREIGN = 0.5;
/** The winner's least confidence, and its least lead over the next page. A few letters fit many pages, and need more. */
const BAR = { confidence: 0.06, lead: 1.5 };
const SHORT_BAR = { confidence: 0.2, lead: 3 };
const SHORT_BYTES = 10;
/** Between low confidences, a lead means little. */
const LEAST_MARGIN = 0.05;
/** A rarer page of a family must do so much better than the common one. */
const HEAD_START = 1.002;
/** So many different characters tell EUC-TW from GBK. */
const TELLING_HANZI = 10;
/** What a wrong page of the right family shows: a sign that clings to a letter, or a capital inside a word. */
const ODDITY =
  /[^\p{ASCII}\p{L}\s«»“”„’…–—№°](?=\p{L})|(?<=\p{L})[^\p{ASCII}\p{L}\s«»“”„’…–—®™]|(?<=\p{Ll})\p{Lu}|\ufffd/gu;

/**
 * `earlier` gives the text as it was last read. The page in which it was read stays while most of the words do, so
 * that an edit does not change how the other lines read.
 */
export function detectPage(bytes: Buffer, earlier?: () => string | undefined): string | undefined {
  const sample = sampleOf(bytes);
  const count = countHigh(sample);
  if (countHigh(sample.match(FOREIGN_WORD)?.join('') ?? '') <= count * LEAST_FOREIGN) return undefined;
  const words = Buffer.from(sample, 'latin1');
  if (isMostlyUtf8(words)) return undefined;
  const pages = pagesThatKept(words, earlier?.() ?? '') ?? likeliestPages(words, count < SHORT_BYTES ? SHORT_BAR : BAR);
  // The narrower page lacks the letters of the wider one, or has box drawings or a pilcrow in their place.
  const holdsAll = (page: string): boolean => !/[\u2553-\u256c]|¶[α-ω]/.test(decodeExactly(bytes, page) ?? '\u2553');
  return (pages?.[1] && pages.find(holdsAll)) || pages?.[0];
}

/** The first blocks that are not plain ASCII, however far apart they are. */
export function foreignParts(bytes: Buffer): Buffer {
  const parts: Buffer[] = [];
  for (let at = 0; at < bytes.length && parts.length * SAMPLE_BYTES < SCANNED_BYTES; at += SAMPLE_BYTES) {
    // The second byte of a letter may be an ASCII one.
    if (!isAscii(bytes.subarray(Math.max(0, at - 1), at + SAMPLE_BYTES)))
      parts.push(bytes.subarray(at, at + SAMPLE_BYTES));
  }
  return Buffer.concat(parts);
}

/** The first words outside ASCII, each with one byte after it. The code around them would only drown them. */
function sampleOf(bytes: Buffer): string {
  const text = foreignParts(bytes).toString('latin1');
  const start = Math.max(0, text.search(/[\x80-\xff]/));
  const words = text.slice(start).replace(/(?<=[^\x80-\xff])[^\x80-\xff]+/g, ' ');
  if (words.length <= SAMPLE_BYTES) return words;
  return words.slice(0, words.lastIndexOf(' ', SAMPLE_BYTES) + 1 || SAMPLE_BYTES);
}

function countHigh(sample: string): number {
  return sample.replace(/[^\x80-\xff]+/g, '').length;
}

/** Such a file is UTF-8 with a flaw. In another page, far fewer sequences are valid by chance. */
function isMostlyUtf8(words: Buffer): boolean {
  const letters = words.toString().match(/\P{ASCII}/gu) ?? [];
  return letters.filter((letter) => letter === '\ufffd').length * 4 <= letters.length;
}

function pagesThatKept(sample: Buffer, earlier: string): readonly string[] | undefined {
  const wordsOf = (text: string): string[] => text.match(/\P{ASCII}+/gu) ?? [];
  const start = earlier.search(/\P{ASCII}/u);
  if (start < 0) return undefined;
  const known = new Set(wordsOf(earlier.slice(start, start + SCANNED_BYTES)));
  const shareKept = (pages: readonly string[]): number => {
    const words = wordsOf(readAs(sample, pages));
    return words.filter((word) => known.has(word)).join('').length / words.join('').length;
  };
  // It was read in the page of last resort, whose signs several others share.
  if (shareKept(['windows-1252']) > 0.5) return undefined;
  for (const family of FAMILIES) {
    const [best] = Object.values(family).sort((a, b) => shareKept(b) - shareKept(a));
    if (best && shareKept(best) > 0.5) return best;
  }
  return undefined;
}

function readAs(sample: Buffer, pages: readonly string[]): string {
  return decodeCodePage(sample, pages.at(-1) ?? '');
}

/** The detector is loaded on first use: its models are large, and most projects never need them. */
function likeliestPages(sample: Buffer, { confidence, lead }: typeof BAR): readonly string[] | undefined {
  const { chardet } = createRequire(import.meta.url)('jschardet') as typeof Jschardet;
  const includeEncodings = [...FAMILIES.flatMap(Object.keys), ...RIVALS];
  const ranked = chardet.detectAll(sample, { includeEncodings, compatNames: false, ignoreThreshold: true });
  const [first] = ranked;
  const family = FAMILIES.find((one) => one[first?.encoding ?? '']);
  if (!first || !family) return undefined;
  const rival = ranked.find(({ encoding }) => !family[encoding ?? '']);
  const next = rival?.confidence ?? 0;
  if (first.confidence < Math.max(confidence, lead * next, next + LEAST_MARGIN)) return undefined;
  if (family.gb18030 && isEucTw(sample)) return undefined;
  return likeliestOf(family, sample, ranked);
}

/** The detector hardly tells these apart. Of the pages that read the sample alike, the most common is named. */
function likeliestOf(family: Family, sample: Buffer, ranked: readonly Ranked[]): readonly string[] | undefined {
  const readings = Object.entries(family).map(([name, pages], index) => {
    const text = readAs(sample, pages);
    const score = (ranked.find(({ encoding }) => encoding === name)?.confidence ?? 0) * (index === 0 ? HEAD_START : 1);
    return { pages, text, score, oddities: text.match(ODDITY)?.length ?? 0 };
  });
  const [best] = readings.toSorted((a, b) => a.oddities - b.oddities || b.score - a.score);
  return readings.find(({ text }) => text === best?.text)?.pages;
}

/** The detector and iconv-lite both lack it, and it passes for GBK. But it leaves out the rows of a third of Chinese text. */
function isEucTw(sample: Buffer): boolean {
  const codes = [...new Set(sample.toString('latin1').match(/[\x81-\xfe]./gs))];
  const hanzi = codes.filter((code) => code >= '\xb0');
  return hanzi.length >= TELLING_HANZI && hanzi.every((code) => /[\xc4-\xfd][\xa1-\xfe]/.test(code));
}
