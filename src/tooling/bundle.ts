import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build, type BuildOptions, type Plugin } from 'esbuild';

/**
 * On import, clipanion touches the three standard streams, which loads Node's networking and makes a pipe
 * non-blocking. basjit gives it writers of its own, so those defaults are left out.
 */
const withoutDefaultStreams: Plugin = {
  name: 'without-default-streams',
  setup(bundler) {
    bundler.onLoad({ filter: /clipanion.*advanced.Cli\.m?js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(/process\.std(in|out|err),/g, 'undefined,'),
    }));
  },
};

const inProject = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

const FOR_NODE: BuildOptions = {
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  external: ['#binaryen', 'wabt'],
  logLevel: 'warning',
};
const FOR_BROWSERS: BuildOptions = { bundle: true, platform: 'browser', target: 'es2022', logLevel: 'warning' };

function emptied(folder: string): string {
  rmSync(inProject(folder), { recursive: true, force: true });
  return inProject(folder);
}

/** Loading a few files instead of a hundred and fifty is a large part of starting at once. */
export async function bundleCommandLine(): Promise<void> {
  await build({
    ...FOR_NODE,
    entryPoints: {
      basjit: inProject('dist/src/cli/main.js'),
      'console-worker': inProject('dist/src/cli/console-worker.js'),
    },
    outdir: emptied('dist/bin'),
    plugins: [withoutDefaultStreams],
  });
  const command = inProject('dist/bin/basjit.js');
  writeFileSync(command, `#!/usr/bin/env node\n${readFileSync(command, 'utf8')}`);
  chmodSync(command, 0o755);
}

/** The two entry points for Node share their code, so that they have one `BasicError`. */
export async function bundleApi(): Promise<void> {
  const outdir = emptied('dist/api');
  await build({
    ...FOR_NODE,
    entryPoints: { index: inProject('dist/src/index.js'), 'runtime-node': inProject('dist/runtime/node-index.js') },
    outdir,
  });
  await build({ ...FOR_BROWSERS, format: 'esm', entryPoints: { runtime: inProject('dist/runtime/index.js') }, outdir });
}

/** The texts that go into every page. esbuild escapes whatever in them would end their element. */
export async function bundlePage(): Promise<Record<'script' | 'worker' | 'style', string>> {
  const bundle = async (path: string): Promise<string> =>
    (await build({ ...FOR_BROWSERS, entryPoints: [inProject(path)], minify: true, write: false })).outputFiles[0].text;
  return {
    script: await bundle('dist/runtime/page/main.js'),
    worker: await bundle('dist/runtime/page/worker.js'),
    style: await bundle('runtime/page/style.css'),
  };
}
