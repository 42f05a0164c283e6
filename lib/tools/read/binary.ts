/**
 * A binary file in the reply to a read. An image that a model's API refuses stays in the conversation and fails every
 * later turn, so only one that it takes goes out. Any other file gets a row that says what it is, and what to do.
 */
import { revisionOf } from '../../hashline/anchors/anchor.js';
import { formatSize } from '../../workspace/disk.js';
import type { Document, OpenFile } from '../../workspace/files.js';
import { lfsPointerIn } from '../../workspace/git/lfs.js';
import type { Context } from '../call/tool.js';
import type { Flaw, Picture } from './image-formats.js';
import { mediaType } from './media.js';
import { MANY_IMAGES, SIDE_AMONG_MANY } from './sent-images.js';

/** The Messages API has the tightest limits: 5 MB of base64 for an image, and 8,000 pixels a side. */
const MAX_BYTES = 3.75 * 1024 * 1024;
const MAX_SIDE = 8000;
const MAX_IMAGES = 10;
/** A client of the MCP SDK closes the connection on a message of over 10 MB. */
const MAX_BYTES_A_REPLY = 7 * 1024 * 1024;

const IMAGE_NAME = /\.(?:png|jpe?g|gif|webp)$/i;
const CONVERT = 'convert a copy to PNG, and read that';
const SHRINK = `crop or scale a copy to ${SIDE_AMONG_MANY} pixels a side and under 3.75 MB, and read that`;

const withheld = (why: string, advice?: string): string => ` (${why}, not shown)${advice ? `; ${advice}` : ''}`;

const FLAWS: Readonly<Record<Flaw, string>> = {
  truncated: withheld('truncated', 'wait if it is being written, or make it anew'),
  damaged: withheld('damaged', 'make it anew'),
  unusual: withheld('a coding that models do not take', CONVERT),
};

/** The row for a binary file that is too large to be opened. `head` is its start. */
export function describeHuge(name: string, head: Buffer, size: number): string {
  const mimeType = mediaType(head);
  return `${name} ${mimeType} ${formatSize(size)}${mimeType.startsWith('image/') ? withheld('too large', SHRINK) : remarkOnBinary(mimeType)}`;
}

function remarkOnBinary(mimeType: string): string {
  return withheld('binary', mimeType === 'application/pdf' ? "use the host's own read tool, or pdftotext" : undefined);
}

/** For a text file under the name of an image, such as the error page of a failed download. */
export function mislabelNotes({ target, text }: Document): string[] {
  if (!IMAGE_NAME.test(target.real) || text.lineCount === 0) return [];
  const isPointer = lfsPointerIn(text.rope.strands[0] ?? '') !== undefined;
  return [`${target.name} is ${isPointer ? 'a Git LFS pointer; git lfs pull gets the image' : 'text, not an image'}`];
}

/** With `isFull`, the images of earlier replies do not count. */
export async function addBinary(file: OpenFile, isFull: boolean | undefined, context: Context): Promise<void> {
  const { target, bytes, digest } = file;
  const mimeType = mediaType(bytes);
  const remark = mimeType.startsWith('image/')
    ? await addImage(mimeType, bytes, isFull, context)
    : IMAGE_NAME.test(target.real)
      ? withheld('not an image')
      : remarkOnBinary(mimeType);
  context.reply.insist(`${target.name} ${revisionOf(digest)} ${mimeType} ${formatSize(bytes.length)}${remark}`);
}

/** Sends the image if it may go out. Returns the end of its row. */
async function addImage(mimeType: string, all: Buffer, isFull: boolean | undefined, context: Context): Promise<string> {
  if (all.length > MAX_BYTES) return withheld('too large', SHRINK);
  const { readPicture } = await import('./image-formats.js');
  const picture = await readPicture(mimeType, all, MAX_SIDE);
  if (!picture || context.host?.refusedImages?.includes(mimeType))
    return withheld('a type that the model does not take', CONVERT);
  if (typeof picture === 'string') return FLAWS[picture];
  const bytes = picture.firstFrame ?? all;
  const obstacle = obstacleTo(picture, bytes, isFull, context);
  if (obstacle) return ` ${picture.width}x${picture.height}${obstacle}`;
  context.reply.images.push({ mimeType, bytes });
  context.sentImages.add(Math.max(picture.width, picture.height));
  return picture.firstFrame ? ' (first frame)' : '';
}

function obstacleTo(
  { width, height }: Picture,
  bytes: Buffer,
  isFull: boolean | undefined,
  { reply: { images }, settings, sentImages }: Context,
): string | undefined {
  const side = Math.max(width, height);
  if (side > MAX_SIDE) return withheld(`over ${MAX_SIDE} pixels a side`, SHRINK);
  const total = images.reduce((sum, image) => sum + image.bytes.length, bytes.length);
  if (images.length >= MAX_IMAGES || total > MAX_BYTES_A_REPLY)
    return withheld('too many images', 'read it in another call');
  // Only a lean server is known to serve a model, and not a program.
  if (!settings.isLean || isFull || sentImages.hasRoomFor(side)) return undefined;
  return withheld(
    `a model takes only ${MANY_IMAGES} images if one is over ${SIDE_AMONG_MANY} pixels a side`,
    sentImages.hasLarge ? 'ask a subagent, or send full:true if the earlier ones have left your context' : SHRINK,
  );
}
