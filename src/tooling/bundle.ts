/** Bundles the API and the web page's script with esbuild, and holds the settings that the command shares with them. */
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { licencesFor } from './licences.js';

export const inProject = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

/**
 * iconv-lite makes each codec with a call that it does not annotate as pure, so esbuild would keep all of them, with
 * 300 KB of tables for encodings that basjit never reads.
 */
export const withoutUnusedCodecs: Plugin = {
  name: 'without-unused-codecs',
  setup(bundler) {
    bundler.onLoad({ filter: /iconv-lite.*index-codecs\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('= codec(', '= /* @__PURE__ */ codec('),
    }));
  },
};

export const FOR_NODE: BuildOptions = {
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  external: ['#binaryen', 'wabt'],
  // An ES module has no `__filename`. write-file-atomic uses it only to seed the names of temporary files.
  define: { __filename: '"basjit"' },
  logLevel: 'warning',
};
const FOR_BROWSERS: BuildOptions = { bundle: true, platform: 'browser', target: 'es2022', logLevel: 'warning' };

export function emptied(folder: string): string {
  rmSync(inProject(folder), { recursive: true, force: true });
  return inProject(folder);
}

/** The two entry points for Node share their code, so that both throw the same `BasicError` class. */
export async function bundleApi(): Promise<void> {
  const outdir = emptied('dist/api');
  const { metafile } = await build({
    ...FOR_NODE,
    entryPoints: { index: inProject('dist/src/index.js'), 'runtime-node': inProject('dist/runtime/node-index.js') },
    outdir,
    plugins: [withoutUnusedCodecs],
    metafile: true,
    // The CommonJS packages in the bundle need a `require` for Node's own modules.
    banner: {
      js: "import { createRequire as requireFor } from 'node:module';\nconst require = requireFor(import.meta.url);",
    },
  });
  writeFileSync(join(outdir, 'LICENSES'), licencesFor(metafile));
  await build({ ...FOR_BROWSERS, format: 'esm', entryPoints: { runtime: inProject('dist/runtime/index.js') }, outdir });
}

/** Makes the scripts and the style sheet that every page embeds. esbuild escapes any `</script>` or `</style>`. */
export async function bundlePage(): Promise<Record<'script' | 'worker' | 'style', string>> {
  const bundle = async (path: string): Promise<string> =>
    (await build({ ...FOR_BROWSERS, entryPoints: [inProject(path)], minify: true, write: false })).outputFiles[0].text;
  return {
    script: await bundle('dist/runtime/page/main.js'),
    worker: await bundle('dist/runtime/page/worker.js'),
    style: await bundle('runtime/page/style.css'),
  };
}
