import { startAlike } from '../text/blocks.js';
import type { Run } from '../text/runs.js';
import { BLANK, type Sides } from './sides.js';

/**
 * Drops the lines that a change has parted from their paragraph, if lines like them stand in their old place. Here
 * line 2 may have become `timeout = 60`, and the section below have been added whole. The same holds the other way round.
 *
 *     1 [server]          1 [server]
 *     2 timeout = 30      2 timeout = 60
 *                         3
 *                         4 [client]
 *                         5 timeout = 30
 */
export function dropParted(sides: Sides): void {
  const runs = sides.runs();
  for (const [side, key] of [
    [sides.old, 'before'],
    [sides.now, 'after'],
  ] as const) {
    const isKept = new Uint8Array(side.length);
    for (const run of runs) isKept.fill(1, run[key], run[key] + run.length);

    /** Works inward from one end of a run. */
    const trim = (run: Run, outward: 1 | -1): void => {
      const edge = outward > 0 ? run.length - 1 : 0;
      const gap: number[] = [];
      for (let line = run[key] + edge + outward; isKept[line] === 0; line += outward) gap.push(line);
      if (gap.findIndex((line) => side.shapeAt(line) === BLANK) <= 0) return;
      for (const [depth, rival] of gap.reverse().slice(0, run.length).entries()) {
        const step = edge - outward * depth;
        if (!startAlike(side.text.line(run[key] + step), side.text.line(rival))) return;
        sides.drop(run.before + step);
      }
    };
    for (const run of runs) for (const outward of [-1, 1] as const) trim(run, outward);
  }
}
