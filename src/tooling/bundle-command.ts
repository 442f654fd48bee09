/**
 * Bundles the `basjit` command for a quick start. The bundle is a small starter, scripts that it loads only when they
 * are needed, and V8's bytecode for those scripts (see `node/cached-scripts.ts`).
 */
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Plugin, transform, type TransformOptions } from 'esbuild';
import { emptied, FOR_NODE, inProject, withoutUnusedCodecs } from './bundle.js';
import { licencesFor } from './licences.js';

/** V8 makes bytecode only for functions that run, and compiling this program runs most of the compiler. */
const WARM_UP_PROGRAM = 'benches/programs/gauss.basic';

/** Scripts start sooner than ES modules, and only a script's bytecode can be cached. */
const AS_SCRIPT = {
  format: 'cjs',
  target: 'node20',
  minifyWhitespace: true,
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': 'scriptUrl' },
} satisfies TransformOptions;

export async function bundleCommandLine(): Promise<void> {
  const outdir = emptied('dist/bin');
  const { outputFiles, metafile } = await build({
    ...FOR_NODE,
    entryPoints: [inProject('dist/src/cli/main.js')],
    outdir,
    external: ['wabt'],
    plugins: [withoutDefaultStreams, withoutUnusedValidators, withoutUnusedCodecs, binaryenOnRequest],
    write: false,
    metafile: true,
  });
  const command = join(outdir, 'basjit.cjs');
  await build({
    ...FOR_NODE,
    ...AS_SCRIPT,
    splitting: false,
    entryPoints: [inProject('dist/src/cli/start.js')],
    outfile: command,
    banner: { js: "#!/usr/bin/env node\nconst scriptUrl = require('node:url').pathToFileURL(__filename).href;" },
  });
  chmodSync(command, 0o755);
  writeFileSync(join(outdir, 'LICENSES'), licencesFor(metafile));
  for (const { path, text } of outputFiles) writeFileSync(path, (await transform(text, AS_SCRIPT)).code);

  // The first run compiles, and the second finds its module in the cache.
  const BASJIT_CACHE_DIR = emptied('dist/warm-up');
  for (const KEEP_FLAGS of ['', 'yes']) {
    const args = [inProject('dist/src/tooling/warm-up.js'), 'run', inProject(WARM_UP_PROGRAM)];
    execFileSync(process.execPath, args, { input: '9\n', env: { BASJIT_CACHE_DIR, KEEP_FLAGS } });
  }
}

/**
 * On import, clipanion touches the three standard streams, which loads Node's networking and makes a pipe
 * non-blocking. basjit does all its own writing, so those defaults are left out.
 */
const withoutDefaultStreams: Plugin = {
  name: 'without-default-streams',
  setup(bundler) {
    bundler.onLoad({ filter: /clipanion.*advanced.Cli\.m?js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(/process\.std(in|out|err),/g, 'undefined,'),
    }));
    bundler.onLoad({ filter: /clipanion.*platform.node\.m?js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace("import tty from 'tty';", 'const tty = undefined;'),
    }));
  },
};

/**
 * Lets esbuild drop the validators that no option uses, which every start would load. That takes typanion's ES module,
 * which its manifest does not name, and leaving out clipanion's dynamic import, which only a command's `schema` needs.
 */
const withoutUnusedValidators: Plugin = {
  name: 'without-unused-validators',
  setup(bundler) {
    bundler.onResolve({ filter: /^typanion$/ }, ({ kind, resolveDir }) =>
      kind === 'dynamic-import' ? { external: true } : bundler.resolve('typanion/lib/index.mjs', { kind, resolveDir }),
    );
  },
};

/** Binaryen starts asynchronously and a script has no top-level `await`, so it is there only after `loadBinaryen`. */
const binaryenOnRequest: Plugin = {
  name: 'binaryen-on-request',
  setup(bundler) {
    bundler.onResolve({ filter: /^#binaryen$/ }, () => ({ path: 'binaryen', namespace: 'on-request' }));
    bundler.onLoad({ filter: /./, namespace: 'on-request' }, () => ({
      resolveDir: inProject('dist/binaryen'),
      contents: `import create from './create.js';
        let binaryen;
        export { binaryen as default };
        export const load = async () => void (binaryen ??= await create());`,
    }));
  },
};
