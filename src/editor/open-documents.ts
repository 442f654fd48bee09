import type { Connection, DidChangeTextDocumentParams, TextDocumentItem } from 'vscode-languageserver';
import { diagnosticsOf } from './diagnostics.js';
import { OpenDocument } from './document.js';
import type { Settings } from './settings.js';

/** How long the typing must rest before a guessed dialect is chosen again, in milliseconds. */
const PAUSE = 500;
/**
 * A burst of edits is analysed once, at its end. The connection hands over one message at each turn of the event loop,
 * so the burst is over after this many turns without an edit.
 */
const QUIET_TURNS = 4;

interface Entry {
  readonly document: OpenDocument;
  burst?: NodeJS.Immediate;
  pause?: NodeJS.Timeout;
}

/** Keeps the documents that the editor has open, and decides when their diagnostics are sent. */
export class OpenDocuments {
  private readonly entries = new Map<string, Entry>();

  constructor(
    private readonly connection: Connection,
    private settings: Settings,
    /** Called when a text that has not changed is to be read in another way, such as in another dialect. */
    private readonly onRereading: () => void,
  ) {}

  get(uri: string): OpenDocument | undefined {
    return this.entries.get(uri)?.document;
  }

  open(item: TextDocumentItem): void {
    stopTimers(this.entries.get(item.uri));
    const entry = { document: new OpenDocument(item, this.settings) };
    this.entries.set(item.uri, entry);
    this.publishSoon(entry);
  }

  edit({ textDocument: { uri, version }, contentChanges }: DidChangeTextDocumentParams): void {
    const entry = this.entries.get(uri);
    if (!entry) return;
    entry.document.edit(contentChanges, version);
    this.publishSoon(entry);
  }

  save(uri: string): void {
    const entry = this.entries.get(uri);
    if (entry) this.reconsider(entry);
  }

  close(uri: string): void {
    stopTimers(this.entries.get(uri));
    if (this.entries.delete(uri)) void this.connection.sendDiagnostics({ uri, diagnostics: [] });
  }

  configure(settings: Settings): void {
    this.settings = settings;
    for (const entry of this.entries.values()) {
      entry.document.configure(settings);
      this.publishSoon(entry);
    }
    if (this.entries.size > 0) this.onRereading();
  }

  /** After this, nothing more is sent. */
  shutDown(): void {
    this.entries.forEach(stopTimers);
    this.entries.clear();
  }

  private publishSoon(entry: Entry, turns = QUIET_TURNS): void {
    stopTimers(entry);
    entry.burst = setImmediate(() => {
      if (turns > 1) return this.publishSoon(entry, turns - 1);
      this.guarded(entry, () => {
        this.publish(entry);
        if (!entry.document.isMidLine) entry.pause = setTimeout(() => this.reconsider(entry), PAUSE);
      });
    });
  }

  private reconsider(entry: Entry): void {
    const { document } = entry;
    this.guarded(entry, () => {
      const held = document.program.dialect;
      if (!document.reconsider()) return;
      stopTimers(entry);
      this.publish(entry);
      if (document.program.dialect !== held) this.onRereading();
    });
  }

  private publish({ document }: Entry): void {
    const { uri, version } = document;
    void this.connection.sendDiagnostics({ uri, version, diagnostics: diagnosticsOf(document) });
  }

  /**
   * Reports an internal error as a diagnostic. Work on a timer has no request that could fail, and the diagnostics of
   * an older text must not stay.
   */
  private guarded({ document: { uri, version } }: Entry, action: () => void): void {
    try {
      action();
    } catch (error) {
      const start = { line: 0, character: 0 };
      const message = `internal error: ${(error as Error).message}; please report it, with the program`;
      const diagnostics = [{ range: { start, end: start }, source: 'basjit', message }];
      void this.connection.sendDiagnostics({ uri, version, diagnostics });
    }
  }
}

function stopTimers(entry: Entry | undefined): void {
  clearImmediate(entry?.burst);
  clearTimeout(entry?.pause);
}
