/**
 * Node has no call that locks a file. So each lock is an empty file, whose name says what it is and who holds it, in a
 * hidden folder beside the locked one. A lock is stale when its process is gone, and not after some time without a
 * heartbeat: a running program blocks the event loop, and may wait for a reply for hours.
 */
import * as fs from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { LockScope } from '../abi/file-service.js';
import type { Lock, LockTable } from './locks.js';
import { sleep, translating } from './node-files.js';

/** In milliseconds. A program's lock may be held for long, but the one for an append only during one write. */
const [PATIENCE, PATIENCE_TO_APPEND, LONGEST_PAUSE] = [500, 10_000, 4];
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

/** For a call that fails if another run got there first, or that only tidies up. */
function ifPossible<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    return undefined;
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

export class FolderLockTable implements LockTable {
  private readonly folder: string;
  private readonly machine = encodeURIComponent(hostname());
  private readonly holder = Math.random().toString(36).slice(2);

  /** `location` has no link in it. */
  constructor(location: string) {
    this.folder = join(dirname(location), `.${basename(location)}.locks`);
  }

  others(): Entry[] {
    if (!fs.existsSync(this.folder)) return [];
    const entries = (ifPossible(() => fs.readdirSync(this.folder)) ?? []).map(entryOf);
    return entries.filter(({ name, machine, pid, holder, to }) => {
      const isStale = machine === this.machine && !isRunning(pid);
      if (isStale) this.removeEntry(name);
      return !isStale && to >= 0 && holder !== this.holder;
    });
  }

  add(lock: Lock): void {
    translating(() => {
      // The last holder to leave removes the folder, and may do so at any moment.
      while (!this.addEntry(this.nameOf(lock)));
    });
  }

  remove(lock: Lock): void {
    this.removeEntry(this.nameOf(lock));
  }

  retry({ scope }: Lock, attempt: () => boolean): boolean {
    const isAppending = scope === LockScope.appending;
    const deadline = performance.now() + (isAppending ? PATIENCE_TO_APPEND : PATIENCE);
    while (!attempt()) {
      const others = this.others();
      // This run cannot release a lock while it waits.
      if (!isAppending && others.length > 0 && others.every((other) => this.isOfThisRun(other))) return attempt();
      if (performance.now() > deadline) {
        // Its holder has been suspended, or was on a machine that has gone down.
        for (const other of others)
          if (other.scope === LockScope.appending && isAppending) this.removeEntry(other.name);
        return attempt();
      }
      // Two that have stepped back for each other must not come again together.
      sleep(Math.random() * LONGEST_PAUSE);
    }
    return true;
  }

  private isOfThisRun({ machine, pid }: Entry): boolean {
    return machine === this.machine && pid === process.pid;
  }

  private nameOf({ scope, uses, denies, from, to }: Lock): string {
    return [this.machine, process.pid, this.holder, scope, uses, denies, from, to].join(SEPARATOR);
  }

  private addEntry(name: string): boolean {
    try {
      fs.mkdirSync(this.folder);
      // Whoever may write beside the file may lock it.
      ifPossible(() => fs.chmodSync(this.folder, fs.statSync(dirname(this.folder)).mode));
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
    try {
      fs.closeSync(fs.openSync(join(this.folder, name), 'wx'));
      return true;
    } catch (error) {
      if (codeOf(error) !== 'ENOENT' || fs.lstatSync(this.folder, { throwIfNoEntry: false })?.isSymbolicLink())
        throw error;
      return false;
    }
  }

  private removeEntry(name: string): void {
    ifPossible(() => fs.unlinkSync(join(this.folder, name)));
    ifPossible(() => fs.rmdirSync(this.folder));
  }
}
