/** Writes the one HTML file of `build --emit html`, with the module and the scripts of `runtime/page/` inside it. */
import { baseName } from '../../runtime/abi/file-names.js';
import { toBase64 } from '../../runtime/abi/text.js';
import type { Generated } from '../driver/generate.js';
import { adaptForPage } from '../emit/page.js';
import type { SourceLine } from '../source/diagnostic.js';
import { printable } from '../source/render.js';
import { script, style, worker } from './assets.js';

/** The content security policy lets the page load nothing and send nothing. */
const POLICY = [
  "default-src 'none'",
  "script-src 'unsafe-inline' 'wasm-unsafe-eval'",
  "style-src 'unsafe-inline'",
  'worker-src blob:',
  'img-src data:',
].join('; ');

const asText = (text: string): string => printable(text).replace(/[&<>"]/g, (special) => `&#${special.charCodeAt(0)};`);

/** What a page shows of its program. */
export interface Listing {
  readonly file: string;
  readonly lines: readonly SourceLine[];
  readonly dialectTitle: string;
}

const MODULE_TAG = '<script id="module" type="application/octet-stream">';

export const isBuiltPage = (html: string): boolean => html.includes(MODULE_TAG);

/** The module in `output` must have been generated with the names of its functions. */
export function renderPage({ file, lines, dialectTitle }: Listing, output: NonNullable<Generated['output']>): string {
  const name = asText(baseName(file));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${name}</title>
<style>${style}</style>
</head>
<body>
<header>
<div><h1>${name}</h1><p><span id="state" role="status">Needs JavaScript</span> · ${dialectTitle}</p></div>
<button id="run" title="Run from the start (Ctrl+Enter)">Run</button>
<button id="stop" title="Stop (Esc, or on the screen Ctrl+C)" disabled>Stop</button>
</header>
<main>
<div id="screen" hidden><canvas id="pixels" role="img" aria-label="The screen's picture" hidden></canvas><pre id="grid"></pre><input id="keys" aria-label="Keys for the program; Shift+Tab leaves" autocomplete="off" autocapitalize="off" autocorrect="off" spellcheck="false"></div>
<div id="terminal" role="log" aria-label="Terminal" tabindex="0"><p id="dropped" hidden>Earlier output has been dropped.</p><span id="output"></span><form id="prompt" hidden><input id="reply" aria-label="Reply" autocomplete="off" autocapitalize="off" autocorrect="off" spellcheck="false" enterkeyhint="send"></form></div>
<canvas id="picture" width="1" height="1" role="img" aria-label="The program's picture" hidden></canvas>
</main>
<details>
<summary>Program</summary>
<pre id="listing" tabindex="0">${lines.map(({ text }) => asText(text)).join('\n')}</pre>
</details>
<details>
<summary>Files<span id="file-count"></span></summary>
<ul id="file-list"></ul>
<label>Add files for the next run: <input id="add-files" type="file" multiple></label>
</details>
${MODULE_TAG}${toBase64(adaptForPage(output.bytes, output.program))}</script>
<script id="worker" type="text/plain">${worker}</script>
<script>${script}</script>
</body>
</html>
`;
}
