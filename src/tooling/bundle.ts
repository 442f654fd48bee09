import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build, type BuildOptions } from 'esbuild';

export const inProject = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

export const FOR_NODE: BuildOptions = {
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  external: ['#binaryen', 'wabt'],
  // A bundle has none, and write-file-atomic only seeds its temporary names with it.
  define: { __filename: '"basjit"' },
  logLevel: 'warning',
};
const FOR_BROWSERS: BuildOptions = { bundle: true, platform: 'browser', target: 'es2022', logLevel: 'warning' };

export function emptied(folder: string): string {
  rmSync(inProject(folder), { recursive: true, force: true });
  return inProject(folder);
}

/** The two entry points for Node share their code, so that they have one `BasicError`. */
export async function bundleApi(): Promise<void> {
  const outdir = emptied('dist/api');
  await build({
    ...FOR_NODE,
    entryPoints: { index: inProject('dist/src/index.js'), 'runtime-node': inProject('dist/runtime/node-index.js') },
    outdir,
    // Bundled CommonJS packages load Node's own modules with it.
    banner: {
      js: "import { createRequire as requireFor } from 'node:module';\nconst require = requireFor(import.meta.url);",
    },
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
