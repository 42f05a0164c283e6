import { lstatSync } from 'node:fs';
import { parseRevision } from '../../hashline/anchors/anchor.js';
import { resolveRevision } from '../../hashline/anchors/resolve.js';
import type { Drafted } from '../../hashline/edits/apply.js';
import { Draft } from '../../hashline/edits/draft.js';
import { type Edit, namesSymbol } from '../../hashline/edits/edit.js';
import { HashlineError, invalid } from '../../hashline/errors.js';
import { History } from '../../hashline/history/history.js';
import { Change } from '../../hashline/text/change.js';
import { LineSet } from '../../hashline/text/line-set.js';
import { applySplices } from '../../hashline/text/splice.js';
import type { Text } from '../../hashline/text/text.js';
import { languageOf } from '../../syntax/languages.js';
import type { Outline } from '../../syntax/outline/types.js';
import { asSpelled, type Target } from '../../workspace/access/scope.js';
import { changeBetween } from '../../workspace/aligning.js';
import { RaceError } from '../../workspace/commit/file-write.js';
import { type Format, UTF8 } from '../../workspace/encoding/encoding.js';
import { ifPresent } from '../../workspace/failures.js';
import { type OpenFile, requireText } from '../../workspace/files.js';
import { pause, stepByStep } from '../../workspace/turns.js';
import { isNamelessShell } from '../call/nameless.js';
import { openExisting } from '../call/open.js';
import type { Context } from '../call/tool.js';
import { outlineOf, symbolToWrite } from '../read/symbols.js';
import { type Fault, faultsOf, Refusal, within } from '../reply/refusal.js';
import { type CallEdit, checkFields, type EditCall } from './call-edit.js';
import { type Conversion, converted, parseConversion } from './convert.js';
import { contentOf, NO_TEXT, type Plan, planWholeFile, requireKnown, requireLossesSeen } from './plan.js';
import { checkedResult, type NamedEdit, namedEdit } from './symbol-check.js';
import type { WriteJob } from './write-path.js';

/** A refusal searches the whole file for what was meant, and no reply could hold thousands. */
const MAX_FAILURES = 50;

/** All that one call does to one path. */
interface Slot {
  readonly target: Target;
  readonly edits: CallEdit[];
  opening?: Promise<OpenFile>;
  file?: OpenFile | undefined;
  outline?: Outline;
  draft?: Draft;
  /** The whole new text, from `create_file` or for lines that go to a missing file. */
  created?: Plan;
  /** What becomes of the file itself: another name, or none. */
  fate?: Target | 'deleted';
  conversion?: Conversion;
  /** False if it only lends lines to a copy. */
  isWritten: boolean;
}

interface Located {
  readonly edit: CallEdit;
  readonly number: number;
  readonly slot: Slot;
  readonly destination: Slot;
}

/** Turns the edits of one `edit_file` call into a plan for each file, or into one refusal that names every fault. */
export class EditPlanner implements WriteJob {
  private readonly slots = new Map<string, Slot>();
  private readonly targetsByInput = new Map<string, Target>();
  private readonly located: Located[] = [];
  private readonly faults: Fault[] = [];
  private failures = 0;
  /** By the number of the edit. */
  private readonly namedEdits = new Map<number, NamedEdit>();

  constructor(
    private readonly call: EditCall,
    private readonly context: Context,
  ) {
    call.edits.forEach(({ op = 'replace', ...fields }, index) => {
      const edit = { op, ...fields };
      this.collecting(index + 1, () => {
        const path = edit.file_path ?? call.file_path;
        if (path === undefined) throw invalid('file_path is missing');
        checkFields(edit);
        const slot = this.slotFor(path, edit.op !== 'copy' || edit.to_file === undefined);
        if (edit.op === 'convert_file') {
          if (slot.conversion) throw invalid(`${slot.target.name} is converted twice; send one to, such as "utf-8 lf"`);
          slot.conversion = parseConversion(edit.to, edit.from);
        }
        const destination = edit.to_file === undefined ? slot : this.slotFor(edit.to_file, true);
        slot.edits.push(edit);
        this.located.push({ edit, number: index + 1, slot, destination });
      });
    });
  }

  get targets(): Target[] {
    if (this.located.length === 0) this.throwFaults();
    return [...this.slots.values()].map((slot) => slot.target);
  }

  async plan(): Promise<Plan[]> {
    const named = this.located.flatMap(({ edit, slot, destination }) => [
      edit.symbol === undefined ? [] : slot,
      edit.op !== 'convert_file' && namesSymbol(edit.to) ? destination : [],
    ]);
    for (const slot of new Set(named.flat())) {
      const document = (await this.open(slot).catch(() => undefined))?.document;
      if (document) slot.outline ??= await outlineOf(document);
    }
    const isFileOp = ({ edit }: Located): boolean => edit.op.endsWith('_file');
    const isConversion = ({ edit }: Located): boolean => edit.op === 'convert_file';
    for (const one of this.located.filter(isFileOp))
      if (!isConversion(one)) await this.attempt(one, () => this.addFileOp(one));
    for (const one of this.located.filter((edit) => !isFileOp(edit))) {
      if (this.failures >= MAX_FAILURES) {
        // Next to the first fault, where no cut of the reply hides it.
        this.faults.splice(1, 0, {
          error: invalid(`${this.failures} edits fail; those from ${one.number} on were not tried`),
        });
        break;
      }
      await this.attempt(one, () => this.addLineEdit(one));
    }
    for (const one of this.located.filter(isConversion)) await this.attempt(one, () => this.checkConversion(one));
    const plans: Plan[] = [];
    for (const slot of [...this.slots.values()].filter(({ isWritten }) => isWritten)) {
      try {
        await pause();
        const drafted = await this.finish(slot);
        await pause();
        const plan = await this.planFor(slot, drafted);
        await pause();
        if (plan) plans.push(slot.conversion ? await converted(plan, slot.conversion, this.call.force) : plan);
      } catch (error) {
        this.collect(error, undefined);
      }
    }
    this.throwFaults();
    return plans;
  }

  private async finish(slot: Slot): Promise<Drafted | undefined> {
    const { draft, file, created, fate } = slot;
    requireCurrent(slot);
    const drafted = draft && (await stepByStep(draft.finish()));
    // With an edit missing, the result is not the one that was asked for.
    if (!drafted || !file?.document || created || fate === 'deleted' || this.faults.length > 0) return drafted;
    return checkedResult(file.document, drafted, this.namedEdits);
  }

  private labelOf(number: number | undefined): string | undefined {
    return number !== undefined && this.call.edits.length > 1 ? `edit ${number}` : undefined;
  }

  private collecting(number: number, step: () => void): void {
    try {
      step();
    } catch (error) {
      this.collect(error, number);
    }
  }

  private async attempt({ number }: Located, step: () => Promise<void>): Promise<void> {
    await pause();
    this.context.signal.throwIfAborted();
    this.context.progress(number, this.call.edits.length);
    await step().catch((error: unknown) => this.collect(error, number));
  }

  private collect(error: unknown, number: number | undefined): void {
    if (error instanceof RaceError) throw error;
    this.failures++;
    const label = this.labelOf(number);
    const [fault] = faultsOf(error, label);
    const twin = this.faults.findIndex((other) => other.error.message === fault?.error.message);
    const earlier = this.faults[twin];
    // One cause, such as a missing file, is said once for all the edits that it stops.
    if (earlier?.label && label && earlier.document === fault?.document)
      this.faults[twin] = { ...earlier, label: `${earlier.label},${number}` };
    else this.faults.push(...faultsOf(error, label));
  }

  private throwFaults(): void {
    if (this.faults.length > 0) throw new Refusal(this.faults);
  }

  private slotFor(path: string, isWritten: boolean): Slot {
    const key = `${isWritten} ${path}`;
    const target = this.targetsByInput.get(key) ?? this.context.scope.locate(path, isWritten ? 'write' : 'read');
    this.targetsByInput.set(key, target);
    const slot = this.slots.get(target.real) ?? { target, edits: [], isWritten };
    slot.isWritten ||= isWritten;
    this.slots.set(target.real, slot);
    return slot;
  }

  private async open(slot: Slot): Promise<OpenFile> {
    slot.opening ??= openExisting(slot.target, this.context);
    slot.file = await slot.opening;
    return slot.file;
  }

  /** `base_revision` belongs to the call's own file, or to its only one. */
  private baseRevisionOf(slot: Slot): string | undefined {
    const { file_path, base_revision } = this.call;
    if (base_revision === undefined) return undefined;
    const own = file_path === undefined ? [...new Set(this.located.map((one) => one.slot))] : [];
    if (own.length > 1) throw invalid('base_revision needs the file_path that it belongs to');
    const real = file_path === undefined ? own[0]?.target.real : this.context.scope.locate(file_path, 'read').real;
    return real === slot.target.real ? base_revision : undefined;
  }

  private async addFileOp({ edit, slot, destination }: Located): Promise<void> {
    const { target } = slot;
    if (slot.created || slot.fate) throw invalid(`${target.name} is created, deleted or renamed twice in one call`);
    if (edit.op === 'create_file') {
      const whole = { content: edit.text ?? '', baseRevision: this.baseRevisionOf(slot), force: this.call.force };
      if (this.isRenameTarget(slot)) throw invalid(`${target.name} is also the new name of another file`);
      slot.created = await planWholeFile(target, { ...whole, format: interimFormat(slot) }, this.context);
      return;
    }
    if (ifPresent(() => lstatSync(target.given))?.isSymbolicLink()) {
      throw new HashlineError('UNSUPPORTED', `${target.name} is a symbolic link; remove or rename it in the shell`);
    }
    const file = await this.open(slot);
    const base = this.baseRevisionOf(slot);
    if (edit.op === 'delete_file') {
      if (file.bytes.length > 0) requireKnown(file, base, 'delete');
      slot.fate = 'deleted';
      return;
    }
    if (base !== undefined && !file.document?.history.find(parseRevision(base))) requireKnown(file, base, 'rename');
    if (destination === slot) {
      slot.fate = this.respelled(target, edit.to_file ?? '');
      return;
    }
    if (
      destination.created ||
      this.isRenameTarget(destination) ||
      ifPresent(() => lstatSync(destination.target.given))
    ) {
      throw new HashlineError(
        'CONFLICT',
        `${destination.target.name} exists; choose another name, or delete it in an earlier call`,
      );
    }
    slot.fate = destination.target;
  }

  private async checkConversion({ slot }: Located): Promise<void> {
    if (slot.fate === 'deleted') throw invalid(`${slot.target.name} is deleted by this call`);
    if (slot.created) return;
    if (this.isRenameTarget(slot))
      throw invalid(`name ${slot.target.name} by its old path in the call that renames it`);
    const [file, base] = [await this.open(slot), this.baseRevisionOf(slot)];
    if (base !== undefined && !requireText(file).history.find(parseRevision(base))) requireKnown(file, base, 'convert');
  }

  /** The new name leads to the file itself. Where case is ignored, it may still be another spelling. */
  private respelled(target: Target, newName: string): Target {
    const spelled = asSpelled(this.context.scope.locate(newName, 'write'));
    if (spelled.real !== target.real) return spelled;
    const advice = 'choose another name, or rename its folder in the shell';
    throw new HashlineError('CONFLICT', `${spelled.name} is this very file; ${advice}`);
  }

  private isRenameTarget({ target }: Slot): boolean {
    return [...this.slots.values()].some(({ fate }) => typeof fate === 'object' && fate.real === target.real);
  }

  private async addLineEdit({ edit, number, slot, destination }: Located): Promise<void> {
    const transfers = edit.op === 'move' || edit.op === 'copy';
    for (const one of [slot, destination]) {
      if (!one.file && this.isRenameTarget(one))
        throw invalid(`name ${one.target.name} by its old path in the call that renames it`);
    }
    if (slot.created) throw invalid(`${slot.target.name} is written whole by this call; put the change in that text`);
    if (destination.fate === 'deleted') throw invalid(`${destination.target.name} is deleted by this call`);
    const byAnchor = edit.to !== undefined && edit.to !== 'start' && edit.to !== 'end';
    if (
      transfers &&
      destination !== slot &&
      !byAnchor &&
      !destination.created &&
      !ifPresent(() => lstatSync(destination.target.real))
    ) {
      destination.created = await planWholeFile(destination.target, { content: '' }, this.context);
    }
    if (destination.created && byAnchor)
      throw invalid(`${destination.target.name} is new and has no anchors; send to:"start" or "end"`);
    const [source, target] = [await this.draftOf(slot), await this.draftOf(destination)];
    [slot, destination].forEach(requireCurrent);
    // The place to go to is tried first, so that its refusal shows lines of its own file.
    const { to } = edit;
    if (transfers && byAnchor && to) within(destination.file?.document, () => checkDestination(target, to));
    within(slot.file?.document, () => source.add({ ...edit, op: edit.op as Edit['op'] }, number, target));
    const named = namedEdit(edit, this.labelOf(number), slot, destination);
    if (named) this.namedEdits.set(number, named);
  }

  private async draftOf(slot: Slot): Promise<Draft> {
    if (!slot.draft) {
      slot.draft = await this.newDraft(slot);
      await stepByStep(slot.draft.prepare(slot.edits));
    }
    return slot.draft;
  }

  private async newDraft(slot: Slot): Promise<Draft> {
    if (slot.created) return new Draft(new History('', slot.created.after?.edit?.text ?? NO_TEXT));
    const file = await this.open(slot);
    const document = requireText(file);
    const { history } = document;
    const { outline } = slot;
    const base = this.baseRevisionOf(slot);
    // A script uses the flag as a lock: write only if nothing has changed.
    if (base !== undefined && isNamelessShell(this.context)) requireKnown(file, base, 'edit');
    requireCurrent(slot);
    return new Draft(history, {
      base: base === undefined ? undefined : resolveRevision(history, parseRevision(base)),
      agent: this.context.files.agent,
      force: this.call.force,
      isMarkup: ['yaml', 'markdown'].includes(languageOf(slot.target.real, '')?.name ?? ''),
      wasShown: (line, hash) => this.context.files.store.wasShown(line, hash),
      findSymbol: outline && ((name, wholeLines) => symbolToWrite(document, outline, name, wholeLines)),
    });
  }

  private async planFor(slot: Slot, drafted: Drafted | undefined): Promise<Plan | undefined> {
    const { target, file: before, draft, created, fate } = slot;
    if (created) {
      if (!drafted) return created;
      const change = await changeBetween(created.before?.document?.text ?? NO_TEXT, drafted.text);
      const format = created.after?.edit?.format;
      const after = {
        target,
        ...(await contentOf(target, created.before, drafted.text, change, format?.bom ? format : interimFormat(slot))),
      };
      const sent = LineSet.none.plus(created.known ?? []).through(drafted.change);
      return { ...created, after, known: sent.plus(drafted.known).spans };
    }
    if (!before) return undefined;
    if (fate === 'deleted') {
      const text = before.document?.text;
      // Lines that this call moves out of the file are not lost with it.
      if (text && !this.call.force && this.baseRevisionOf(slot) === undefined)
        await requireLossesSeen(
          before,
          drafted ? withoutRest(text, drafted.change) : Change.between(text, NO_TEXT, []),
        );
      return { before };
    }
    if (!drafted)
      return (fate ?? slot.conversion) && { before, after: { target: fate ?? target, bytes: before.bytes } };
    const { text, change, notes, receipts, known } = drafted;
    const after = { target: fate ?? target, ...(await contentOf(target, before, text, change, interimFormat(slot))) };
    return { before, after, notes, receipts, known, rebased: Boolean(draft?.rebased) };
  }
}

/** A draft works on the head of its history, and a read may have seen another content while this call was waiting. */
function requireCurrent({ file }: Slot): void {
  if (file?.document && file.document.history.head.snapshot !== file.document.snapshot)
    throw new RaceError(file.target.name);
}

/** A text that is about to get another encoding need not fit the old one. */
function interimFormat({ conversion }: Slot): Format | undefined {
  return conversion?.charset ? UTF8 : undefined;
}

/** Its refusal names the field, since an anchor that it offers is no anchor for the lines to move. */
function checkDestination(target: Draft, to: string): void {
  try {
    target.destination(to);
  } catch (error) {
    throw error instanceof HashlineError
      ? new HashlineError(error.code, `in "to": ${error.message}`, error.evidence)
      : error;
  }
}

/** The change that removes the lines which `edits` left in a text, and no others. */
function withoutRest(text: Text, edits: Change): Change {
  const rest = edits.runs.map(({ before, length }) => ({ start: before, end: before + length, lines: [] }));
  return applySplices(text, rest).change;
}
