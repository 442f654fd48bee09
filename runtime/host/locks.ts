/**
 * File locks with modes and byte ranges, as DOS's SHARE has them. Where they are kept is up to a `LockTable`.
 *
 * The table itself needs no mutex. A holder first adds its lock and then looks for a conflict, so of two holders that
 * race, at least one sees the other and steps back.
 */
import { LockScope, Permission } from '../abi/file-service.js';
import { Errno } from '../abi/wasi.js';
import { SystemError } from './system.js';

/** The fields are those of a `FILE_REQUEST`. */
export interface Lock {
  readonly scope: number;
  readonly uses: number;
  readonly denies: number;
  readonly from: number;
  readonly to: number;
}

/** One holder's view of where a file's locks are kept. */
export interface LockTable {
  /** The locks of all other holders. */
  others(): Lock[];
  /** Like `others`, but cheaper, since it may miss what other runs have done in the last moment. */
  recentOthers(): Lock[];
  add(lock: Lock): void;
  remove(lock: Lock): void;
  /** Calls `attempt` until it succeeds or waiting is no longer worthwhile, and returns whether it succeeded. */
  retry(attempt: () => boolean): boolean;
  /** The lock on appending is held only during one write, and so is always waited for. */
  beginAppend(): void;
  endAppend(): void;
  close(): void;
}

const conflict = (a: Lock, b: Lock): boolean =>
  a.scope === b.scope && a.from < b.to && b.from < a.to && ((a.denies & b.uses) | (b.denies & a.uses)) !== 0;

/** The locks that one descriptor holds. */
export class LockHolder {
  private readonly held = new Set<Lock>();

  constructor(private readonly table: LockTable) {}

  lock(lock: Lock): void {
    if (lock.scope === LockScope.appending) return this.table.beginAppend();
    const isFree = (): boolean => !this.table.others().some((other) => conflict(lock, other));
    const attempt = (): boolean => {
      // The lock is noted before it is added, so that it is released even if Ctrl-C ends this call.
      this.held.add(lock);
      let isTaken = false;
      try {
        this.table.add(lock);
        return (isTaken = isFree());
      } finally {
        if (!isTaken) this.release(lock);
      }
    };
    if (this.holds((own) => conflict(lock, own)) || !this.table.retry(() => isFree() && attempt()))
      throw new SystemError(Errno.busy);
  }

  unlock({ scope, from, to }: Lock): void {
    if (scope === LockScope.appending) return this.table.endAppend();
    const lock = [...this.held].find((own) => own.scope === scope && own.from === from && own.to === to);
    if (!lock) throw new SystemError(Errno.invalid);
    this.release(lock);
  }

  /** Throws if another holder's lock forbids this use of some bytes. Otherwise returns whether the file is shared. */
  test(use: Lock): boolean {
    if (this.holds(({ scope, denies }) => scope === LockScope.opening && denies === Permission.both)) return false;
    if (this.holds(({ scope, from, to }) => scope === use.scope && from <= use.from && use.to <= to)) return true;
    const asOpening = { ...use, scope: LockScope.opening, from: 0, to: Infinity };
    const uses = this.holds(({ scope }) => scope === LockScope.opening) ? [use] : [use, asOpening];
    let others: Lock[] = [];
    const isFree = (): boolean => {
      others = this.table.recentOthers();
      return !others.some((other) => uses.some((each) => conflict(each, other)));
    };
    if (!this.table.retry(isFree)) throw new SystemError(Errno.busy);
    return this.held.size + others.length > 0;
  }

  releaseAll(): void {
    this.held.forEach((lock) => this.release(lock));
    this.table.close();
  }

  private holds(isWanted: (lock: Lock) => boolean): boolean {
    return [...this.held].some(isWanted);
  }

  private release(lock: Lock): void {
    this.table.remove(lock);
    this.held.delete(lock);
  }
}

/**
 * A table for a file that only this run can open, so there is never anything to wait for. All the file's holders share
 * `locks`.
 */
export function memoryLockTable(locks: Map<Lock, LockTable>): LockTable {
  const table: LockTable = {
    others: () => [...locks].flatMap(([lock, holder]) => (holder === table ? [] : lock)),
    recentOthers: () => table.others(),
    add: (lock) => void locks.set(lock, table),
    remove: (lock) => void locks.delete(lock),
    retry: (attempt) => attempt(),
    beginAppend: () => undefined,
    endAppend: () => undefined,
    close: () => undefined,
  };
  return table;
}
