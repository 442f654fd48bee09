/**
 * The part of `npm run build` that follows `tsc`. It makes the files of `dist` that have no source of their own: the
 * library's image and task modules, the page's assets, the facts about this build, and the bundles.
 */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { assemble, assembleTaskModule } from '../../runtime/library/builder/assemble.js';
import * as bulkyLibrary from '../../runtime/library/bulky.js';
import { TASK_EXPORTS } from '../../runtime/library/dartmouth/matrix/tasks.js';
import * as library from '../../runtime/library/index.js';
import { screenForCore } from '../../runtime/library/microsoft/screen/grid.js';
import * as screenLibrary from '../../runtime/library/microsoft/screen/index.js';
import { bundleCommandLine } from './bundle-command.js';
import { bundleApi, bundlePage } from './bundle.js';
import { splitBinaryen } from './split-binaryen.js';

const dist = new URL('../../', import.meta.url);

function writeModule(path: string, exported: Record<string, unknown>): void {
  writeFileSync(
    new URL(path, dist),
    Object.entries(exported)
      .map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};\n`)
      .join(''),
  );
}

/** This digest changes whenever the compiler does, so that the cache never serves another build's modules. */
function digestOfCode(manifest: string): string {
  const files = ['src/', 'runtime/'].flatMap((folder) =>
    readdirSync(new URL(folder, dist), { recursive: true, encoding: 'utf8' }).map((name) => folder + name),
  );
  const code = files.filter((name) => /(?<!\.test|build-facts)\.js$/.test(name)).sort();
  return code
    .reduce((hash, name) => hash.update(readFileSync(new URL(name, dist))), createHash('sha256').update(manifest))
    .digest('hex');
}

const manifest = readFileSync(new URL('../package.json', dist), 'utf8');
const withoutBulk = Object.fromEntries(Object.entries(library).filter(([name]) => !(name in bulkyLibrary)));
writeModule('runtime/library/image.js', {
  image: assemble(library, {
    exported: { ...withoutBulk, ...screenLibrary },
    screen: screenForCore,
  }),
});
writeModule('runtime/library/task-modules.js', {
  simd128: assembleTaskModule(TASK_EXPORTS.simd128),
  simd256: assembleTaskModule(TASK_EXPORTS.simd256),
});
writeModule('src/web/assets.js', await bundlePage());
// The front ends import the library's image, so they can be loaded only once it is written.
const { DIALECT_NAMES, FRONT_ENDS } = await import('../driver/dialects.js');
writeModule('src/driver/build-facts.js', {
  version: (JSON.parse(manifest) as { version: string }).version,
  buildId: digestOfCode(manifest),
  dialectNames: DIALECT_NAMES,
  sourceExtensions: [...new Set(Object.values(FRONT_ENDS).map(({ extension }) => extension))],
});
splitBinaryen(new URL('binaryen/', dist));
await bundleCommandLine();
await bundleApi();
