/** Takes writes back, the latest first, on copies in memory. So several can be undone in one transaction, or only tried. */
import { HashlineError } from '../../hashline/errors.js';
import { History } from '../../hashline/history/history.js';
import { restore, wholeRecord } from '../../hashline/history/record.js';
import { revert } from '../../hashline/history/revert.js';
import { Change } from '../../hashline/text/change.js';
import type { Text } from '../../hashline/text/text.js';
import { asSpelled, type Target } from '../../workspace/access/scope.js';
import { changeBetween } from '../../workspace/aligning.js';
import type { Ownership } from '../../workspace/commit/file-write.js';
import { digestInTurns } from '../../workspace/disk.js';
import type { Format } from '../../workspace/encoding/encoding.js';
import { textAs } from '../../workspace/encoding/file-text.js';
import { encodeInTurns } from '../../workspace/encoding/strands.js';
import type { OpenFile } from '../../workspace/files.js';
import { inTurns, pause, stepByStep } from '../../workspace/turns.js';
import type { FileContent, FileEntry } from '../../workspace/write-record.js';
import type { Context } from '../call/tool.js';
import { within } from '../reply/refusal.js';
import { type Content, contentOf, NO_TEXT, type Plan } from './plan.js';

/** A file as the writes taken back so far leave it. */
interface Copy {
  readonly target: Target;
  /** The file on disk that it comes from. Absent if it was deleted. */
  readonly origin: OpenFile | undefined;
  readonly like: Ownership | undefined;
  readonly bytes: Buffer;
  readonly digest: string;
  /** The texts that it has gone through, each with the change from the one before. */
  readonly trail: readonly (NonNullable<Content['edit']> & { readonly digest: string })[];
}

interface Place {
  readonly disk: OpenFile | undefined;
  now: Copy | undefined;
}

function conflict(message: string): HashlineError {
  return new HashlineError('CONFLICT', message);
}

function textOf({ trail, origin }: Copy): { text: Text; format: Format } | undefined {
  return trail.at(-1) ?? origin?.document;
}

export class Rewind {
  private readonly places = new Map<string, Place>();

  /** `targets` has those of the paths that were located already. */
  constructor(
    private readonly context: Context,
    private readonly targets: ReadonlyMap<string, Target>,
  ) {}

  async takeBack(entry: FileEntry, { change, bytes }: FileContent): Promise<void> {
    const { before, after } = entry;
    const written = after && (await this.placeOf(after.path));
    const current = written?.now;
    if (!before) {
      if (current && current.digest !== after?.digest)
        throw conflict('changed after it was created; use delete_file to remove it anyway');
      if (written) written.now = undefined;
      return;
    }
    const home = await this.placeOf(before.path);
    const located = this.locate(before.path);
    // A rename that left the file in place changed only the case of its name.
    const target = home === written && before.path !== after?.path ? asSpelled(located) : located;
    const isBack = home === written ? target.real === current?.target.real : !current;
    if (isBack && home.now?.digest === before.digest) return;
    if (home.now && home !== written) throw conflict(`${target.name} exists again; move it away first`);
    if (bytes) {
      if (after && current?.digest !== after.digest) throw conflict('changed after that write; edit it instead');
      if (written) written.now = undefined;
      const { format, digest, ownership: like } = before;
      const text = format && (await textAs(bytes, format));
      const trail = text ? [{ text, format, digest, change: Change.between(NO_TEXT, text) }] : [];
      home.now = { target, origin: undefined, like, bytes, digest, trail };
      return;
    }
    if (!current) throw conflict('was deleted or renamed after that write; undo that first');
    const { bytes: reverted, edit } = await this.revertContent(entry, change, current);
    const digest = await digestInTurns([reverted]);
    written.now = undefined;
    home.now = {
      ...current,
      target,
      bytes: reverted,
      digest,
      trail: [...current.trail, ...(edit ? [{ ...edit, digest }] : [])],
    };
  }

  /** Whether the file at this path has these bytes now. */
  async has(file: string, digest: string): Promise<boolean> {
    return (await this.placeOf(file)).now?.digest === digest;
  }

  /** A write keeps the mode of the file that it replaces. These copies come in the place of another file, with their own. */
  get modes(): { readonly file: string; readonly mode: number }[] {
    return [...this.places.values()].flatMap(({ disk, now }) =>
      disk && now?.like && now.like.mode !== disk.stats.mode
        ? { file: now.target.real, mode: now.like.mode & 0o7777 }
        : [],
    );
  }

  /** From the files on disk to the copies. */
  async plans(): Promise<Plan[]> {
    const places = [...this.places.values()];
    const isVacated = (file: OpenFile | undefined): boolean => Boolean(file && !this.places.get(file.target.real)?.now);
    const sources = new Set(places.flatMap(({ disk, now }) => (!disk && isVacated(now?.origin) ? now?.origin : [])));
    const plans = await inTurns(places, async ({ disk, now }): Promise<Plan[]> => {
      if (!now) return disk && !sources.has(disk) ? [{ before: disk }] : [];
      if (now.digest === disk?.digest && now.target.real === disk.target.real) return [];
      const before = disk ?? (sources.has(now.origin) ? now.origin : undefined);
      const after = { target: now.target, bytes: now.bytes, like: now.like, ...(await editFrom(before, now)) };
      return [{ before, after, digest: now.digest }];
    });
    return plans.flat();
  }

  private locate(file: string): Target {
    return this.targets.get(file) ?? this.context.scope.locate(file, 'write');
  }

  private async placeOf(file: string): Promise<Place> {
    const target = this.locate(file);
    const known = this.places.get(target.real);
    if (known) return known;
    const disk = await this.context.files.open(target);
    const now = disk && { target, origin: disk, like: disk.stats, bytes: disk.bytes, digest: disk.digest, trail: [] };
    const place = { disk, now };
    this.places.set(target.real, place);
    return place;
  }

  private async revertContent(
    { before, after, converted }: FileEntry,
    change: Change | undefined,
    copy: Copy,
  ): Promise<Content> {
    if (!change || !before?.format || !after?.format) return { bytes: copy.bytes };
    await stepByStep(change.unpacking());
    const now = textOf(copy);
    if (copy.digest === after.digest) {
      // By the formats of that time, since bytes alone may read otherwise once their snapshot is gone.
      const readsAlike = now?.format.charset === after.format.charset && now.format.bom === after.format.bom;
      const written = readsAlike ? now.text : await textAs(copy.bytes, after.format);
      const back = change.invert();
      await pause();
      const text = back.apply(written);
      const isSame = readsAlike || now?.text.rope.equals(written.rope);
      const inverse = isSame ? back : await changeBetween(now?.text ?? NO_TEXT, text);
      return {
        bytes: await encodeInTurns(text.rope, before.format),
        edit: { text, change: inverse, format: before.format },
      };
    }
    if (converted) throw conflict(`changed after it was converted ${converted}; use convert_file to go back`);
    const history = now && this.historyOf(copy);
    const written = history?.find(after.digest);
    if (!history || !written) throw conflict('changed after that write, whose snapshot is gone; edit it instead');
    // The lines that a refusal names can be shown only while they are those on disk.
    const onDisk = copy.trail.length === 0 ? copy.origin?.document : undefined;
    const reverted = within(onDisk, () => revert(history, written, change));
    return contentOf(copy.target, copy.origin, reverted.text, reverted.change, now?.format);
  }

  /** The file's history, or a copy of it that has followed the trail. */
  private historyOf({ origin, trail, target }: Copy): History | undefined {
    const real = origin ? origin.document?.history : this.context.files.historyOf(target.real);
    if (!real || trail.length === 0) return real;
    const history = restore(new History(real.head.snapshot.digest, real.head.text), wholeRecord(real));
    for (const [index, { digest, text, change }] of trail.entries()) {
      if (!origin && index === 0) history.observe(digest, text);
      else history.record(digest, text, change);
    }
    return history;
  }
}

/** How the copy's text follows from that of the file which it is to replace. */
async function editFrom(before: OpenFile | undefined, copy: Copy): Promise<Pick<Content, 'edit'>> {
  const { trail, origin } = copy;
  const [first, second] = trail;
  const now = textOf(copy);
  if (!now || (before === origin && !first)) return {};
  const old = before?.document?.text ?? NO_TEXT;
  const { text, format } = now;
  if (before !== origin || !first) return { edit: { text, format, change: await changeBetween(old, text) } };
  const runs = (): ReturnType<typeof Change.survivors> =>
    Change.survivors(
      trail.map(({ change }) => change),
      old.lineCount,
    );
  return { edit: { text, format, change: second ? Change.between(old, text, runs()) : first.change } };
}
