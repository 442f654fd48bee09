/**
 * `npm run build`. It does nothing if `dist` was made from the sources as they are, since npm runs it again for each
 * `npx basjit`, `npm test` and `npm pack`. It is JavaScript because it runs before anything has been compiled.
 */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import process from 'node:process';

const STAMP = 'dist/sources.sha256';
const TEST = /\.(test|browser|engine|editor|package)\.ts$|[/\\]testing[/\\]/;

const filesUnder = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
const sources = ['build.js', 'package.json', 'package-lock.json', 'tsconfig.json']
  .concat(['src', 'runtime', 'benches'].flatMap(filesUnder))
  .filter((name) => !TEST.test(name) && statSync(name, { throwIfNoEntry: false })?.isFile())
  .sort();
const digest = sources
  .reduce((hash, name) => hash.update(`${name}\0`).update(readFileSync(name)), createHash('sha256'))
  .digest('hex');

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== digest) {
  rmSync(STAMP, { force: true });
  // Types are left to `npm run typecheck`.
  const tsc = [createRequire(import.meta.url).resolve('typescript/bin/tsc'), '--noCheck'];
  for (const args of [tsc, ['dist/src/tooling/build.js']]) {
    const { status } = spawnSync(process.execPath, args, { stdio: 'inherit' });
    if (status !== 0) process.exit(status ?? 1);
  }
  writeFileSync(STAMP, digest);
}
