/**
 * Locks between runs. Node has no call that locks a file, so each lock is an empty file in a hidden folder beside the
 * locked one. The name of that file says what is locked and which process holds it, and the lock is stale as soon as
 * that process is gone.
 *
 * proper-lockfile cannot do this job, because it needs the event loop, which a BASIC program blocks while it runs.
 * Measured with version 4.1.2 on Node 20:
 *
 * - It judges a lock by a heartbeat. It took the lock of a live, blocked holder after 10 s, its default limit, and
 *   with its shortest limit it kept the lock of a killed holder for 2.7 s.
 * - Merely importing it installs signal handlers, after which Ctrl-C does not end a blocked process.
 * - Even as the short lock around an append, it takes 400 µs where one empty file takes 20.
 */
import * as fs from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type { Lock, LockTable } from './locks.js';
import { sleep, withSystemErrors } from './node-files.js';

/**
 * In milliseconds: how long a lock is waited for, the longest pause between attempts, and how long a listing of the
 * folder counts as recent.
 */
const [LOCK_TIMEOUT, LONGEST_PAUSE, LISTING_LIFETIME] = [500, 4, 1];
/** A run whose append takes more milliseconds than this has been killed or suspended, and loses its lock. */
const LONGEST_APPEND = 3000;
const SEPARATOR = ',';

interface Entry extends Lock {
  readonly name: string;
  readonly machine: string;
  readonly pid: number;
  readonly holder: string;
}

function entryOf(name: string): Entry {
  const [machine, pid, holder, ...fields] = name.split(SEPARATOR);
  const [scope, uses, denies, from, to] = fields.map(Number);
  return { name, machine, pid: Number(pid), holder, scope, uses, denies, from, to };
}

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

/** Ignores a system error, for a call that fails if another run got there first, or that only tidies up. */
function ifPossible<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    return undefined;
  }
}

/** Creates an empty file that must not exist yet. Returns false if that fails with the `expected` code. */
function createNew(path: string, expected: string): boolean {
  try {
    fs.closeSync(fs.openSync(path, 'wx'));
    return true;
  } catch (error) {
    if (codeOf(error) !== expected) throw error;
    return false;
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

/** The pause is random, so that two runs that have stepped back for each other do not collide again. */
const pause = (): void => sleep(Math.random() * LONGEST_PAUSE);

/** Counts the locks that this run has taken or released. Any such change makes a recent listing out of date. */
let changes = 0;

export class FolderLockTable implements LockTable {
  private readonly folder: string;
  /** The lock on appending is one file, since making and removing a folder can take far longer than the append. */
  private readonly appendLock: string;
  private readonly machine = encodeURIComponent(hostname());
  private readonly holder = Math.random().toString(36).slice(2);
  private latest = { entries: [] as Entry[], time: -Infinity, changes };
  private hasUsedFolder = false;
  private isAppending = false;

  /** `location` must have no symbolic link in it, so that all runs use the same folder. */
  constructor(location: string) {
    const stem = join(dirname(location), `.${basename(location)}`);
    [this.folder, this.appendLock] = [`${stem}.locks`, `${stem}.appending`];
  }

  others(): Entry[] {
    const names = fs.existsSync(this.folder) ? (ifPossible(() => fs.readdirSync(this.folder)) ?? []) : [];
    const entries = names.map(entryOf).filter(({ name, machine, pid, holder, to }) => {
      if (holder === this.holder || !(to > 0)) return false;
      const isStale = machine === this.machine && !isRunning(pid);
      if (isStale) this.removeEntry(name);
      return !isStale;
    });
    this.latest = { entries, time: performance.now(), changes };
    return entries;
  }

  recentOthers(): Entry[] {
    const { latest } = this;
    return latest.changes === changes && performance.now() - latest.time < LISTING_LIFETIME
      ? latest.entries
      : this.others();
  }

  add(lock: Lock): void {
    changes++;
    this.hasUsedFolder = true;
    withSystemErrors(() => {
      // The last holder to leave removes the folder, and may do so at any moment.
      while (!this.addEntry(this.nameOf(lock)));
    });
  }

  remove(lock: Lock): void {
    this.removeEntry(this.nameOf(lock));
  }

  retry(attempt: () => boolean): boolean {
    const deadline = performance.now() + LOCK_TIMEOUT;
    while (!attempt()) {
      const others = this.others();
      // Waiting is pointless if all the locks are this run's own, since it cannot release one while it waits.
      const areAllOwn = others.every(({ machine, pid }) => machine === this.machine && pid === process.pid);
      if ((areAllOwn && others.length > 0) || performance.now() > deadline) return attempt();
      pause();
    }
    return true;
  }

  beginAppend(): void {
    let watched = { made: NaN, since: 0 };
    while (!this.isAppending && !withSystemErrors(() => createNew(this.appendLock, 'EEXIST'))) {
      const made = ifPossible(() => fs.lstatSync(this.appendLock).ctimeMs) ?? NaN;
      if (made !== watched.made) watched = { made, since: performance.now() };
      else if (performance.now() - watched.since > LONGEST_APPEND)
        withSystemErrors(() => fs.rmSync(this.appendLock, { force: true }));
      pause();
    }
    this.isAppending = true;
  }

  endAppend(): void {
    if (!this.isAppending) return;
    this.isAppending = false;
    ifPossible(() => fs.unlinkSync(this.appendLock));
  }

  close(): void {
    this.endAppend();
    if (this.hasUsedFolder) ifPossible(() => fs.rmdirSync(this.folder));
  }

  private nameOf({ scope, uses, denies, from, to }: Lock): string {
    return [this.machine, process.pid, this.holder, scope, uses, denies, from, to].join(SEPARATOR);
  }

  /** Creates the file of a lock. If the folder is missing, this makes it and returns false, to be called again. */
  private addEntry(name: string): boolean {
    if (createNew(join(this.folder, name), 'ENOENT')) return true;
    try {
      fs.mkdirSync(this.folder);
      // Whoever may write beside the file may lock it.
      ifPossible(() => fs.chmodSync(this.folder, fs.statSync(dirname(this.folder)).mode));
    } catch (error) {
      if (codeOf(error) !== 'EEXIST' || fs.lstatSync(this.folder, { throwIfNoEntry: false })?.isSymbolicLink())
        throw error;
    }
    return false;
  }

  private removeEntry(name: string): void {
    changes++;
    this.hasUsedFolder = true;
    ifPossible(() => fs.unlinkSync(join(this.folder, name)));
  }
}
