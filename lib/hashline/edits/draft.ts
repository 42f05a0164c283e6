/**
 * From edits to a new text. A `Draft` finds the lines of each `Edit`, by anchor, symbol or old text (match.ts), runs
 * the guards and makes a splice of it. apply.ts then applies all splices at once.
 */

import { digestOf, parseAnchor } from '../anchors/anchor.js';
import { requireSeen, resolveAnchor } from '../anchors/resolve.js';
import { HashlineError, invalid } from '../errors.js';
import { mayHoldAnchors, stripAnchors, type WasShown } from '../guards/copied-anchors.js';
import { checkClipped, checkText } from '../guards/guards.js';
import { checkPreamble } from '../guards/losses.js';
import { Surroundings } from '../guards/surroundings.js';
import type { Note } from '../guards/verdicts.js';
import { BY_NAME, EVERYONE, type History } from '../history/history.js';
import type { DefinitionSpan, Seen } from '../history/seen.js';
import type { Snapshot } from '../history/snapshot.js';
import { indentFor, reindent } from '../text/indent.js';
import type { Span } from '../text/spans.js';
import type { Splice } from '../text/splice.js';
import { atOnce, type Steps } from '../text/steps.js';
import { type FindFixed, linesInStrings, noneFixed } from '../text/strings.js';
import { isBlank, splitLines, type Text } from '../text/text.js';
import { applyEntries, type Drafted, type Entry, requireApart } from './apply.js';
import { checkShape, type Edit, namesSymbol } from './edit.js';
import { Haystack } from './haystack.js';
import { type Found, findOld } from './match.js';
import { comparePositions, groupPatches, type Patch } from './patch.js';

export interface DraftOptions {
  readonly base?: Snapshot | undefined;
  /** Whose edits these are. */
  readonly agent?: string;
  readonly force?: boolean | undefined;
  readonly wasShown?: WasShown;
  /** The text is no program: what looks like a string in it is indented with the rest, as in a YAML block. */
  readonly isMarkup?: boolean;
  /** The lines of a named symbol in the head. `wholeLines` says that the edit takes or surrounds all of them. */
  readonly findSymbol?: ((name: string, wholeLines: boolean) => DefinitionSpan) | undefined;
}

/** The edits of one call to one file: each is checked against the head as it is added, and all apply at once. */
export class Draft {
  rebased = false;
  private readonly text: Text;
  private readonly seen: Seen;
  private readonly findFixed: FindFixed;
  private readonly entries: Entry[] = [];
  private readonly patches: (Patch & { readonly number: number })[] = [];
  private readonly notes: Note[] = [];
  private readonly surroundings: Surroundings;
  private haystack: Haystack | undefined;

  constructor(
    private readonly history: History,
    private readonly options: DraftOptions = {},
  ) {
    this.text = history.head.text;
    this.findFixed = options.isMarkup ? noneFixed : linesInStrings;
    this.seen = history.seenBy(options.agent ?? '');
    this.surroundings = new Surroundings(history, this.seen.unseen);
  }

  /** Does ahead what would make the first of these edits slow to add. */
  *prepare(edits: readonly Pick<Edit, 'old' | 'anchor' | 'symbol'>[]): Steps<void> {
    const needles = edits.flatMap(({ old, anchor, symbol }) => (old === undefined || anchor || symbol ? [] : old));
    if (edits.some(({ old }) => old !== undefined)) this.haystack = yield* Haystack.of(this.text, needles);
  }

  /** `target` is the draft of the file that a move or copy goes to. */
  add(edit: Edit, number: number, target: Draft = this): void {
    checkShape(edit);
    const span = this.find(edit);
    if (span && (edit.op === 'delete' || edit.op === 'move')) this.surroundings.requireNoNewDecorator(span);
    if (edit.op === 'insert_before' || edit.op === 'insert_after') this.insert(edit, number, span);
    else if (edit.old !== undefined) this.replaceOld(edit, edit.old, number, span);
    else if (!span) throw invalid(`${edit.op} needs anchor or symbol${edit.op === 'replace' ? ', or old' : ''}`);
    else if (edit.op === 'replace') this.replace(edit, number, span);
    else if (edit.op === 'delete') this.entries.push({ number, span, splice: { ...span, lines: [] } });
    else this.transfer(edit, number, span, target);
  }

  *finish(): Steps<Drafted> {
    const patches = this.patches.toSorted((a, b) => comparePositions(a.from, b.from));
    requireApart(patches, (previous, next) => comparePositions(next.from, previous.to) < 0);
    yield;
    const patched = (yield* groupPatches(this.text, patches)).map((group) => ({
      ...group,
      number: group.patches[0]?.number ?? 0,
      isBlind: this.isBlind(group.span),
    }));
    yield;
    return yield* applyEntries(this.text, [...this.entries, ...patched], this.notes);
  }

  private isBlind(span: Span): boolean {
    return !this.seen.knows(this.history.head.snapshot, span);
  }

  private find({ anchor, symbol, old }: Omit<Edit, 'op'>): DefinitionSpan | undefined {
    if (anchor !== undefined) return this.resolve(anchor);
    if (symbol === undefined) return undefined;
    if (!this.options.findSymbol) throw new HashlineError('UNSUPPORTED', 'no symbols are known here; use an anchor');
    const span = this.options.findSymbol(symbol, old === undefined);
    requireSeen(this.seen.unseen, span, symbol);
    return span;
  }

  /** The lines after which moved ones go; none for the start or the end. */
  destination(to: string): Span | undefined {
    return to === 'start' || to === 'end' ? undefined : this.find(namesSymbol(to) ? { symbol: to } : { anchor: to });
  }

  private resolve(anchor: string): Span {
    const { span, rebased, origin } = resolveAnchor(this.history, this.seen, parseAnchor(anchor), this.options.base);
    this.rebased ||= rebased;
    if (rebased) this.notes.push(...this.surroundings.review(span.start, origin));
    return span;
  }

  private withoutAnchors(text: string, number: number, place: () => number): string {
    const inFile: WasShown = (line, hash) =>
      this.history.fitsHead(line, hash) || Boolean(this.history.anchors.ownerOf(line, hash));
    const inAnyFile: WasShown = (line, hash) => inFile(line, hash) || Boolean(this.options.wasShown?.(line, hash));
    const clean = stripAnchors(text, { file: this.text, inFile, inAnyFile, place }, Boolean(this.options.force));
    if (clean !== text) this.notes.push({ message: `edit ${number}: removed the anchors from its text` });
    return clean;
  }

  /** The lines of an edit's `text`, checked, and shifted to `indent` if it asks for that. */
  private linesFor(edit: Edit, number: number, replaced: Span, indent: () => string): string[] {
    const lines = splitLines(this.withoutAnchors(edit.text ?? '', number, () => replaced.start));
    if (!this.options.force) checkText(lines, this.text, replaced);
    return edit.reindent ? this.shifted(lines, indent(), number) : lines;
  }

  private shifted(lines: readonly string[], indent: string, number: number): string[] {
    const fixed = this.findFixed(lines);
    if (fixed.size > 0)
      this.notes.push({ message: `edit ${number}: lines inside a multi-line string were not shifted` });
    return reindent(lines, indent, fixed);
  }

  private replace(edit: Edit, number: number, span: DefinitionSpan): void {
    const lines = this.linesFor(edit, number, span, () => indentFor(this.text, span, 'instead', this.findFixed));
    if (!this.options.force) {
      const { head } = this.history;
      checkClipped(this.text, span, this.seen.longestShown);
      // The range may come from an outline that another agent, or an earlier process, was shown.
      for (const seen of [this.seen, this.history.seenBy(EVERYONE)]) {
        const end = span.codeStart ?? seen.codeStartOf(head.snapshot, span);
        checkPreamble(seen, head, { start: span.start, end }, lines);
      }
    }
    this.entries.push({ number, span, splice: { ...span, lines } });
  }

  private replaceOld(edit: Edit, old: string, number: number, span: Span | undefined): void {
    const within = span ?? { start: 0, end: this.text.lineCount };
    this.haystack ??= atOnce(Haystack.of(this.text));
    const { haystack } = this;
    const needle =
      !mayHoldAnchors(old) || haystack.includes(old) ? old : this.withoutAnchors(old, number, () => within.start);
    const find = (text: string): Found => findOld(haystack, within, needle, text, Boolean(edit.all), this.findFixed);
    const text = this.withoutAnchors(edit.text ?? '', number, () => find('').patches[0]?.from.line ?? 0);
    const { patches, note } = find(text);
    const [first] = patches;
    if (first && !this.options.force) {
      checkText(splitLines(first.text), this.text, { start: first.from.line, end: first.to.line + 1 });
    }
    if (note) this.notes.push({ message: `edit ${number}: ${note}` });
    for (const patch of patches) this.patches.push({ ...patch, number });
  }

  private insert(edit: Edit, number: number, span: Span | undefined): void {
    const at = edit.op === 'insert_before' ? (span?.start ?? 0) : (span?.end ?? this.text.lineCount);
    const gap = { start: at, end: at };
    const lines = this.linesFor(edit, number, gap, () =>
      indentFor(this.text, span, edit.op === 'insert_before' ? 'before' : 'after', this.findFixed),
    );
    const place = edit.anchor === undefined ? edit.symbol && BY_NAME + edit.symbol : this.canonical(edit.anchor);
    this.insertOnce(number, { ...gap, lines }, place && `${place} ${edit.op}`);
  }

  private transfer(edit: Edit, number: number, span: Span, target: Draft): void {
    const to = edit.to ?? 'end';
    const after = target.destination(to);
    const at = after?.end ?? (to === 'start' ? 0 : target.text.lineCount);
    const moves = edit.op === 'move';
    if (moves && target === this && at > span.start && at < span.end) {
      throw invalid('to lies inside the lines to move');
    }
    const source = this.text.lines(span.start, span.end);
    const lines = edit.reindent
      ? target.shifted(source, indentFor(target.text, after, 'after', target.findFixed), number)
      : source;
    const keepsIdentity = moves && target === this && lines.every((line, index) => line === source[index]);
    const splice = { start: at, end: at, lines, ...(keepsIdentity && { movedFrom: span.start }) };
    const request = after && !moves ? `${namesSymbol(to) ? BY_NAME + to : target.canonical(to)} copy` : undefined;
    target.insertOnce(number, splice, request, {
      stoodApart: span.start > 0 && isBlank(this.text.line(span.start - 1)) && isBlank(this.text.line(span.end)),
      isBlind: this.isBlind(span),
    });
    if (moves) this.entries.push({ number, span, splice: { ...span, lines: [] } });
  }

  /** Adds an insertion, unless an earlier call wrote the same lines for the same `request` and they still stand. */
  private insertOnce(
    number: number,
    splice: Splice,
    request: string | undefined,
    origin?: Pick<Entry, 'stoodApart' | 'isBlind'>,
  ): void {
    const kind = request?.startsWith(BY_NAME) ? BY_NAME : '';
    const receipt = request && kind + digestOf([request, ...splice.lines].join('\n'));
    const earlier = receipt && !this.options.force ? this.history.receipts.get(receipt) : undefined;
    if (earlier && this.history.stands(earlier, splice.start)) {
      this.notes.push({ message: `edit ${number} was already applied; force:true inserts it again` });
    } else this.entries.push({ number, span: splice, splice, receipt, ...origin });
  }

  /** One spelling for each meaning of an anchor. A bare line number means another line in each revision. */
  private canonical(anchor: string): string {
    const { from, to } = parseAnchor(anchor);
    return [from, to].map(({ line, hash }) => `${line}:${hash ?? this.options.base?.digest}`).join('-');
  }
}
