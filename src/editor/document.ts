import type { TextDocumentContentChangeEvent, TextDocumentItem } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { candidatesFor } from '../driver/choice.js';
import { type Diagnostic, isError } from '../source/diagnostic.js';
import { Program } from './program.js';
import { forLanguage, type Settings } from './settings.js';

/**
 * A file that is open in the editor. Where its dialect is guessed, the guess is held while a line is typed, and made
 * anew by `reconsider`. So a key costs one reading, and a line that is half typed cannot tip the choice.
 */
export class OpenDocument {
  private readonly contents: TextDocument;
  private readonly file: string;
  settings: Settings;
  /** The latest that was read with no dialect held. */
  private chosen: Program | undefined;
  private latest: Program | undefined;
  /** The row, from 1, that the last edit stayed within. */
  private typedRow: number | undefined;

  constructor({ uri, languageId, version, text }: TextDocumentItem, settings: Settings) {
    this.contents = TextDocument.create(uri, languageId, version, text);
    // Only its extension matters.
    this.file = uri.replace(/[?#].*/, '');
    this.settings = forLanguage(settings, languageId);
  }

  get uri(): string {
    return this.contents.uri;
  }

  get version(): number {
    return this.contents.version;
  }

  /** Whether the text has a say in its dialect. */
  get isGuessed(): boolean {
    return !this.settings.dialect && candidatesFor(this.file).length > 1;
  }

  get program(): Program {
    if (this.latest) return this.latest;
    const dialect = this.isGuessed && this.chosen?.analysis?.lines.length ? this.chosen.dialect : undefined;
    const held = dialect && this.read({ ...this.settings, dialect });
    // After a paste, or once a line is left, there is no need to wait with a dialect that is plainly wrong.
    const isKept = held && (this.typedRow !== undefined || !held.diagnostics.some(namesBetterDialect));
    return (this.latest = isKept ? held : (this.chosen = this.read(this.settings)));
  }

  /** While a guess is held, so is what `check` said of the choice. */
  get diagnostics(): readonly Diagnostic[] {
    const { program, chosen = program } = this;
    const notes = chosen.diagnostics.filter(({ code }) => code === 'dialect-guessed' || code === 'ambiguous-dialect');
    const all =
      program === chosen
        ? program.diagnostics
        : [...notes, ...program.diagnostics.filter((each) => !namesBetterDialect(each))];
    return this.settings.quiet ? all.filter(isError) : all;
  }

  /** Whether the line that was last typed in is unfinished: it has an error, and no other dialect takes the text. */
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

  /** Has the dialect chosen as `check` would choose it now. Says whether a guess was being held. */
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

/** Where two texts start to differ, if they do so in one row only. Editors differ in how much text an edit carries. */
function changeWithinRow(before: string, after: string): number | undefined {
  let at = 0;
  while (at < before.length && before.charCodeAt(at) === after.charCodeAt(at)) at++;
  const laterRows = (text: string): string => text.slice(at).replace(/^[^\r\n]+/, '');
  return laterRows(before) === laterRows(after) ? at : undefined;
}
