/** How soon the language server answers an edit, through the real process and its pipes. */
import { spawn } from 'node:child_process';
import { createMessageConnection, type PublishDiagnosticsParams } from 'vscode-languageserver/node';
import { listing, LISTING_DIALECTS, type ListingDialect } from './listings.js';
import { basjit } from './measure.js';
import { milliseconds, table, times } from './table.js';

const LENGTHS = [2000, 20_000];
const EDITS = 15;

/** A server with one program open. Times are in seconds. */
interface Editor {
  readonly opening: number;
  /** These type a "+" at the end of a line, and delete it again. */
  spoil(): Promise<number>;
  mend(): Promise<number>;
  close(): void;
}

export async function benchEditor(): Promise<void> {
  const [short, long] = LENGTHS.map((length) => `${length} lines`);
  const row = table('From a message to its diagnostics', short, long, 'Ratio');
  for (const dialect of LISTING_DIALECTS) {
    for (const isGiven of [true, false]) {
      const editors: Editor[] = [];
      for (const length of LENGTHS) editors.push(await open(dialect, length, isGiven));
      const [faulty, sound] = [0, 1].map(() => editors.map((): number[] => []));
      // They take turns, so that a slow spell of the machine falls on both alike.
      for (let count = 0; count < EDITS; count++) {
        for (const [at, editor] of editors.entries()) {
          faulty[at].push(await editor.spoil());
          sound[at].push(await editor.mend());
        }
      }
      editors.forEach((editor) => editor.close());
      const delays = {
        opening: editors.map(({ opening }) => opening),
        'an edit': sound.map(median),
        'an edit with an error': faulty.map(median),
      };
      for (const [title, [small, large]] of Object.entries(delays))
        row(
          `${dialect}, ${isGiven ? 'given' : 'guessed'}: ${title}`,
          ...[small, large].map(milliseconds),
          times(large / small),
        );
    }
  }
}

async function open(dialect: ListingDialect, length: number, isGiven: boolean): Promise<Editor> {
  const [program, ...args] = basjit('lsp', '--stdio', ...(isGiven ? ['--dialect', dialect] : []));
  const server = spawn(program, args, { stdio: ['pipe', 'pipe', 'inherit'] });
  const connection = createMessageConnection(server.stdout, server.stdin);
  connection.listen();
  await connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });

  const [uri, { text, editable: line }] = ['file:///long.bas', listing(dialect, length)];
  let version = 0;
  const timed = (method: string, params: object, errorLines: number[]): Promise<number> =>
    new Promise((resolve, reject) => {
      const start = performance.now();
      connection.onNotification('textDocument/publishDiagnostics', (sent: PublishDiagnosticsParams) => {
        if (sent.version !== version) return;
        const found = sent.diagnostics.filter(({ severity }) => severity === 1).map(({ range }) => range.start.line);
        if (found.join() === errorLines.join()) resolve((performance.now() - start) / 1000);
        else reject(new Error(`${dialect} has errors in the lines [${found}], not [${errorLines}]`));
      });
      void connection.sendNotification(`textDocument/${method}`, params);
    });
  const character = text.split('\n')[line].length;
  const edit = (removed: number, text: string, errorLines: number[]): Promise<number> => {
    const range = { start: { line, character }, end: { line, character: character + removed } };
    const textDocument = { uri, version: ++version };
    return timed('didChange', { textDocument, contentChanges: [{ range, text }] }, errorLines);
  };

  const opening = await timed('didOpen', { textDocument: { uri, languageId: 'basic', version, text } }, []);
  return { opening, spoil: () => edit(0, '+', [line]), mend: () => edit(1, '', []), close: () => server.stdin.end() };
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
