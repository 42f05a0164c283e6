import { parseRevision, revisionOf } from '../../hashline/anchors/anchor.js';
import { HashlineError } from '../../hashline/errors.js';
import { reviewMarkers } from '../../hashline/guards/conflict-markers.js';
import { stripAnchors, type WasShown } from '../../hashline/guards/copied-anchors.js';
import { checkText, reviewElision } from '../../hashline/guards/guards.js';
import { checkWholeFile } from '../../hashline/guards/losses.js';
import type { Note } from '../../hashline/guards/verdicts.js';
import { Change } from '../../hashline/text/change.js';
import { RopeMaker } from '../../hashline/text/rope.js';
import type { Span } from '../../hashline/text/spans.js';
import { rewrite } from '../../hashline/text/splice.js';
import { Text } from '../../hashline/text/text.js';
import type { SyntaxReport } from '../../syntax/check/check.js';
import type { Target } from '../../workspace/access/scope.js';
import { changeBetween } from '../../workspace/aligning.js';
import type { Ownership } from '../../workspace/commit/file-write.js';
import type { Format } from '../../workspace/encoding/encoding.js';
import { encodeInTurns } from '../../workspace/encoding/strands.js';
import { declaredStyle } from '../../workspace/encoding/style.js';
import { type Document, formatFor, type OpenFile, requireText, type Stored } from '../../workspace/files.js';
import { areSame, type Bytes } from '../../workspace/patched.js';
import { inTurns, pause, stepByStep } from '../../workspace/turns.js';
import type { Context } from '../call/tool.js';
import { faultsOf, Refusal } from '../reply/refusal.js';

/** New content for a file. A binary file has only bytes. */
export interface Content {
  readonly bytes: Buffer;
  readonly edit?: { readonly text: Text; readonly change: Change; readonly format: Format };
}

export interface NewFile extends Omit<Content, 'bytes'> {
  readonly target: Target;
  readonly bytes: Bytes;
  readonly like?: Ownership | undefined;
}

/** What one call does to one file. */
export interface Plan {
  /** Absent if the file is created. */
  readonly before?: OpenFile | undefined;
  /** Absent if the file is deleted. If its target is another than that of `before`, the file is renamed. */
  readonly after?: NewFile | undefined;
  readonly notes?: readonly Note[];
  readonly receipts?: ReadonlyMap<string, Span>;
  readonly rebased?: boolean;
  /** The new lines that the caller knows. Without it, they are those that took the place of known ones. */
  readonly known?: readonly Span[];
  /** True if the changed code parses, and false if it brings a syntax error. Often neither is known. */
  readonly isSound?: boolean | undefined;
  /** Of the new bytes, if planning has worked it out already. */
  readonly digest?: string | undefined;
  /** Of the syntax check, if planning has done that already. `late`: its time had run out. */
  readonly syntax?: SyntaxReport | 'late' | undefined;
  /** The caller sent the file's text, and not edits to it. */
  readonly isWhole?: boolean;
  /** How the line ends or the encoding were changed on purpose, such as `to LF`. */
  readonly converted?: string;
}

/** A plan that passed its guards. */
export interface Checked extends Plan {
  /** Of the new bytes. */
  readonly digest: string | undefined;
}

/** A plan that was carried out, or in a dry run only checked. */
export interface Outcome extends Checked {
  /** The file as it is now. Absent in a dry run, and for a deleted or binary file. */
  readonly document?: Document | undefined;
  /** If the user's hooks changed the file right after the write: the two steps that `after` holds as one. */
  readonly reformatted?: { readonly ours: Change; readonly theirs: Change };
}

export const NO_TEXT: Text = new Text('');
const BOM = '\ufeff';

export function isRename({ before, after }: Plan): boolean {
  return Boolean(before && after && before.target.real !== after.target.real);
}

export function changesNothing(plan: Plan): boolean {
  const { before, after, digest } = plan;
  if (!before || !after || isRename(plan)) return false;
  return digest === undefined ? areSame(before.bytes, after.bytes) : digest === before.digest;
}

export async function withEndings(text: Text, ending: string): Promise<Text> {
  const { rope } = await stepByStep(text.makingPlain());
  const maker = new RopeMaker(rope.length);
  await inTurns([...rope.pieces()], (piece) => maker.add(piece.split(/(?<!\r)\r*\n/).join(ending)));
  return new Text(maker.finish());
}

/** Encodes a new text in `format`, else as its file is encoded, else as the project declares for a new file. */
export async function contentOf(
  target: Target,
  before: Stored | undefined,
  text: Text,
  change: Change,
  format?: Format,
): Promise<Required<Content>> {
  const old = before?.document?.text;
  // A file of one unended line shows no line end, so there too the declaration decides.
  const getsFirstEnding = old?.lineCount === 1 && old.lacksFinalNewline && text.ending(0) === '\n';
  if (!format && getsFirstEnding && !text.rope.includes('\r')) {
    const ended = await withEndings(text, declaredStyle(target.real).ending ?? '\n');
    return encoded(before, ended, Change.between(old, ended, change.runs), formatFor(target, before, text));
  }
  if (format || before?.bytes.length || text.lineCount === 0)
    return encoded(before, text, change, format ?? formatFor(target, before, text));
  const { ending = '\n', charset = '', bom = false } = declaredStyle(target.real);
  // Whoever sends a CR means it.
  const styled = ending === '\n' || text.rope.includes('\r') ? text : await withEndings(text, ending);
  const isUnicode = bom || /^utf-[13]/.test(charset);
  const declared = isUnicode ? { charset, bom } : formatFor(target, before, text);
  const bare = bom && styled.content.startsWith(BOM) ? new Text(styled.content.slice(1)) : styled;
  return encoded(before, bare, bare === text ? change : Change.between(NO_TEXT, bare), declared);
}

async function encoded(
  before: Stored | undefined,
  text: Text,
  change: Change,
  format: Format,
): Promise<Required<Content>> {
  const bytes = await encodeInTurns(text.rope, format);
  if (text.rope.at(0) !== BOM || format.bom) return { bytes, edit: { text, change, format } };
  // On disk that first character is a byte-order mark, and no part of the first line.
  const [bare, marked] = [new Text(text.content.slice(1)), { ...format, bom: true }];
  return {
    bytes,
    edit: { text: bare, change: await changeBetween(before?.document?.text ?? NO_TEXT, bare), format: marked },
  };
}

/** Refuses to replace or delete a whole file unless the caller has read it, and has seen what others changed since. */
export function requireKnown(file: OpenFile, baseRevision: string | undefined, verb: string): void {
  const { target, digest, document } = file;
  const refuse = (message: string, evidence: readonly Span[] = []): never => {
    throw new Refusal([{ error: new HashlineError('CONFLICT', `${target.name} ${message}`, evidence), document }]);
  };
  if (baseRevision !== undefined) {
    const digits = parseRevision(baseRevision);
    if (digest.startsWith(digits)) return;
    const base = document?.history.find(digits);
    refuse(
      `is at ${revisionOf(digest)}, not ${revisionOf(digits)}; check what changed, then retry`,
      base && document?.history.changedSince(base),
    );
  }
  if (!document?.seen.wasRead) {
    refuse(`exists and was not read; to ${verb} it, read it first or send base_revision:"${revisionOf(digest)}"`);
  } else if (!document.seen.unseen.isEmpty) {
    refuse('has a change from outside that you have not seen; check it, then retry', document.seen.unseen.all);
  }
}

/** Refuses a change to a whole file that takes away lines which the caller was not shown. */
export async function requireLossesSeen({ target, document }: OpenFile, change: Change): Promise<void> {
  if (!document) return;
  await stepByStep(checkWholeFile(document.seen, document, change, target.name)).catch((error: unknown) => {
    throw new Refusal(faultsOf(error, undefined, document));
  });
}

export interface WholeFile {
  readonly content: string;
  readonly baseRevision?: string | undefined;
  readonly force?: boolean | undefined;
  /** In place of the file's own. */
  readonly format?: Format | undefined;
}

/** Creates a file, or gives it a whole new text in its own encoding and line ends. */
export async function planWholeFile(
  target: Target,
  { content, baseRevision, force = false, format }: WholeFile,
  { files }: Context,
): Promise<Plan> {
  const before = await files.open(target);
  const document = before && requireText(before);
  const old = document?.text ?? NO_TEXT;
  const inFile: WasShown = (line, hash) =>
    Boolean(document?.history.fitsHead(line, hash) || document?.history.anchors.ownerOf(line, hash));
  const inAnyFile: WasShown = (line, hash) => inFile(line, hash) || files.store.wasShown(line, hash);
  const clean = stripAnchors(content, { file: old, inFile, inAnyFile, place: () => 0 }, force);
  const body = document?.format.bom && clean.startsWith(BOM) ? clean.slice(1) : clean;
  await pause();
  const sent = new Text(body);
  const lines = force ? [] : sent.lines();
  await pause();
  if (!force) checkText(lines, old, { start: 0, end: old.lineCount });
  if (!force && clean !== content && lines.length < old.lineCount) {
    const loss = `the text is ${lines.length} anchored lines of a reply, and the file has ${old.lineCount}`;
    throw new HashlineError('SUSPECT', `${loss}; use edit_file, or set force:true to drop the others`);
  }
  if (before && (before.bytes.length > 0 || baseRevision !== undefined))
    requireKnown(before, baseRevision, 'overwrite');
  if (!before && baseRevision !== undefined) {
    throw new HashlineError('CONFLICT', `${target.name} no longer exists; leave base_revision out to create it`);
  }
  await pause();
  const { text, change } = await stepByStep(rewrite(old, sent, await changeBetween(old, sent)));
  await pause();
  if (before && !force && baseRevision === undefined) await requireLossesSeen(before, change);
  const known = [{ start: 0, end: text.lineCount }];
  const notes = reviewMarkers(old, text, change);
  if (!force) notes.push(...change.textHunks.flatMap((hunk) => reviewElision(old, hunk.before, text, hunk.after)));
  await pause();
  if (clean !== content) notes.push({ message: 'removed the anchors from the text' });
  return {
    before,
    after: { target, ...(await contentOf(target, before, text, change, format)) },
    notes,
    known,
    isWhole: true,
  };
}
