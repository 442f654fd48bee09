import { baseName } from '../../runtime/abi/file-names.js';
import { MAX_SOURCE_BYTES } from '../../runtime/abi/limits.js';
import { isForbidden, readWhole } from '../../runtime/host/system.js';
import type { Source } from '../source/decode.js';
import { firstSource, namesIn } from '../source/find.js';
import type { LiveOptions } from './live-run.js';
import type { SavedFiles } from './saved-files.js';
import { refusal } from './session.js';
import type { StoredLine } from './stored-program.js';

/** How a dialect names and guards the files of its programs. */
export interface FileConventions {
  /** Adds the dialect's extension to a name that has none. */
  completed(name: string): string;
  /** Resolves a name's drive or root. Without this method, a name starts from the current folder. */
  start?(name: string): PathStart;
  /** Calls `save` to write the file at `path`, unless the dialect refuses to replace it. */
  guard?(name: string, path: string, save: () => void): void;
  isTokenized?(contents: Uint8Array): boolean;
}

export interface PathStart {
  /** Empty for the current folder. */
  readonly folder: string;
  /** What is left of the name, without its drive or root. */
  readonly rest: string;
  /** Whether the name has a root, or a drive with its own folder, and so cannot mean a file beside the program. */
  readonly isElsewhere?: boolean;
}

/** Finds, reads and replaces the files that LOAD, MERGE and SAVE name. */
export class ProgramFiles {
  /** Where the program came from or was last saved. Empty if it has only been typed. */
  current: string;

  constructor(
    private readonly options: Pick<LiveOptions, 'file' | 'system'>,
    private readonly conventions: FileConventions,
    private readonly saved: SavedFiles,
  ) {
    this.current = options.file;
  }

  /** Looks for the file in the current folder, and then beside the program. */
  read(name: string): Source {
    const start = this.startOf(name);
    const path = this.existing(start.rest, start.folder) ?? this.besideProgram(start);
    if (path) return this.at(path);
    if (isForbidden(this.options.system.files, pathIn(start.folder, this.conventions.completed(start.rest))))
      throw refusal(`"${name}" cannot be read: ${OUTSIDE}`);
    throw refusal(`File not found: "${this.conventions.completed(name)}"`);
  }

  at(path: string): Source {
    const source = firstSource(this.options.system.files, [path]);
    if (source && 'contents' in source) return source;
    throw refusal(`"${path}" cannot be read: ${source?.message ?? 'it is not a file'}`);
  }

  /** Replaces a file atomically. Returns a notice for the user, if one is needed. */
  write(name: string | undefined, lines: readonly StoredLine[]): string | undefined {
    const path = name === undefined ? this.current : this.pathFor(name);
    if (!path) throw refusal('The program has no file yet: name one, as in SAVE "name"');
    if (lines.length === 0) throw refusal(`There are no lines to save, so "${path}" is not written`);
    const old = readWhole(this.options.system.files, path, MAX_SOURCE_BYTES);
    const wasTokenized = old instanceof Uint8Array && this.conventions.isTokenized?.(old);
    const save = (): void =>
      this.saved.write(path, lines, {
        lineEnd: wasTokenized ? '\r\n' : undefined,
        failure: (cause) => refusal(`"${path}" cannot be written: ${cause}`),
      });
    if (this.conventions.guard) this.conventions.guard(name ?? '', path, save);
    else save();
    this.current = path;
    return wasTokenized ? `"${path}" was tokenized, and is now text` : undefined;
  }

  /**
   * The path that SAVE writes for a name. It is in the current folder, unless the name is that of the program's own
   * file. No other file is replaced that lacks the extension, since it may hold data.
   */
  private pathFor(name: string): string {
    const start = this.startOf(name);
    const [{ folder }, completed] = [start, this.conventions.completed(start.rest)];
    const isOwn = this.besideProgram(start) === this.current;
    return this.existing(completed, folder) ?? (isOwn ? this.current : pathIn(folder, completed));
  }

  private startOf(name: string): PathStart {
    return this.conventions.start?.(name) ?? { folder: '', rest: name };
  }

  private besideProgram({ rest, isElsewhere }: PathStart): string | undefined {
    return isElsewhere ? undefined : this.existing(rest, folderOf(this.current));
  }

  /** Finds the file of that name, with or without the extension, and in any letter case. */
  private existing(name: string, folder: string): string | undefined {
    const { files } = this.options.system;
    const paths = [this.conventions.completed(name), name].map((each) => pathIn(folder, each));
    const likes = (path: string): string[] =>
      namesIn(files, folderOf(path) || '.')
        .filter((each) => each.toUpperCase() === baseName(path).toUpperCase())
        .map((each) => pathIn(folderOf(path), each));
    return paths.flatMap((path) => [path, ...likes(path)]).find((path) => readWhole(files, path, 0) !== undefined);
  }
}

const OUTSIDE = 'it is not among the files that are allowed (allow its folder with --dir)';

/** The folder of a path, with its final slash. */
const folderOf = (path: string): string => path.slice(0, path.length - baseName(path).length);

const pathIn = (folder: string, name: string): string =>
  /^([a-z]:)?[/\\]/i.test(name) ? name : folder.replace(/[^/\\]$/, '$&/') + name;

export const hasExtension = (name: string): boolean => baseName(name).includes('.');
