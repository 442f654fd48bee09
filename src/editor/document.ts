import { TextDocumentContentChangeEvent, type TextDocumentItem } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { candidatesFor } from '../driver/choice.js';
import { type Diagnostic, isError } from '../source/diagnostic.js';
import { Program } from './program.js';
import { forLanguage, type Settings } from './settings.js';

/**
 * A file that is open in the editor. Where its dialect is guessed, the guess is held through each edit, and made anew
 * only by `reconsider`. So an edit costs one reading, and a line that is half typed cannot tip the choice.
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
    const dialect = this.chosen?.analysis?.lines.length ? this.chosen.dialect : undefined;
    this.latest = dialect ? this.read({ ...this.settings, dialect }) : (this.chosen = this.read(this.settings));
    return this.latest;
  }

  /** While a guess is held, so is the note that says so. */
  get diagnostics(): readonly Diagnostic[] {
    const { program, chosen } = this;
    const notes = chosen?.diagnostics.filter(({ code }) => code === 'dialect-guessed' && program !== chosen) ?? [];
    const all = [...notes, ...program.diagnostics];
    return this.settings.quiet ? all.filter(isError) : all;
  }

  /** Whether the line that was last typed in has an error, as most have until they are finished. */
  get isMidLine(): boolean {
    return this.program.diagnostics.some((each) => isError(each) && each.line === this.typedRow);
  }

  edit(changes: TextDocumentContentChangeEvent[], version: number): void {
    TextDocument.update(this.contents, changes, version);
    const last = changes.at(-1);
    const isInOneRow = last && TextDocumentContentChangeEvent.isIncremental(last) && !/[\r\n]/.test(last.text);
    this.typedRow = isInOneRow ? last.range.start.line + 1 : undefined;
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
