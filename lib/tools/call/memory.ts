/** What a process remembers of files and writes, and its share in the store that outlives it. */
import { SnapshotStore } from '../../hashline/history/store.js';
import { openScope } from '../../hosts/access.js';
import { FileCache, Files } from '../../workspace/files.js';
import { StoredHistories } from '../../workspace/store/histories.js';
import { Store } from '../../workspace/store/store.js';
import { GROWTH_SHARE, purgeDenied, sweepIfDue } from '../../workspace/store/sweep.js';
import { WriteSegments } from '../../workspace/store/writes.js';
import { UndoLog } from '../../workspace/undo-log.js';
import type { Settings } from './tool.js';

/** A server tidies the store this long after a call, so that no call waits for it. */
const TIDY_AFTER_MS = 2000;

/** One call's way to the files. */
export interface Visit {
  filesOf(agent: string): Files;
  /** Stores what the call has shown, before its reply goes out. Gives what the caller should know of the store. */
  end(): Promise<string[]>;
}

export class Memory {
  readonly snapshots: SnapshotStore;
  readonly undoLog: UndoLog;
  private readonly store: Store | undefined;
  private readonly histories: StoredHistories | undefined;
  private readonly cache = new FileCache();
  private roots: readonly string[] = [];
  private timer: NodeJS.Timeout | undefined;
  private tidying: Promise<void> = Promise.resolve();

  constructor(private readonly settings: Settings) {
    this.snapshots = new SnapshotStore(settings.snapshotBytes);
    this.store = settings.store && new Store(settings.store);
    this.histories = this.store && new StoredHistories(this.store, this.snapshots);
    this.undoLog = new UndoLog(this.store && new WriteSegments(this.store));
  }

  get isCommitting(): boolean {
    return this.cache.underway.size > 0;
  }

  workIn(roots: readonly string[]): void {
    this.roots = roots;
  }

  visit(): Visit {
    const { store, snapshots, settings, cache } = this;
    const histories = this.histories?.forAnotherCall();
    return {
      filesOf: (agent) => new Files(snapshots, histories, settings.encoding, agent, cache),
      end: async () => {
        if (!store) return [];
        await histories?.save();
        const rest = histories?.saveRest();
        this.tidying = this.tidying.then(() => rest);
        if (store.growth > (store.limits.bytes * GROWTH_SHARE) / 2) void this.tidy();
        else this.timer ??= setTimeout(() => void this.tidy(), TIDY_AFTER_MS).unref();
        return store.takeNotes();
      },
    };
  }

  /** Never rejects. A process calls it before it ends. */
  tidy(): Promise<void> {
    const { store, roots, settings } = this;
    if (!store || (this.timer === undefined && store.growth === 0)) return this.tidying;
    clearTimeout(this.timer);
    this.timer = undefined;
    const work = async (): Promise<void> => {
      await sweepIfDue(store);
      if (roots.length > 0) await purgeDenied(store, openScope(roots, settings));
    };
    this.tidying = this.tidying.then(work).catch(() => undefined);
    return this.tidying;
  }
}
