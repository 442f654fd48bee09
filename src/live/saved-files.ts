/**
 * Keeps SAVE from destroying work. A file that holds only an earlier state of the program is simply replaced. If it
 * holds anything else, such as another program or an edit made outside the session, the user is asked first, or a
 * backup is made if nobody can be asked.
 */
import { LockScope, Permission } from '../../runtime/abi/file-service.js';
import { MAX_SOURCE_BYTES } from '../../runtime/abi/limits.js';
import { Errno } from '../../runtime/abi/wasi.js';
import { type Files, type FileStatus, type OpenFile, readWhole, SystemError } from '../../runtime/host/system.js';
import { decode } from '../source/encoding.js';
import { headingOf, remarkNaming, shebangOf } from '../source/heading.js';
import type { LiveOptions } from './live-run.js';
import type { StoredLine } from './stored-program.js';
import type { User } from './unsaved-lines.js';

/** A file of the present program, as the session last read or wrote it. */
interface Version {
  readonly path: string;
  readonly contents: Uint8Array;
  /** Whether the program took in all that the file holds. */
  readonly isWhole: boolean;
  /** The range of lines that was saved to the file, if that was not the whole program. */
  readonly part?: string;
}

interface Saving {
  /** The range of lines being saved, if that is not the whole program. */
  readonly part?: string;
  /** By default, the line ending of the file that is replaced. */
  readonly lineEnd?: string;
  /** Makes the dialect's error. */
  readonly failure: (cause: string) => unknown;
}

export class SavedFiles {
  /** The files that the program was read from or saved to, oldest first. */
  private versions: Version[] = [];
  private readonly open = new Set<OpenFile>();
  private readonly files: Files;

  constructor(
    private readonly options: Pick<LiveOptions, 'system' | 'replaceFile' | 'safekeeping' | 'ownDialect'>,
    private readonly user: User,
  ) {
    this.files = options.safekeeping?.files ?? options.system.files;
  }

  get latestPath(): string | undefined {
    return this.versions.at(-1)?.path;
  }

  /** Wraps the system's files to track which ones the running program has open, since SAVE must not replace those. */
  watchedFiles(): Files {
    const { files } = this.options.system;
    const open: Files['open'] = (...args) => {
      const file = files.open(...args);
      this.open.add(file);
      return { ...file, close: () => (this.open.delete(file), file.close()) };
    };
    return { ...files, open };
  }

  /** Records that a new program has been started, which has no file. */
  forget(): void {
    this.versions = [];
  }

  /** Records that a new program has just been read from this file. */
  noteRead(path: string, isWhole: boolean): void {
    const contents = path ? readWhole(this.files, path, MAX_SOURCE_BYTES) : undefined;
    this.versions = contents instanceof Uint8Array ? [{ path, contents, isWhole }] : [];
  }

  /** Records that the program has taken in all of the file that was read last. */
  noteWhole(): void {
    this.versions = this.versions.map((version) => ({ ...version, isWhole: true }));
  }

  /** Replaces a file atomically. Its heading, the `#!` line and the remark that names its dialect, is preserved. */
  write(path: string, lines: readonly StoredLine[], { part, lineEnd, failure }: Saving): void {
    const status = this.statusOf(path);
    if ([...this.open].some((file) => isSame(file.status(), status))) throw failure('the program has it open');
    if (status?.kind === 'file' && this.isInUse(path)) throw failure('another run has it open');
    const old = readWhole(this.files, path, MAX_SOURCE_BYTES);
    const oldText = old instanceof Uint8Array ? decode(old) : '';
    const end = lineEnd ?? (oldText.includes('\r\n') ? '\r\n' : '\n');
    const text = this.textFor(path, lines, oldText, end);
    const contents = new TextEncoder().encode(text);

    const known = this.versions.find((version) => isSame(this.statusOf(version.path), status));
    const loss = old === undefined || areEqual(old, contents) ? undefined : lossIn(old, known, part);
    const needsCopy = loss !== undefined && !this.user.agrees(`"${path}" ${loss}. Replace it?`);
    let copy: string | undefined;
    try {
      if (needsCopy) copy = this.keepCopy(path, old as Uint8Array | string, loss);
      this.options.replaceFile(path, text);
    } catch (error) {
      throw failure((error as Error).message);
    }
    this.versions = [...this.versions.filter((each) => each !== known), { path, contents, isWhole: true, part }];
    if (copy) this.user.tell(`The old "${path}" ${loss}, so a copy is kept as ${copy}`);
  }

  /** The file's new text. If it would be taken for another dialect, it gets a remark that names its own. */
  private textFor(file: string, lines: readonly StoredLine[], oldText: string, lineEnd: string): string {
    const below = (...heading: string[]): string =>
      [...heading.filter(Boolean), ...lines.map(({ source }) => source.text)].map((line) => line + lineEnd).join('');
    const [{ ownDialect }, contents] = [this.options, below(headingOf(oldText))];
    if (!ownDialect || ownDialect.isTakenFor({ file, contents })) return contents;
    return below(shebangOf(oldText), remarkNaming(ownDialect.name));
  }

  private keepCopy(path: string, old: Uint8Array | string, loss: string): string | undefined {
    try {
      if (typeof old === 'string') throw new Error(old);
      if (old.length > MAX_SOURCE_BYTES) throw new Error('it is too large');
      return this.options.safekeeping?.keepCopy(path, old);
    } catch (error) {
      throw new Error(`it ${loss}, and no copy of it can be kept (${(error as Error).message})`, { cause: error });
    }
  }

  /** Whether the locks show that another run may write to the file, or forbids that. */
  private isInUse(path: string): boolean {
    let file: OpenFile | undefined;
    try {
      file = this.files.open(path, { access: 'read' });
      file.locks.test({
        scope: LockScope.bytes,
        uses: Permission.both,
        denies: Permission.write,
        from: 0,
        to: Infinity,
      });
      return false;
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      return error.errno === Errno.busy;
    } finally {
      file?.close();
    }
  }

  private statusOf(path: string): FileStatus | undefined {
    try {
      return this.files.status(path);
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      return undefined;
    }
  }
}

/** Says what would be lost with a file's old contents, if anything. `old` is a string if the file cannot be read. */
function lossIn(old: Uint8Array | string, known: Version | undefined, part: string | undefined): string | undefined {
  if (old.length === 0) return undefined;
  if (!known) return 'is not the file that this program came from';
  if (!areEqual(old, known.contents)) return 'has changed since it was read or saved';
  if (!known.isWhole) return 'has lines that are not in the program';
  return part !== undefined && part !== known.part ? 'may have lines outside the range that is saved' : undefined;
}

const isSame = (a: FileStatus | undefined, b: FileStatus | undefined): boolean =>
  a !== undefined && a.device === b?.device && a.inode === b.inode;

const areEqual = (old: Uint8Array | string, bytes: Uint8Array): boolean =>
  old instanceof Uint8Array && old.length === bytes.length && old.every((byte, at) => byte === bytes[at]);
