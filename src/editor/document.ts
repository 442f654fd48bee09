import type { TextDocumentContentChangeEvent, TextDocumentItem } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { candidatesFor } from '../driver/choice.js';
import { type Diagnostic, isError } from '../source/diagnostic.js';
import { Program } from './program.js';
import { forLanguage, type Settings } from './settings.js';

/**
 * A file that is open in the editor. If its dialect has to be guessed, the guess is held while a line is typed, and is
 * made again by `reconsider`. So a keystroke costs an analysis in one dialect only, and a half-typed line cannot tip
 * the choice.
 */
export class OpenDocument {
  private readonly contents: TextDocument;
  private readonly file: string;
  settings: Settings;
  /**
   * The last analysis that chose its dialect freely. `latest` is that of the present text, perhaps in a held dialect.
   */
  private chosen: Program | undefined;
  private latest: Program | undefined;
  /** The row of the last edit, counted from 1, if the edit stayed within one row. */
  private typedRow: number | undefined;

  constructor({ uri, languageId, version, text }: TextDocumentItem, settings: Settings) {
    this.contents = TextDocument.create(uri, languageId, version, text);
    // Only the file's extension matters, so a query or a fragment is cut off.
    this.file = uri.replace(/[?#].*/, '');
    this.settings = forLanguage(settings, languageId);
  }

  get uri(): string {
    return this.contents.uri;
  }

  get version(): number {
    return this.contents.version;
  }

  /** Whether the dialect is guessed from the text, since neither the settings nor the extension decide it. */
  get isGuessed(): boolean {
    return !this.settings.dialect && candidatesFor(this.file).length > 1;
  }

  get program(): Program {
    if (this.latest) return this.latest;
    const dialect = this.isGuessed && this.chosen?.analysis?.lines.length ? this.chosen.dialect : undefined;
    const held = dialect && this.read({ ...this.settings, dialect });
    // After an edit of several rows, such as a paste or a new line, a dialect that is clearly wrong is dropped at once.
    const isKept = held && (this.typedRow !== undefined || !held.diagnostics.some(namesBetterDialect));
    return (this.latest = isKept ? held : (this.chosen = this.read(this.settings)));
  }

  /** While a guess is held, the notes on how the dialect was chosen are held with it. */
  get diagnostics(): readonly Diagnostic[] {
    const { program, chosen = program } = this;
    const notes = chosen.diagnostics.filter(({ code }) => code === 'dialect-guessed' || code === 'ambiguous-dialect');
    const all =
      program === chosen
        ? program.diagnostics
        : [...notes, ...program.diagnostics.filter((each) => !namesBetterDialect(each))];
    return this.settings.quiet ? all.filter(isError) : all;
  }

  /** Whether the line that was last typed in is unfinished: it has an error, and no other dialect accepts the text. */
  get isMidLine(): boolean {
    const { diagnostics } = this.program;
    const isFaulty = diagnostics.some((each) => isError(each) && each.line === this.typedRow);
    return isFaulty && !diagnostics.some(namesBetterDialect);
  }

  edit(changes: TextDocumentContentChangeEvent[], version: number): void {
    const before = this.contents.getText();
    TextDocument.update(this.contents, changes, version);
    const at = changeWithinRow(before, this.contents.getText());
    this.typedRow = at === undefined ? undefined : this.contents.positionAt(at).line + 1;
    this.latest = undefined;
  }

  configure(settings: Settings): void {
    this.settings = forLanguage(settings, this.contents.languageId);
    this.latest = this.chosen = undefined;
  }

  /** Drops a held guess, so that the dialect is chosen as `check` would choose it. Returns whether one was held. */
  reconsider(): boolean {
    if (!this.isGuessed || (this.latest && this.latest === this.chosen)) return false;
    this.latest = this.chosen = undefined;
    return true;
  }

  private read(settings: Settings): Program {
    return new Program(this.file, this.contents.getText(), settings);
  }
}

const namesBetterDialect = ({ code }: Diagnostic): boolean => code === 'other-dialect-fits';

/**
 * The offset at which two texts start to differ, if they differ in one row only. The edit itself cannot tell, since
 * editors differ in how much text an edit carries.
 */
function changeWithinRow(before: string, after: string): number | undefined {
  let at = 0;
  while (at < before.length && before.charCodeAt(at) === after.charCodeAt(at)) at++;
  const laterRows = (text: string): string => text.slice(at).replace(/^[^\r\n]+/, '');
  return laterRows(before) === laterRows(after) ? at : undefined;
}
