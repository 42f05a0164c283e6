import { type Figure, round, sessionTotals } from './figures.js';
import type { Safety } from './safety/safety.js';
import { chart } from './support/chart.js';
import { PEER } from './support/peer.js';
import { table } from './support/table.js';
import { WRITE_WEIGHT } from './tokens/ledger.js';
import type { RealWork } from './tokens/real-work.js';

export function workTable(work: RealWork): string {
  const rows = Object.entries(work.flows).flatMap(([name, { tasks, wrong, ours, baseline }]) => {
    const means = (of: (side: typeof ours) => number): string =>
      `${round(of(ours) / tasks)} / ${round(of(baseline) / tasks)}`;
    const ratios = (['o200k', 'claude'] as const).map((tokenizer) =>
      round(ours.weighted(tokenizer) / baseline.weighted(tokenizer)),
    );
    const costs = [means((side) => side.calls), means((side) => side.written.o200k), means((side) => side.read.o200k)];
    return tasks > 0 ? [[name, `${tasks - wrong} of ${tasks}`, ...costs, ...ratios]] : [];
  });
  const totals = (['o200k', 'claude'] as const).map((tokenizer) => sessionTotals(work, tokenizer));
  const total = [
    'total (without the plain read)',
    '',
    '',
    '',
    '',
    ...totals.map(({ ours, baseline }) => round(ours / baseline)),
  ];
  return `Means for one task, as hashline / baseline, in o200k_base. The baseline is computed, and no model takes part.
The weighted ratio counts a written token ${WRITE_WEIGHT} times; below 1, hashline is cheaper. The Claude tokenizer is an old public one.

${table(['Workflow', 'Exact', 'Calls', 'Written', 'Read', 'Weighted', 'Claude'], Number.isFinite(totals[0]?.ours) ? [...rows, total] : rows)}`;
}

export function safetyTable({ shares, ...sides }: Safety): string {
  const rows = Object.entries(sides).map(([name, one]) => [
    name === 'peer' ? PEER : name,
    ...[one.right, one.rightlyRefused, one.refused, one.setAside, one.wrong].map(String),
    ...[one.harmless, one.mixed].map(({ followed, tried }) => `${followed} of ${tried}`),
  ]);
  const head = [
    'Right',
    'Refused, line gone',
    'Refused, line stood',
    'Set aside',
    'Wrong',
    'Followed, plain steps',
    'Followed, any drift',
  ];
  const [plain, any] = [shares.harmless, shares.mixed].map((all) =>
    ((100 * all.reduce((sum, share) => sum + share, 0)) / all.length).toFixed(2),
  );
  return `${table(['Edits after outside changes', ...head], rows)}

Asked about every line that a drift left alone, hashline follows ${plain}% after plain steps and ${any}% after any drift.`;
}

export function figureTable(figures: readonly Figure[]): string {
  const rows = figures.map(({ measure, value, target, detail }) => [
    measure,
    round(value),
    target === undefined ? '' : `${round(target)} ${value <= target ? 'met' : 'MISSED'}`,
    detail,
  ]);
  return table(['Measure', 'Figure', 'At most', 'Detail'], rows);
}

/** A bar for each workflow: its weighted tokens against the baseline's. */
export function workChart(work: RealWork): string {
  const total = sessionTotals(work, 'o200k');
  const bars = [
    ...Object.entries(work.flows).flatMap(([name, { tasks, ours, baseline }]) =>
      tasks > 0 ? { name, ratio: ours.weighted('o200k') / baseline.weighted('o200k') } : [],
    ),
    { name: 'total, with definitions', ratio: total.ours / total.baseline, isTotal: true },
  ];
  const title = `Computed tokens for a task, written ones counted ${WRITE_WEIGHT} times (shorter is cheaper)`;
  return chart(title, 'built-in tools, computed', bars);
}
