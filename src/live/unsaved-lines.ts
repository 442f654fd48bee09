import type { LiveOptions } from './live-run.js';
import { type StoredLine, textOf } from './stored-program.js';

/** The user of a session, as what guards their work deals with them. */
export interface User {
  /** Whether they agree to a loss. False if they cannot be asked. If they decline, it throws. */
  agrees(question: string): boolean;
  tell(message: string): void;
}

interface Program {
  lines(): readonly StoredLine[];
  /** What a copy of it is named after. */
  name(): string;
}

/** Knows which lines of a session's program are in no file, and lets none of those go unasked or without a copy. */
export class UnsavedLines {
  /** The text that files hold for each line number. Absent while the session's own file is being read. */
  private saved: Map<number, string> | undefined;

  constructor(
    private readonly program: Program,
    private readonly user: User,
    private readonly options: Pick<LiveOptions, 'safekeeping' | 'strict'>,
  ) {}

  /** From here on, a change is the user's. */
  start(): void {
    this.saved = new Map();
    this.noteSaved(everyLine);
  }

  /** The lines with these numbers have just been read or saved, or else removed by the program. */
  noteSaved(isAmong: Selection): void {
    const { saved } = this;
    if (!saved) return;
    for (const number of saved.keys()) if (isAmong(number)) saved.delete(number);
    for (const { number, source } of this.program.lines()) if (isAmong(number)) saved.set(number, source.text);
  }

  /** Comes before the lines with these numbers go. */
  release(isAmong: Selection, question = 'Drop them?'): void {
    if (!this.hasChanges(isAmong)) return;
    if (!this.user.agrees(`The program has changes that are not saved. ${question}`)) this.keepCopy();
    this.noteSaved(isAmong);
  }

  /** Comes when the session ends, and can ask nothing more. */
  keepAtEnd(): void {
    if (this.hasChanges(everyLine)) this.keepCopy();
  }

  /** A line that was removed is a change too, unless nothing is left. */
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
