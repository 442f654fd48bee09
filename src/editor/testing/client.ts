/** An editor for tests. It talks to the real command, in which Binaryen cannot be loaded. */
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { createMessageConnection } from 'vscode-languageserver/node';
import { CLI } from '../../../conformance/testing/command.js';

const NO_BINARYEN = new URL('../../node/testing/no-binaryen.js', import.meta.url).href;

export const MODERN = {
  workspace: { workspaceEdit: { documentChanges: true } },
  textDocument: { hover: { contentFormat: ['markdown'] }, documentSymbol: { hierarchicalDocumentSymbolSupport: true } },
};

export class Client {
  /** What the server has asked to be shown. */
  messages = [];
  documents = new Map();
  events = new EventEmitter().setMaxListeners(0);

  constructor(args = [], { preloaded = NO_BINARYEN, command = CLI } = {}) {
    this.child = spawn(process.execPath, ['--import', preloaded, command, 'lsp', '--stdio', ...args], {
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    this.status = once(this.child, 'close').then(([status]) => status);
    const connection = (this.connection = createMessageConnection(this.child.stdout, this.child.stdin));
    connection.onNotification('window/showMessage', (message) => void this.messages.push(message));
    connection.onNotification('textDocument/publishDiagnostics', (sent) => {
      this.documents.get(sent.uri).published.push(sent);
      this.events.emit('published');
    });
    connection.onRequest('workspace/applyEdit', ({ edit }) => (this.apply(edit), { applied: true }));
    connection.listen();
  }

  async initialize({ capabilities = MODERN, ...rest } = {}) {
    this.server = await this.request('initialize', { processId: null, rootUri: null, capabilities, ...rest });
    return this;
  }

  request = (method, ...params) => this.connection.sendRequest(method, ...params);
  notify = (method, ...params) => this.connection.sendNotification(method, ...params);

  /** A name with a colon is a whole URI. */
  open(name, text, languageId = 'basic') {
    const uri = name.includes(':') ? name : `file:///${this.documents.size}/${name}`;
    const document = new Document(this, TextDocument.create(uri, languageId, 1, text));
    this.documents.set(uri, document);
    this.notify('textDocument/didOpen', { textDocument: { uri, languageId, version: 1, text } });
    return document;
  }

  apply({ changes, documentChanges }) {
    const all = documentChanges?.map(({ textDocument, edits }) => [textDocument.uri, edits]) ?? Object.entries(changes);
    for (const [uri, edits] of all) {
      const document = this.documents.get(uri);
      document.change({ text: TextDocument.applyEdits(document.contents, edits) });
    }
  }

  stop() {
    this.child.stdin.end();
    return this.status;
  }
}

class Document {
  published = [];

  constructor(client, contents) {
    Object.assign(this, { client, contents, uri: contents.uri });
  }

  get text() {
    return this.contents.getText();
  }

  /** The position of the `|` in an excerpt of the text. */
  at(excerpt) {
    const index = this.text.indexOf(excerpt.replace('|', ''));
    if (index < 0) throw new Error(`The text has no ${excerpt}`);
    return this.contents.positionAt(index + excerpt.indexOf('|'));
  }

  /** A range as its row, counted from 1, and the text in it. */
  shown = ({ range }) => `${range.start.line + 1}:${this.contents.getText(range)}`;

  change(change) {
    const version = this.contents.version + 1;
    TextDocument.update(this.contents, [change], version);
    this.client.notify('textDocument/didChange', {
      textDocument: { uri: this.uri, version },
      contentChanges: [change],
    });
  }

  type(excerpt, text) {
    const start = this.at(excerpt);
    this.change({ range: { start, end: start }, text });
  }

  tell(method) {
    this.client.notify(`textDocument/${method}`, { textDocument: { uri: this.uri } });
  }

  ask(method, excerpt, rest = {}) {
    const position = excerpt && this.at(excerpt);
    return this.client.request(`textDocument/${method}`, { textDocument: { uri: this.uri }, position, ...rest });
  }

  /** Waits for diagnostics that are of the present text and are as wanted, and returns them. */
  async diagnostics(areWanted = () => true) {
    for (; ; await once(this.client.events, 'published')) {
      const { version = this.contents.version, diagnostics } = this.published.at(-1) ?? { version: 0 };
      if (version === this.contents.version && areWanted(diagnostics)) return diagnostics;
    }
  }
}

/** One server for all the tests of a file. */
export async function sharedClient(test) {
  const client = await new Client().initialize();
  test.after.always(() => client.stop());
  return client;
}
