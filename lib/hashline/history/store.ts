import { RetiredAnchors } from '../anchors/retired.js';
import { Text } from '../text/text.js';
import { History } from './history.js';
import type { Snapshot } from './snapshot.js';

interface Entry {
  readonly history: History;
  /** The latest call that had begun when the history was last used. */
  usedAt: number;
  memory: number;
}

/** A history without its text, which the file itself still holds unless it changes. */
interface Shelved {
  readonly history: History;
  readonly memory: number;
}

/** So much of the budget again is for what histories hold beside a text that does not fit. */
const SPARE_SHARE = 1 / 8;
const NO_TEXT = new Text('');

/**
 * The histories of all files, under a byte budget. The least recently used go first, and only between calls:
 * a history that a running call may hold is never evicted. What goes first is only the text.
 */
export class SnapshotStore {
  /** In order of use, the oldest first. */
  private readonly entries = new Map<string, Entry>();
  /** The oldest first. No name is in both. */
  private readonly shelf = new Map<string, Shelved>();
  private readonly retired = new RetiredAnchors();
  private readonly running = new Set<number>();
  private readonly touched = new Set<Entry>();
  private clock = 0;
  private memory = 0;
  private shelfMemory = 0;

  constructor(private readonly budget: number) {}

  get(name: string): History | undefined {
    const entry = this.entries.get(name);
    if (!entry) return undefined;
    this.entries.delete(name);
    this.entries.set(name, entry);
    this.touched.add(entry);
    entry.usedAt = this.clock;
    return entry.history;
  }

  create(name: string, digest: string, text: Text): History {
    return this.put(name, new History(digest, text, name, this.retired));
  }

  /** The history that had to give up this very text. `readsAlike` tells whether its bytes were decoded as they are now. */
  revive(name: string, digest: string, text: Text, readsAlike: (snapshot: Snapshot) => boolean): History | undefined {
    const history = this.shelf.get(name)?.history;
    if (history?.head.snapshot.digest !== digest || !readsAlike(history.head.snapshot)) return undefined;
    this.unshelve(name);
    history.head = { ...history.head, text };
    return this.put(name, history);
  }

  /** Anchors follow a file to its new name. */
  rename(from: string, to: string): void {
    const history = this.entries.get(from)?.history;
    if (!history) return;
    this.forget(from);
    history.anchors.rename(to);
    this.put(to, history);
  }

  forget(name: string): void {
    (this.remove(name) ?? this.unshelve(name))?.anchors.retireAll();
  }

  /** Whether this anchor was shown for any file. */
  wasShown(line: number, hash: string): boolean {
    for (const held of [this.entries, this.shelf])
      for (const { history } of held.values()) if (history.anchors.ownerOf(line, hash)) return true;
    return false;
  }

  /** Runs one call, then brings the store back under its budget. */
  async during<T>(call: () => Promise<T>): Promise<T> {
    const started = ++this.clock;
    this.running.add(started);
    try {
      return await call();
    } finally {
      this.running.delete(started);
      this.trim();
    }
  }

  private put(name: string, history: History): History {
    const previous = (this.entries.get(name) ?? this.shelf.get(name))?.history;
    this.forget(name);
    history.anchors.retireKeys(previous?.anchors.retiredKeys ?? []);
    this.entries.set(name, { history, usedAt: this.clock, memory: 0 });
    this.get(name);
    return history;
  }

  private trim(): void {
    const pinnedFrom = Math.min(...this.running);
    for (const entry of this.touched) {
      // A long call may hold thousands, which every short one would count again.
      if (entry.usedAt >= pinnedFrom) continue;
      this.recount(entry);
      this.touched.delete(entry);
    }
    for (const [name, entry] of this.entries) {
      if (this.memory <= this.budget || entry.usedAt >= pinnedFrom) return;
      if (this.entries.size > 1) this.shelve(name, entry.history);
      else {
        // The file in use stays whatever its size, or it could never be edited.
        const most = Math.max(this.budget, entry.history.head.text.memory + this.budget * SPARE_SHARE);
        while (this.memory > most && entry.history.evictOldest()) this.recount(entry);
      }
    }
  }

  private shelve(name: string, history: History): void {
    const room = this.budget * SPARE_SHARE;
    this.remove(name);
    history.head = { ...history.head, text: NO_TEXT };
    while (history.memory > room && history.steps.length > 0) history.evictOldest();
    const { memory } = history;
    if (memory > room) {
      history.anchors.retireAll();
      return;
    }
    this.shelf.set(name, { history, memory });
    this.shelfMemory += memory;
    for (const oldest of this.shelf.keys()) {
      if (this.shelfMemory <= room) return;
      this.forget(oldest);
    }
  }

  private unshelve(name: string): History | undefined {
    const shelved = this.shelf.get(name);
    this.shelf.delete(name);
    this.shelfMemory -= shelved?.memory ?? 0;
    return shelved?.history;
  }

  private remove(name: string): History | undefined {
    const entry = this.entries.get(name);
    if (!entry) return undefined;
    this.entries.delete(name);
    this.touched.delete(entry);
    this.memory -= entry.memory;
    return entry.history;
  }

  private recount(entry: Entry): void {
    this.memory += entry.history.memory - entry.memory;
    entry.memory = entry.history.memory;
  }
}
