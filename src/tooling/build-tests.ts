/** Strips the types from the tests and their helpers, and puts them beside the compiled source. */
import { readdirSync } from 'node:fs';
import { build } from 'esbuild';

const files = ['src', 'runtime', 'conformance'].flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => `${folder}/${name}`),
);
const entryPoints = files.filter((name) => /(\.test|\.browser|[/\\]testing[/\\].*)\.ts$/.test(name));
await build({ entryPoints, outdir: 'dist', outbase: '.', format: 'esm', target: 'node20', logLevel: 'warning' });
