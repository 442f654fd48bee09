import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { runInNewContext } from 'node:vm';

/** The script's last words, which start Binaryen and export it. */
const START = /var [\w$]+=await ([\w$]+)\(\),[^;]*;export\{[^}]*\};\s*$/;

/**
 * Binaryen ships as one script with its wasm inside a string, and parsing that takes longer than most compiles.
 * This writes the wasm, the script as a function that starts it, and an index that calls the function.
 */
export function splitBinaryen(folder: URL): void {
  const entry = createRequire(import.meta.url).resolve('binaryen');
  const script = readFileSync(entry, 'utf8');
  const call = /\w+\((?=`\\0asm)/.exec(script);
  if (!call || !START.test(script.slice(-200)))
    throw new Error('this version of Binaryen does not embed its wasm in the expected way');
  const open = call.index + call[0].length;
  let close = open + 1;
  while (script[close] !== '`') close += script[close] === '\\' ? 2 : 1;

  const embedded = runInNewContext(script.slice(open, close + 1)) as string;
  // A character above 255 stands for a zero byte.
  const wasm = Buffer.from(embedded.replace(/[\u0100-\uffff]/g, '\0'), 'latin1');
  const load = 'readFileSync(new URL("../binaryen/binaryen.wasm",import.meta.url))';
  mkdirSync(folder, { recursive: true });
  writeFileSync(new URL('binaryen.wasm', folder), wasm);
  const rest = script.slice(close + 2).replace(START, 'export default $1;');
  writeFileSync(
    new URL('create.js', folder),
    `import{readFileSync}from"node:fs";${script.slice(0, call.index)}${load}${rest}`,
  );
  writeFileSync(new URL('index.js', folder), "import create from './create.js';\nexport default await create();\n");
  copyFileSync(join(dirname(entry), 'LICENSE'), new URL('LICENSE', folder));
}
