/**
 * Keeps a session from losing typed lines. It tracks which lines are in no file. Before NEW, LOAD or leaving drops any
 * of them, the user is asked, or a backup is made if nobody can be asked.
 */
import type { LiveOptions } from './live-run.js';
import { type StoredLine, textOf } from './stored-program.js';

/** How the code that guards the user's work asks and tells them things. */
export interface User {
  /** Asks the user to agree to a loss. Returns false if nobody can be asked, and throws if they decline. */
  agrees(question: string): boolean;
  tell(message: string): void;
}

interface Program {
  lines(): readonly StoredLine[];
  /** The file name that a backup is named after. */
  name(): string;
}

export class UnsavedLines {
  /** The text that files hold for each line number. Absent while the session's own file is being read. */
  private saved: Map<number, string> | undefined;

  constructor(
    private readonly program: Program,
    private readonly user: User,
    private readonly options: Pick<LiveOptions, 'safekeeping' | 'strict'>,
  ) {}

  /** Starts tracking, once the session's own file has been read. Any later change is the user's. */
  start(): void {
    this.saved = new Map();
    this.noteSaved(everyLine);
  }

  /** Records that the selected lines need no saving: they have just been read or saved, or removed by the program. */
  noteSaved(isAmong: Selection): void {
    const { saved } = this;
    if (!saved) return;
    for (const number of saved.keys()) if (isAmong(number)) saved.delete(number);
    for (const { number, source } of this.program.lines()) if (isAmong(number)) saved.set(number, source.text);
  }

  /** Must be called before the selected lines are dropped. Throws if the user would rather keep them. */
  release(isAmong: Selection, question = 'Drop them?'): void {
    if (!this.hasChanges(isAmong)) return;
    if (!this.user.agrees(`The program has changes that are not saved. ${question}`)) this.keepCopy();
    this.noteSaved(isAmong);
  }

  /** Backs up any changes when the session ends, at which point nothing more can be asked. */
  keepAtEnd(): void {
    if (this.hasChanges(everyLine)) this.keepCopy();
  }

  /** Removing a line counts as a change too, unless no line is left. */
  private hasChanges(isAmong: Selection): boolean {
    const { saved } = this;
    if (!saved) return false;
    const present = new Map(this.program.lines().map(({ number, source }) => [number, source.text]));
    const isChanged = (number: number): boolean => isAmong(number) && present.get(number) !== saved.get(number);
    return present.size > 0 && [...present.keys(), ...saved.keys()].some(isChanged);
  }

  private keepCopy(): void {
    const { safekeeping, strict } = this.options;
    if (!safekeeping) return;
    const text = textOf(this.program.lines());
    let path: string;
    try {
      path = safekeeping.keepCopy(this.program.name(), new TextEncoder().encode(text));
    } catch (error) {
      const cause = (error as Error).message;
      return this.user.tell(
        `The program was not saved, and no copy can be kept (${cause}). It was:\n${text.trimEnd()}`,
      );
    }
    // Under `strict`, a session prints only what the original's would.
    if (!strict) this.user.tell(`The program was not saved, so a copy is kept as ${path}`);
  }
}

/** Picks lines by their numbers. */
export type Selection = (number: number) => boolean;

export const everyLine: Selection = () => true;

export const between =
  (first: number, last: number): Selection =>
  (number) =>
    number >= first && number <= last;
