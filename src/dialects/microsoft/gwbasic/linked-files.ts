/** Finds which files the names in CHAIN and RUN may mean, so that they can be linked into one module. */
import { baseName } from '../../../../runtime/abi/file-names.js';
import { normalizedPath } from '../../../../runtime/host/memory-system.js';
import type { Source } from '../../../source/decode.js';
import type { Linking } from '../../front-end.js';
import type { Expression } from '../shared/syntax/tree.js';
import { Listing } from './check/listing.js';
import { readListing } from './syntax/read.js';
import type { ListingLine } from './syntax/tokens.js';

interface Program {
  readonly file: string;
  readonly lines: readonly ListingLine[];
}

const pathOf = (file: string): string => normalizedPath(file.replaceAll('\\', '/'));
export const folderOf = (file: string): string => pathOf(`${file}/..`) || '.';
const isSame = (one: string, other: string): boolean => one.toUpperCase() === other.toUpperCase();
const areNamesakes = (one: string, other: string): boolean => isSame(baseName(one), baseName(other));

/** A DOS name as a relative path. */
const fromDos = (name: string): string => pathOf(name.trim().replace(/^(.:)?[/\\]*/, ''));
const programPath = (name: string): string => fromDos(name).replace(/(^|\/)[^./]*$/, '$&.BAS');

/** The path from a folder to a file. Undefined if just one of the two is absolute. */
export function relativePath(folder: string, file: string): string | undefined {
  const [from, to] = [folder, file].map(pathOf);
  const isAbsolute = (path: string): boolean => /^(.:)?\//.test(path);
  if (isAbsolute(from) !== isAbsolute(to)) return undefined;
  const [up, down] = [from, to].map((path) => path.split('/').filter(Boolean));
  while (up.length > 0 && up[0] === down[0]) [up, down].forEach((parts) => parts.shift());
  return [...up.map(() => '..'), ...down].join('/');
}

export class LinkedFiles<Given extends Program> {
  /** The files that were given, and all that constant names lead to from those, by path. */
  private readonly files: Map<string, Given | Source>;
  /** The files that have been found for each constant name, by the name's path in capitals. */
  private readonly found = new Map<string, Set<Given | Source>>();

  constructor(
    /** The files that the user named. The first is the program that starts. */
    private readonly given: readonly Given[],
    private readonly linking: Linking,
    private readonly isStrict: boolean,
  ) {
    this.files = new Map(given.map((each) => [pathOf(each.file), each]));
    for (const file of this.files.values()) this.followNames(file);
  }

  /** The files that a constant name may mean. If there are several, the current folder decides at run time. */
  namedBy(name: string): (Given | Source)[] {
    const path = programPath(name).toUpperCase();
    const ending = `/${path.replace(/^(\.\.\/)+/, '')}`;
    const listed = this.given.filter(({ file }) => `/${pathOf(file)}`.toUpperCase().endsWith(ending));
    return [...new Set([...(this.found.get(path) ?? []), ...listed])];
  }

  /** The given files that have the base name of a constant name, in whatever folder. */
  namesakesOf(name: string): Given[] {
    return this.given.filter(({ file }) => areNamesakes(file, programPath(name)));
  }

  /** The files that a computed name may mean: all that were given, and any other with the base name of one of them. */
  listed(): (Given | Source)[] {
    const names = new Set(this.given.map(({ file }) => baseName(file).toUpperCase()));
    return [...this.files.values()].filter(({ file }) => names.has(baseName(file).toUpperCase()));
  }

  private followNames(from: Given | Source): void {
    const lines = 'lines' in from ? from.lines : readListing(from);
    if ('severity' in lines) return;
    const listing = new Listing(lines, this.isStrict);
    const constant = (name: Expression | undefined): string[] => (name?.kind === 'string' ? [name.value] : []);
    // `basjit run` looks in the current folder, and then beside the first program.
    const usual = ['.', folderOf(this.given[0].file)];
    const own = folderOf(from.file);
    const changes = listing.all('command').flatMap(({ name, args }) => (name === 'CHDIR' ? constant(args[0]) : []));
    for (const path of new Set(listing.all('chain').flatMap(({ file }) => constant(file).map(programPath)))) {
      const afterChanges = changes.map((folder) => this.find([own, ...usual], `${fromDos(folder) || '.'}/${path}`));
      const found = [this.find(usual, path), this.find([own], path), ...afterChanges].flatMap((file) => file ?? []);
      this.found.set(path.toUpperCase(), new Set([...(this.found.get(path.toUpperCase()) ?? []), ...found]));
    }
  }

  /** The file at a path, ignoring case, in the first of the folders that has one. */
  private find(folders: readonly string[], path: string): Given | Source | undefined {
    const { findFile, listFolder } = this.linking;
    const enter = (folder: string, part: string): string =>
      `${folder}/${listFolder?.(folder).find((name) => isSame(name, part)) ?? part}`;
    for (const folder of new Set(folders)) {
      const spelled = path.split('/').reduce(enter, folder);
      const file = this.files.get(pathOf(spelled)) ?? findFile?.([spelled]);
      if (!file) continue;
      this.files.set(pathOf(spelled), file);
      return file;
    }
    return undefined;
  }
}
