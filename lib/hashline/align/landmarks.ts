import type { Run } from '../text/runs.js';
import { BLANK, partsOf, type Side, type Sides, UNPAIRED } from './sides.js';

/** What the landmarks say: the runs that grow from them, and how many of those claim each line. */
export class Claims {
  readonly runs: readonly Run[];
  /** The pairs that one trusted run claims, and no other. A run that is too short to trust still contests others. */
  readonly uncontested: readonly Run[];
  private readonly onOld: Int32Array;
  private readonly onNew: Int32Array;

  constructor(sides: Sides) {
    this.runs = growRuns(sides);
    this.onOld = tally(this.runs, 'before', sides.old.length);
    this.onNew = tally(this.runs, 'after', sides.now.length);
    this.uncontested = this.runs
      .filter((run) => isTrusted(sides, run))
      .flatMap((run) => partsOf(run, (before, after) => this.countOn(before, after) === 1))
      .sort((a, b) => a.before - b.before);
  }

  /** How many runs claim an old line or a new one, whichever is more. */
  countOn(before: number, after: number): number {
    return Math.max(this.onOld[before] ?? 0, this.onNew[after] ?? 0);
  }

  /** Whether both an old line and a new one are accounted for, or lie beyond the ends of their texts. */
  covers(before: number, after: number): boolean {
    return this.onOld[before] !== 0 && this.onNew[after] !== 0;
  }
}

/**
 * The longest runs of equal shapes through each landmark and from both ends of the text. They may overlap. No run
 * passes a landmark of another, so each line is visited a bounded number of times.
 */
function growRuns(sides: Sides): Run[] {
  const [a, b] = [sides.old.shapes, sides.now.shapes];
  const runs = new Map<string, Run>();
  /** For each old line, by how much the latest run through it has shifted it. */
  const shiftAt = new Float64Array(a.length).fill(Number.NaN);
  const isGrown = (before: number, after: number): boolean => shiftAt[before] === after - before;
  /** Returns the old line after the run. */
  const grow = (before: number, after: number): number => {
    let [back, ahead] = [0, 0];
    while (back < Math.min(before, after) && a[before - back - 1] === b[after - back - 1]) back++;
    while (before + ahead < a.length && a[before + ahead] === b[after + ahead]) ahead++;
    const run = { before: before - back, after: after - back, length: back + ahead };
    for (let line = run.before; line < before + ahead; line++) shiftAt[line] = after - before;
    if (run.length > 0) runs.set(`${run.before} ${run.after}`, run);
    return before + ahead;
  };
  grow(0, 0);
  grow(a.length, b.length);

  const placeOfShape = new Int32Array(a.length + b.length + 1);
  b.forEach((shape, line) => {
    placeOfShape[shape] = line;
  });
  for (let line = 0; line < a.length; )
    line = sides.isLandmark(line) ? grow(line, placeOfShape[sides.old.shapeAt(line)] ?? 0) : line + 1;
  for (const [before, after] of exactLandmarks(sides)) if (!isGrown(before, after)) grow(before, after);
  return [...runs.values()];
}

/** The lines that share their shape with others, but whose exact text stands once in each text. */
function exactLandmarks({ old, now }: Sides): [before: number, after: number][] {
  const placesIn = (side: Side): Map<string, number> => {
    const places = new Map<string, number>();
    side.shapes.forEach((shape, line) => {
      if (old.countOf(shape) < 2 || now.countOf(shape) < 2) return;
      const text = side.text.line(line);
      places.set(text, places.has(text) ? UNPAIRED : line);
    });
    return places;
  };
  const newPlaces = placesIn(now);
  return [...placesIn(old)]
    .map(([text, before]): [number, number] => [before, newPlaces.get(text) ?? UNPAIRED])
    .filter(([before, after]) => before !== UNPAIRED && after !== UNPAIRED && old.hasWords(before));
}

function tally(runs: readonly Run[], side: 'before' | 'after', length: number): Int32Array {
  const counts = new Int32Array(length);
  for (const run of runs)
    for (let line = run[side]; line < run[side] + run.length; line++) counts[line] = (counts[line] ?? 0) + 1;
  return counts;
}

/** One line alone may have been deleted here and typed anew there; two lines, or an end of the text, vouch for it. */
function isTrusted(sides: Sides, run: Run): boolean {
  let filled = 0;
  for (let line = run.before; line < run.before + run.length && filled < 2; line++)
    if (sides.old.shapeAt(line) !== BLANK) filled++;
  return filled === 2 || sides.isAtAnEnd(run);
}
