import { readdirSync } from 'node:fs';
import { normalize } from 'node:path';
import { analyzeSource } from '../driver/analyze.js';
import { generate, PassLog, printProgram } from '../driver/back-end.js';
import { type DialectName, FRONT_ENDS } from '../driver/dialects.js';
import type { Generated } from '../driver/generate.js';
import { readInput, spareSource, statOf, writeOutput } from '../node/files.js';
import { deliver, showDiagnostics, Status, UsageError } from '../node/report.js';
import type { LanguageChoices } from '../node/system.js';
import type { Source } from '../source/decode.js';
import { listed } from '../source/render.js';
import type { Listing } from '../web/page.js';
import type { Format } from './formats.js';

export interface BuildChoices extends LanguageChoices {
  readonly optimize: boolean;
  readonly format: Format;
  readonly output?: string;
}

/** Compiles and links files, and writes the result. Returns the exit status. */
export async function build(files: string[], choices: BuildChoices): Promise<number> {
  const { optimize, format, quiet, output = `${files[0].replace(/\.[^./\\]*$/, '')}.${format}` } = choices;
  const read = (file: string): Source => {
    spareSource(file, '-o', output);
    return { file: normalize(file), contents: readInput(file) };
  };
  const analyzed = files.map((file) => analyzeSource(read(file), choices));
  showDiagnostics(
    analyzed.flatMap(({ diagnostics }) => diagnostics),
    quiet,
  );
  const [main, ...others] = analyzed.flatMap(({ analysis }) => analysis ?? []);
  if (others.length + 1 < files.length || !main) return Status.refused;
  const frontEnds = analyzed.map(({ dialect }) => FRONT_ENDS[dialect as DialectName]);
  if (others.length > 0 && !frontEnds.every((each) => each === frontEnds[0] && each.linksFiles)) {
    const linking = Object.values(FRONT_ENDS).flatMap(({ title, linksFiles }) => (linksFiles ? title : []));
    throw new UsageError(
      `only ${listed(linking)} files can be linked, each with its own kind: build the others one at a time`,
    );
  }
  if (format === 'html' && !main.hasMainProgram)
    throw new UsageError(`"${files[0]}" has only subprograms, and a page needs a main program: name that file first`);

  if (format === 'html' && choices.output === undefined) await sparePage(output);

  const findFile = (paths: readonly string[]): Source | undefined => {
    const found = paths.find((file) => statOf(file)?.isFile());
    return found === undefined ? undefined : read(found);
  };
  const listFolder = (folder: string): string[] => (statOf(folder)?.isDirectory() ? readdirSync(folder) : []);
  const passLog = format === 'passes' ? new PassLog() : undefined;
  const generated = generate(main, {
    optimize,
    others,
    findFile,
    listFolder,
    hasHost: false,
    names: format !== 'wasm',
    observe: passLog?.record,
  });
  showDiagnostics(generated.diagnostics, quiet);
  if (!generated.output) return Status.refused;
  const listing = { file: main.file, lines: main.lines, dialectTitle: frontEnds[0].title };
  const contents = passLog?.text ?? (await render(listing, generated.output, format));
  if (output === '-') deliver(contents);
  else writeOutput(output, contents);
  return Status.done;
}

/** Refuses to replace a page that basjit did not build. Unlike a module, it may well be the user's own work. */
async function sparePage(path: string): Promise<void> {
  const { isBuiltPage } = await import('../web/page.js');
  if (statOf(path)?.isFile() && !isBuiltPage(Buffer.from(readInput(path)).toString()))
    throw new UsageError(`"${path}" is not a page that basjit built: to replace it, name it with -o`);
}

async function render(
  listing: Listing,
  output: NonNullable<Generated['output']>,
  format: Format,
): Promise<Uint8Array | string> {
  const { program, bytes } = output;
  if (format === 'wasm') return bytes;
  if (format === 'ir') return printProgram(program);
  if (format === 'html') return (await import('../web/page.js')).renderPage(listing, output);
  const { default: loadWabt } = await import('wabt');
  const module = (await loadWabt()).readWasm(bytes, { readDebugNames: true });
  try {
    module.generateNames();
    module.applyNames();
    return module.toText({});
  } finally {
    module.destroy();
  }
}
