import type { Sides } from './sides.js';

/**
 * Drops the brackets and blanks at the ends of runs if more of them are in the text than were, and one came right
 * beside the run. Nearly every block ends in some, so they cannot tell on which side of it the run goes on.
 */
export function dropLooseEnds(sides: Sides): void {
  const { old, now } = sides;
  const runs = sides.runs();
  const isTaken = new Uint8Array(now.length);
  for (const { after, length } of runs) isTaken.fill(1, after, after + length);

  /** Works inward from the pair at one end of a run. */
  const trim = (before: number, after: number, length: number, outward: 1 | -1): void => {
    const isLoose = (line: number): boolean => sides.wasCopied(line) && !old.hasWords(line);
    if (!isLoose(before)) return;
    const came = new Set<string>();
    for (let line = after + outward; isTaken[line] === 0; line += outward) came.add(now.text.line(line));
    for (let depth = 0; depth < length; depth++) {
      const line = before - outward * depth;
      if (!isLoose(line) || !came.has(old.text.line(line))) return;
      sides.drop(line);
    }
  };
  for (const { before, after, length } of runs) {
    trim(before, after, length, -1);
    trim(before + length - 1, after + length - 1, length, 1);
  }
}

/** Drops the copied lines at the ends of runs. With what stands beside them in doubt, either of the two may be the original. */
export function dropCopiedEnds(sides: Sides): void {
  const isCopied = (line: number): boolean => sides.wasCopied(line) && sides.old.hasWords(line);
  for (const { before, length } of sides.runs()) {
    const last = before + length - 1;
    for (let line = before; line <= last && isCopied(line); line++) sides.drop(line);
    for (let line = last; line >= before && isCopied(line); line--) sides.drop(line);
  }
}
