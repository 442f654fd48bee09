/** Strips the types from the tests and their helpers, and puts them beside the compiled source. */
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const FOLDERS = ['src', 'runtime', 'conformance', 'benches'];
const TEST = /(\.(test|browser|engine|editor|package)|[/\\]testing[/\\].*)\.[jt]s$/;

const testsUnder = (root: string): string[] =>
  FOLDERS.filter((folder) => existsSync(`${root}/${folder}`))
    .flatMap((folder) =>
      readdirSync(`${root}/${folder}`, { recursive: true, encoding: 'utf8' }).map(
        (name) => `${root}/${folder}/${name}`,
      ),
    )
    .filter((name) => TEST.test(name));

// A test whose source has gone must not run.
for (const name of testsUnder('dist')) rmSync(name);
const entryPoints = testsUnder('.');
await build({ entryPoints, outdir: 'dist', outbase: '.', format: 'esm', target: 'node20', logLevel: 'warning' });
