/** `convert_file`: the same lines with other line ends, another encoding, or with or without a byte-order mark. */

import { HashlineError, invalid, quote } from '../../hashline/errors.js';
import type { Note } from '../../hashline/guards/verdicts.js';
import { Change } from '../../hashline/text/change.js';
import type { Rope } from '../../hashline/text/rope.js';
import { Text } from '../../hashline/text/text.js';
import { changeBetween } from '../../workspace/aligning.js';
import { decodeValid } from '../../workspace/encoding/code-pages.js';
import { declaredCharset, HEAD_LENGTH } from '../../workspace/encoding/declared-charset.js';
import { decodeAs, type Format, isDoubtful, Unencodable } from '../../workspace/encoding/encoding.js';
import { endingName, parseStyle, STYLE_WORDS, type Style } from '../../workspace/encoding/style.js';
import { type Document, requireText } from '../../workspace/files.js';
import { pause, stepByStep } from '../../workspace/turns.js';
import { contentOf, NO_TEXT, type Plan, withEndings } from './plan.js';

export interface Conversion extends Style {
  /** The code page that the file is in, whichever it was read in. */
  readonly from: string | undefined;
}

export const HOW_TO_CONVERT =
  'line ends and BOM change only by the edit {"op":"convert_file","to":"lf"}, or crlf, bom, no-bom';

/** Whether two texts, or an expression and its replacement, differ in nothing but line ends and byte-order marks. */
export function onlyRestyles(old: string, replacement: string, isRegex = false): boolean {
  const spelled = (text: string): string =>
    isRegex
      ? text
          .replace(/\\r[?+*]?|\\ufeff/gi, '\r')
          .replaceAll('\\n', '\n')
          .replace(/^\^|\$$/g, '')
      : text;
  const [was, is] = [spelled(old), spelled(replacement)];
  const bare = (text: string): string => text.replace(/[\r\ufeff]/g, '');
  return was !== is && bare(was) === bare(is);
}

export function parseConversion(to: string | undefined, from: string | undefined): Conversion {
  const style = parseStyle(to ?? '');
  if (Object.values(style).every((part) => part === undefined)) throw invalid(`convert_file needs to: ${STYLE_WORDS}`);
  if (from === undefined) return { ...style, from };
  const source = parseStyle(from);
  if (!source.charset || source.bom || source.ending) throw invalid(`from takes a code page, not ${quote(from)}`);
  if (!style.charset) throw invalid('from needs an encoding in to');
  return { ...style, from: source.charset };
}

/** Adds a conversion to whatever else the call does to the file. */
export async function converted(plan: Plan, conversion: Conversion, force = false): Promise<Plan> {
  const { before, after } = plan;
  if (!after) return plan;
  const old = before && requireText(before);
  const current = after.edit ?? old;
  if (!current) return plan;
  const { name, real } = after.target;
  const source = sourceOf(plan, current.text, conversion, force);
  const format = formatAfter(current.format, conversion);
  if (conversion.charset && !conversion.from && old?.text.rope.strands.some((part) => isDoubtful(old.format, part))) {
    const advice = `add from:"${old.format.charset}" if its letters read right, or else its true code page`;
    throw new HashlineError('SUSPECT', `the encoding of ${name} is not certain; ${advice}`);
  }
  if (conversion.charset && !source.rope.strands.every((strand) => strand.isWellFormed())) {
    const line = source.lines().findIndex((one) => !one.isWellFormed()) + 1;
    const fault = `line ${line} of ${name} has bytes that are not ${conversion.from ?? old?.format.charset}`;
    throw new HashlineError('UNSUPPORTED', `${fault}; mend it first, or name the true code page in from`);
  }

  const text = conversion.ending ? await withEndings(source, conversion.ending) : source;
  await pause();
  const runs = after.edit?.change.runs ?? [{ before: 0, after: 0, length: text.lineCount }];
  const plainOf = async (one: Text): Promise<Rope> => (await stepByStep(one.makingPlain())).rope;
  const hasSameLines = text.lineCount > 0 && (await plainOf(text)).equals(await plainOf(current.text));
  const from = old?.text ?? NO_TEXT;
  const change = hasSameLines ? Change.between(from, text, runs) : await changeBetween(from, text);
  await pause();
  const content = await contentOf(after.target, before, text, change, format).catch((error: unknown) => {
    if (!(error instanceof Unencodable) || !conversion.charset) throw error;
    throw new HashlineError(
      'UNSUPPORTED',
      `${format.charset} ${error.fault} of ${name}; replace that, or convert to another encoding`,
    );
  });
  // One revision has one text, so bytes that stay are not read anew.
  if (before?.bytes.equals(content.bytes)) return { before, after: { target: after.target, bytes: before.bytes } };
  const notes = [...(plan.notes ?? []), ...(conversion.charset ? declarationNotes(real, text, format) : [])];
  if (conversion.charset && !conversion.from && old) notes.push(...detectionNotes(old));
  return { ...plan, after: { ...after, ...content }, notes, converted: describe(conversion, format, old?.format) };
}

/** The text to convert. Its bytes need not come back, so it may be read more freely than for an edit. */
function sourceOf({ before, after }: Plan, current: Text, { charset, from }: Conversion, force: boolean): Text {
  if (!before || after?.edit) {
    if (from) throw invalid('from needs an existing file, and no other edit to it in this call');
    return current;
  }
  const { format, target } = requireText(before);
  const isUnicode = format.charset.startsWith('utf-');
  const hasStrays = !current.rope.strands.every((strand) => strand.isWellFormed());
  if (!from) return charset && !isUnicode && hasStrays ? readIn(before.bytes, format.charset) : current;
  if (format.bom || /^utf-[13]/.test(format.charset))
    throw invalid(`${target.name} is plainly ${format.charset}; leave from out`);
  // Only a few letters of a code page are valid UTF-8 by chance. Far more often the file has been converted already.
  const words = isUnicode && from !== format.charset && !hasStrays && firstWords(current);
  if (words && !force) {
    const advice = 'leave from out, or set force:true if those letters are wrong';
    throw new HashlineError('SUSPECT', `${target.name} is valid utf-8, and has ${words}; ${advice}`);
  }
  return readIn(before.bytes, from);
}

function readIn(bytes: Buffer, charset: string): Text {
  return new Text(decodeValid(bytes, charset) ?? decodeAs(bytes, { charset, bom: false }) ?? '');
}

/** The first text outside ASCII, in quotes. */
function firstWords({ content }: Text): string | undefined {
  const words = /[a-zA-Z]{0,10}\P{ASCII}.{0,24}/u.exec(content)?.[0];
  return words && quote(words);
}

/** A page that was told from the bytes may be a near one, and a conversion hides that for good. */
function detectionNotes({ format, seen, text }: Document): Note[] {
  if (!format.detected || seen.wasRead) return [];
  return [{ message: `${format.charset} was detected; if ${firstWords(text)} reads wrong, undo and add from` }];
}

function formatAfter(format: Format, { charset, bom = format.bom }: Conversion): Format {
  const result = charset ? { charset, bom } : { ...format, bom };
  if (bom && !result.charset.startsWith('utf-'))
    throw invalid(`${result.charset} has no byte-order mark; send to:"utf-8 bom"`);
  return result;
}

/** Other programs go by what is declared, and so does the next read. */
function declarationNotes(file: string, { rope }: Text, { charset }: Format): Note[] {
  const declared = declaredCharset(file, rope.slice(0, HEAD_LENGTH));
  if (declared && declared !== charset)
    return [{ message: `its head, .gitattributes or .editorconfig still declares ${declared}; change that too` }];
  if (declared || charset.startsWith('utf-')) return [];
  return [{ message: `so that it is read right, set charset = ${charset} for it in .editorconfig` }];
}

function describe({ ending, charset, from }: Conversion, format: Format, old: Format | undefined): string {
  const hadMark = Boolean(old?.bom);
  const to = [charset, format.bom !== hadMark && (hadMark ? 'no BOM' : 'BOM'), ending && endingName(ending)];
  const source = charset && (from ?? old?.charset);
  return `${source && source !== charset ? `from ${source} ` : ''}to ${to.filter(Boolean).join(', ') || format.charset}`;
}
