import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { cachedDataVersionTag } from 'node:v8';
import { Script } from 'node:vm';

type Require = (name: string) => unknown;
type Module = { exports: unknown };
type Wrapper = (module: Module, require: Require, scriptUrl: string) => void;

/**
 * Loads the command line's scripts with the V8 bytecode that the build left beside them, which saves parsing them.
 * Bytecode is valid only for one build of Node under one set of flags, so its file is named after both. V8's own tag is
 * not enough: Node 20 for Windows has the same tag as Node 20 for Linux, and crashes on its bytecode.
 */
export class CachedScripts {
  private readonly loaded = new Map<string, { script: Script; module: Module; bytecode: string }>();

  constructor(
    private readonly folder: URL | string,
    private readonly requireOther: Require = createRequire(folder),
  ) {}

  readonly load = (name: string): unknown => {
    if (!name.startsWith('./')) return this.requireOther(name);
    const known = this.loaded.get(name);
    if (known) return known.module.exports;
    const url = new URL(name, this.folder);
    const bytecode = bytecodeName(name);
    const script = new Script(`(function(module,require,scriptUrl){'use strict';${readFileSync(url, 'utf8')}\n})`, {
      filename: fileURLToPath(url),
      cachedData: readIfThere(new URL(bytecode, this.folder)),
    });
    const module = { exports: {} };
    this.loaded.set(name, { script, module, bytecode });
    (script.runInThisContext() as Wrapper)(module, this.load, url.href);
    return module.exports;
  };

  /** Saves the bytecode of the functions that have run, for each script that was loaded under the present flags. */
  saveBytecode(): void {
    for (const [name, { script, bytecode }] of this.loaded)
      if (bytecode === bytecodeName(name)) writeFileSync(new URL(bytecode, this.folder), script.createCachedData());
  }
}

const BUILD = `${process.platform}-${process.arch}-${process.version}`;
const bytecodeName = (script: string): string => script.replace(/js$/, `${BUILD}.${cachedDataVersionTag()}.bytecode`);

function readIfThere(url: URL): Buffer | undefined {
  try {
    return readFileSync(url);
  } catch {
    return undefined;
  }
}
