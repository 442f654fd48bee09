/** Bundles the extension with its client library, whose licences go beside it. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const { metafile } = await build({
  entryPoints: ['extension.js'],
  outfile: 'dist/extension.cjs',
  bundle: true,
  minify: true,
  platform: 'node',
  target: 'node20',
  external: ['vscode'],
  metafile: true,
});

const folderOf = (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [];
const licenceIn = (folder) => {
  const name = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `${folder.replace(/.*node_modules\//, '')}\n\n${readFileSync(`${folder}/${name}`, 'utf8')}`;
};
const folders = new Set(Object.keys(metafile.inputs).flatMap(folderOf));
const own = `basjit\n\n${readFileSync('../../LICENSE', 'utf8')}`;
writeFileSync('dist/LICENSES', [own, ...[...folders].sort().map(licenceIn)].join('\n'));
