/**
 * The built server against a model that knows the true identity of every line. Any number of outside changes may fall
 * between two looks of the server. Two servers share the project, and either may be restarted or killed between calls,
 * or killed in the middle of a read. MODEL_EDITS sets the number of edits, MODEL_SEED the seed.
 */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { contentOf, drift, handled, picker, touchedLines, typed } from '../../benchmarks/safety/drift.js';
import { fitsSimplerHistory } from '../../benchmarks/safety/simpler-history.js';
import { allPages, anchorsIn, folder } from '../support/project.js';
import { startingLines } from '../support/world.js';

const EDITS = Number(process.env.MODEL_EDITS ?? 3000);

/** Two servers on one project and store. Calls go to one of them, with or without a name for the agent. */
async function twoServers(tally) {
  const scratch = folder();
  const servers = [await scratch.serve(), await scratch.serve()];
  let [turn, agent] = [0, undefined];
  const send = (way) => (tool, args) => servers[turn][way](tool, { agent, ...args });
  return {
    ...scratch,
    text: send('text'),
    ok: send('ok'),
    isNamed: () => agent !== undefined,
    beAgent(name) {
      agent = name;
    },
    takeTurns() {
      turn = 1 - turn;
      tally.switches++;
    },
    async restart(isKill) {
      if (isKill) process.kill(servers[turn].pid, 'SIGKILL');
      await servers[turn].close();
      servers[turn] = await scratch.serve();
      tally[isKill ? 'kills' : 'restarts']++;
    },
  };
}

function standTogether(ids, lines) {
  const start = lines.findIndex((line) => line.id === ids[0]);
  return start >= 0 && ids.every((id, index) => lines[start + index]?.id === id);
}

class Trial {
  /** Anchors that replies have shown, each with the ids of its lines. */
  held = [];
  /** What the server found at each look, by content. */
  looks = new Map();
  /** What changed from outside between two looks, each time: `{ before, after, time }`. */
  drifts = [];
  /** The file after each of the server's own edits: `{ lines, time }`. */
  written = [];
  clock = 0;

  constructor(p, name, kind, seed, tally) {
    Object.assign(this, { p, name, kind, tally, lines: startingLines(kind, picker(seed)) });
    this.lastSeen = this.lines;
    this.save();
  }

  save() {
    this.p.put(this.name, contentOf(this.lines));
  }

  /** The same bytes are the same snapshot: older anchors follow their lines into this occurrence of it. */
  looked() {
    const content = contentOf(this.lines);
    const earlier = this.looks.get(content);
    if (this.lastSeen !== this.lines) this.drifts.push({ before: this.lastSeen, after: this.lines, time: this.clock });
    if (earlier?.lines.some((line, index) => line.id !== this.lines[index].id)) {
      const alias = new Map(earlier.lines.map((line, index) => [line.id, this.lines[index].id]));
      for (const one of this.held) {
        if (one.time <= earlier.time || one.content === content) one.ids = one.ids.map((id) => alias.get(id) ?? id);
      }
    }
    this.looks.set(content, { lines: this.lines, time: ++this.clock });
    this.lastSeen = this.lines;
    return content;
  }

  async call(tool, args) {
    this.looked();
    return this.p.text(tool, { file_path: this.name, ...args });
  }

  collect(reply, pick, withRanges = false) {
    const content = this.looked();
    const shown = [...anchorsIn(reply)];
    for (let count = 0; count < Math.min(4, shown.length); count++) {
      const index = pick(shown.length);
      const [[first, from], [last, to]] = [
        shown[index],
        shown[Math.min(shown.length - 1, index + (withRanges ? pick(2) * pick(5) : 0))],
      ];
      const ids = this.lines.slice(first - 1, last).map((line) => line.id);
      this.held.push({ anchor: from === to ? from : `${from}-${to}`, ids, time: this.clock, content });
    }
  }

  async read(pick) {
    this.collect(await this.call('read_file', { offset: 1 + pick(this.lines.length), limit: 40 }), pick, true);
  }

  async search(pick) {
    this.collect(
      await this.call('grep_search', { pattern: ['return', '\\}', 'on:|const'][pick(3)], context: pick(2) }),
      pick,
    );
  }

  outside(pick, next = drift(this.lines, pick)) {
    if (contentOf(next) === contentOf(this.lines)) return;
    this.lines = next;
    this.save();
  }

  /** Reads a line that is about to be copied, moved or changed, and edits it afterwards. */
  async ambush(pick) {
    const next = drift(this.lines, pick);
    const touched = touchedLines(this.lines, next);
    if (touched.length === 0) return;
    const line = touched[pick(touched.length)];
    const anchor = anchorsIn(await this.call('read_file', { offset: line + 1, limit: 1 })).get(line + 1);
    const aimed = { anchor, ids: [this.lines[line].id], time: this.clock };
    this.outside(pick, next);
    return this.edit(pick, aimed);
  }

  /** Asks, after one drift, about every line that it left alone. Edits alone would be too small a sample. */
  async survey(pick) {
    if (this.kind !== 'real') return;
    this.looked();
    const [before, anchors] = [this.lines, anchorsIn(await allPages(this.p, 'read_file', { file_path: this.name }))];
    handled.clear();
    this.outside(pick);
    if (this.lines === before) return;
    const living = new Set(this.lines.map(({ id }) => id));
    const left = before.flatMap(({ id }, line) => (living.has(id) && !handled.has(id) ? anchors.get(line + 1) : []));
    const reply = await this.call('verify', { anchors: left });
    this.tally.harmless.survived += reply.match(/ (?:valid|moved)/g)?.length ?? 0;
    this.tally.harmless.refused += reply.match(/ stale/g)?.length ?? 0;
  }

  /** The other lines that a line could be by now, had a simpler history been the true one in any drift since `time`. */
  lookAlikes(id, time) {
    const ids = new Set([id]);
    for (const { before, after } of this.drifts.filter((one) => one.time >= time)) {
      const lines = before.flatMap((one, line) => (ids.has(one.id) ? line : []));
      after.forEach((one, place) => {
        if (lines.some((line) => fitsSimplerHistory(before, after, line, place))) ids.add(one.id);
      });
    }
    return this.lines.flatMap((one, line) => (ids.has(one.id) ? line : []));
  }

  otherServer() {
    this.p.takeTurns();
  }

  /** A start takes as long as a hundred calls, so it is rare. */
  async restart(pick) {
    if (pick(4) > 0) return;
    const way = pick(3);
    if (way < 2) return this.p.restart(way === 1);
    // The file is as the server last saw it, so whether this call got through changes nothing for the model.
    await this.call('verify');
    const cutOff = this.call('read_file').catch(() => undefined);
    await new Promise((resolve) => setTimeout(resolve, pick(4)));
    await this.p.restart(true);
    await cutOff;
  }

  async switchAndBack(pick) {
    await this.call('verify');
    const saved = this.lines;
    for (let count = 0; count < 2; count++) this.outside(pick);
    await this.read(pick);
    this.lines = saved;
    this.save();
    await this.call('verify');
  }

  async edit(pick, held = this.held[this.held.length - 1 - pick(Math.min(this.held.length, 30))]) {
    if (!held) return this.read(pick);
    this.looked();
    const { anchor, ids, time } = held;
    const start = this.lines.findIndex((line) => line.id === ids[0]);
    const stands = standTogether(ids, this.lines);
    const op = ['replace', 'insert_before', 'insert_after', 'delete', 'move'][pick(this.lines.length < 12 ? 3 : 5)];
    const fresh = op === 'delete' || op === 'move' ? [] : typed(pick);
    const editedAt = (line) => {
      const [at, count] = op.startsWith('insert')
        ? [op === 'insert_after' ? line + ids.length : line, 0]
        : [line, ids.length];
      return [...this.lines.toSpliced(at, count, ...fresh), ...(op === 'move' ? this.lines.slice(at, at + count) : [])];
    };
    const edit = op === 'move' ? { op, anchor, to: 'end' } : { op, anchor, text: contentOf(fresh) };
    const reply = await this.call('edit_file', { edits: [edit], force: true });

    const applied = reply.startsWith('ok');
    const actual = this.p.get(this.name);
    const { tally } = this;
    tally.edits++;
    if (applied && (!stands || actual !== contentOf(editedAt(start)))) {
      const fits = (id, index) =>
        this.lookAlikes(id, time).some((line) => actual === contentOf(editedAt(line - index)));
      if (ids.some(fits)) tally.setAside++;
      else tally.wrong.push(`${this.name}: ${JSON.stringify(edit)}`);
      return 'stop';
    }
    if (!applied) expect([reply.split(':')[0], actual]).toEqual(['CONFLICT', contentOf(this.lines)]);
    // Callers without a name cannot be told to be one, so to each server the other's edits come from outside.
    const isOthers = !this.p.isNamed() && reply.includes('you have not seen');
    // A range that one edit tore apart was touched, even if another has put it together again.
    const wasTorn = this.written.some((one) => one.time >= time && !standTogether(ids, one.lines));
    if (stands && !isOthers && this.drifts.every((one) => one.time < time))
      tally.own[applied ? 'survived' : wasTorn ? 'torn' : 'refused']++;
    if (applied && actual !== contentOf(this.lines)) {
      this.lines = this.lastSeen = editedAt(start);
      this.written.push({ lines: this.lines, time: this.clock });
    }
    this.collect(reply, pick);
  }
}

const step = fc.tuple(
  fc.constantFrom(
    'edit',
    'edit',
    'edit',
    'edit',
    'edit',
    'edit',
    'outside',
    'outside',
    'ambush',
    'ambush',
    'read',
    'read',
    'search',
    'survey',
    'switchAndBack',
    'otherServer',
    'otherServer',
    'restart',
  ),
  fc.integer(),
);

test('no edit lands on a wrong line, and anchors to untouched lines survive', { timeout: 7_200_000 }, async () => {
  const counter = () => ({ survived: 0, refused: 0 });
  const tally = {
    edits: 0,
    wrong: [],
    setAside: 0,
    own: { ...counter(), torn: 0 },
    harmless: counter(),
    switches: 0,
    restarts: 0,
    kills: 0,
  };
  const p = await twoServers(tally);
  let trials = 0;
  const property = fc.asyncProperty(
    fc.constantFrom('real', 'twins'),
    fc.integer(),
    fc.array(step, { minLength: 1, maxLength: 60, size: 'max' }),
    async (kind, seed, steps) => {
      p.beAgent(trials % 2 ? 'named' : undefined);
      const trial = new Trial(p, `file${trials++}.txt`, kind, seed, tally);
      for (const [action, choice] of steps) if ((await trial[action](picker(choice))) === 'stop') return;
    },
  );
  for (let seed = Number(process.env.MODEL_SEED ?? 1); tally.edits < EDITS; seed++) {
    await fc.assert(property, { seed, numRuns: 20 });
  }
  console.log(JSON.stringify(tally));
  expect(tally.wrong).toEqual([]);
  // A rate says nothing about a single case in a short run.
  expect(tally.setAside).toBeLessThan(Math.max(2, EDITS / 500));
  expect(tally.own.survived).toBeGreaterThan(EDITS / 20);
  expect(tally.harmless.survived).toBeGreaterThan(EDITS);
  expect(Math.min(tally.switches, tally.restarts, tally.kills)).toBeGreaterThan(EDITS / 500);
  expect(tally.own.refused).toBe(0);
  // A short run has so few drifts that a single one can cost a percent.
  const least = EDITS < 3000 ? 0.97 : 0.99;
  expect(tally.harmless.survived / (tally.harmless.survived + tally.harmless.refused)).toBeGreaterThanOrEqual(least);
});
