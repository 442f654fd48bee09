/** The language server. This file connects each message of the protocol to the function that answers it. */
import {
  type ClientCapabilities,
  type Connection,
  createConnection,
  type DocumentSymbol,
  ErrorCodes,
  LSPErrorCodes,
  MessageType,
  ResponseError,
  type ServerCapabilities,
  ShowMessageNotification,
  type SymbolInformation,
  type TextDocumentIdentifier,
  TextDocumentSyncKind,
  type TextEdit,
  type WorkspaceEdit,
} from 'vscode-languageserver/node';
import { completionsAt } from './completion.js';
import type { OpenDocument } from './document.js';
import { Refusal } from './edits.js';
import { LEGEND, semanticTokensOf } from './highlighting.js';
import { hoverAt } from './hover.js';
import { definitionsAt, highlightsAt, referencesAt, symbolsOf } from './navigation.js';
import { OpenDocuments } from './open-documents.js';
import { prepareRename, rename } from './rename.js';
import { RENUMBER_COMMAND, RENUMBER_KIND, renumberActions, renumbering } from './renumbering.js';
import { readSettings, type Settings } from './settings.js';

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  documentSymbolProvider: true,
  renameProvider: { prepareProvider: true },
  hoverProvider: true,
  completionProvider: {},
  semanticTokensProvider: { legend: LEGEND, full: true, range: true },
  codeActionProvider: { codeActionKinds: [RENUMBER_KIND] },
  executeCommandProvider: { commands: [RENUMBER_COMMAND] },
};

/** Serves one editor. The process ends when the editor says `exit`, closes the input or dies. */
export function serve(
  input: NodeJS.ReadableStream,
  output: NodeJS.WritableStream,
  flags: Settings,
  version: string,
): void {
  new Server(createConnection(input, output), flags, version).listen();
}

class Server {
  private readonly documents: OpenDocuments;
  private client: ClientCapabilities = {};
  private phase: 'starting' | 'serving' | 'shutDown' = 'starting';

  constructor(
    private readonly connection: Connection,
    /** The settings from the command line, to which the editor's initialization options are added. */
    private base: Settings,
    private readonly version: string,
  ) {
    this.documents = new OpenDocuments(connection, base, () => {
      // An editor that ignores this request just keeps its old colours until the next edit.
      if (this.client.workspace?.semanticTokens?.refreshSupport)
        connection.sendRequest('workspace/semanticTokens/refresh').catch(() => undefined);
    });
  }

  listen(): void {
    this.followLifeCycle();
    this.followDocuments();
    this.answerQuestions();
    this.offerChanges();
    this.connection.listen();
  }

  private followLifeCycle(): void {
    const { connection } = this;
    connection.onInitialize(({ capabilities, initializationOptions }) => {
      [this.client, this.phase] = [capabilities, 'serving'];
      this.base = this.configure(initializationOptions);
      return { capabilities: CAPABILITIES, serverInfo: { name: 'basjit', version: this.version } };
    });
    connection.onDidChangeConfiguration(({ settings }) => void this.configure(settings));
    connection.onShutdown(() => {
      this.phase = 'shutDown';
      this.documents.shutDown();
    });
  }

  private followDocuments(): void {
    const { connection, documents } = this;
    connection.onDidOpenTextDocument(({ textDocument }) => {
      if (this.phase === 'serving') documents.open(textDocument);
    });
    connection.onDidChangeTextDocument((change) => documents.edit(change));
    connection.onDidSaveTextDocument(({ textDocument }) => documents.save(textDocument.uri));
    connection.onDidCloseTextDocument(({ textDocument }) => documents.close(textDocument.uri));
  }

  private answerQuestions(): void {
    const { connection } = this;
    const { semanticTokens } = connection.languages;
    connection.onDefinition(
      this.about(({ program, uri }, { position }) => definitionsAt(program, position).map((range) => ({ uri, range }))),
    );
    connection.onReferences(
      this.about(({ program, uri }, { position, context }) =>
        referencesAt(program, position, context.includeDeclaration).map((range) => ({ uri, range })),
      ),
    );
    connection.onDocumentHighlight(this.about(({ program }, { position }) => highlightsAt(program, position)));
    connection.onDocumentSymbol(
      this.about(({ program, uri }) => {
        const hasTrees = this.client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport;
        return hasTrees ? symbolsOf(program) : flattened(symbolsOf(program), uri);
      }),
    );
    connection.onHover(
      this.about(({ program }, { position }) =>
        hoverAt(program, position, !!this.client.textDocument?.hover?.contentFormat?.includes('markdown')),
      ),
    );
    connection.onCompletion(this.about(({ program }, { position }) => completionsAt(program, position)));
    semanticTokens.on(this.about(({ program }) => semanticTokensOf(program)));
    semanticTokens.onRange(this.about(({ program }, { range }) => semanticTokensOf(program, range)));
  }

  private offerChanges(): void {
    const { connection } = this;
    connection.onPrepareRename(this.about(({ program }, { position }) => prepareRename(program, position)));
    connection.onRenameRequest(
      this.about(async (document, { position, newName }) => {
        const { uri, version } = document;
        return this.workspaceEdit({ uri, version }, await rename(document, position, newName));
      }),
    );
    connection.onCodeAction(this.about(({ program }, request) => renumberActions(program, request)));
    connection.onExecuteCommand(async ({ command, arguments: [uri, numbering] = [] }) => {
      if (command !== RENUMBER_COMMAND) throw new ResponseError(ErrorCodes.InvalidParams, `Unknown command ${command}`);
      await this.renumber(this.documentAt(uri), numbering);
    });
  }

  /** Not every editor shows the failure of a command, so a refusal is sent as a message. */
  private async renumber(document: OpenDocument, numbering: unknown): Promise<void> {
    try {
      const { edits, warning } = renumbering(document, numbering);
      if (warning) this.say(MessageType.Warning, warning);
      if (edits.length === 0) return this.say(MessageType.Info, 'The lines have those numbers already');
      await this.connection.workspace.applyEdit({ label: 'Renumber', edit: this.workspaceEdit(document, edits) });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.say(MessageType.Error, error.message);
    }
  }

  /** With the version, an editor can refuse edits to a text that it has changed since. */
  private workspaceEdit({ uri, version }: { uri: string; version: number }, edits: TextEdit[]): WorkspaceEdit {
    return this.client.workspace?.workspaceEdit?.documentChanges
      ? { documentChanges: [{ textDocument: { uri, version }, edits }] }
      : { changes: { [uri]: edits } };
  }

  /** Makes the handler of a request about a document. It finds the document, and turns a `Refusal` into a failure. */
  private about<Request extends { textDocument: TextDocumentIdentifier }, Answer>(
    answer: (document: OpenDocument, request: Request) => Answer,
  ): (request: Request) => Promise<Awaited<Answer>> {
    return async (request): Promise<Awaited<Answer>> => {
      try {
        return await answer(this.documentAt(request.textDocument.uri), request);
      } catch (error) {
        throw error instanceof Refusal ? new ResponseError(LSPErrorCodes.RequestFailed, error.message) : error;
      }
    };
  }

  private documentAt(uri: string): OpenDocument {
    if (this.phase === 'starting') throw new ResponseError(ErrorCodes.ServerNotInitialized, 'Send initialize first');
    if (this.phase === 'shutDown') throw new ResponseError(ErrorCodes.InvalidRequest, 'The server has shut down');
    const document = this.documents.get(uri);
    if (!document) throw new ResponseError(ErrorCodes.InvalidParams, `${uri} is not open`);
    return document;
  }

  private configure(sent: unknown): Settings {
    const { settings, complaints } = readSettings(sent, this.base);
    for (const complaint of complaints) this.say(MessageType.Error, complaint);
    this.documents.configure(settings);
    return settings;
  }

  private say(type: MessageType, message: string): void {
    void this.connection.sendNotification(ShowMessageNotification.type, { type, message });
  }
}

const flattened = (symbols: readonly DocumentSymbol[], uri: string, containerName?: string): SymbolInformation[] =>
  symbols.flatMap(({ name, kind, range, children = [] }) => [
    { name, kind, location: { uri, range }, containerName },
    ...flattened(children, uri, name),
  ]);
