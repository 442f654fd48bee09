import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Metafile } from 'esbuild';

/** Joins the licences of all the packages that went into a bundle. The build fails if one cannot be found. */
export function licencesFor({ inputs }: Metafile): string {
  const folders = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return [...new Set(folders)].sort().map(licenceOf).join('\n');
}

function licenceOf(folder: string): string {
  const read = (name: string): string | undefined =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : undefined;
  const { name, version } = JSON.parse(read('package.json') as string) as { name: string; version: string };
  // Some packages have their licence only at the end of their README.
  const text =
    read(readdirSync(folder).find((file) => /^licen[cs]e(\.|$)/i.test(file)) ?? 'LICENSE') ??
    /^#+ Licen[cs]e.*\n([^]*)/m.exec(read('README.md') ?? '')?.[1].replace(/^> ?|\*\*/gm, '');
  if (!text) throw new Error(`${name} is bundled, and its licence was not found`);
  return `${name} ${version}\n\n${text.trim()}\n`;
}
