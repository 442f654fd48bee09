import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build, type Plugin } from 'esbuild';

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

/** Loading a few files instead of a hundred and fifty is a large part of starting at once. */
export async function bundleCommandLine(dist: URL): Promise<void> {
  const at = (path: string): string => fileURLToPath(new URL(path, dist));
  rmSync(at('bin'), { recursive: true, force: true });
  await build({
    entryPoints: { basjit: at('src/cli/main.js'), 'console-worker': at('src/cli/console-worker.js') },
    outdir: at('bin'),
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    external: ['#binaryen', 'wabt'],
    plugins: [withoutDefaultStreams],
    logLevel: 'warning',
  });
  writeFileSync(at('bin/basjit.js'), `#!/usr/bin/env node\n${readFileSync(at('bin/basjit.js'), 'utf8')}`);
  chmodSync(at('bin/basjit.js'), 0o755);
}
