/**
 * What the driver gets for a GW-BASIC file: its diagnostics, and the ways to outline it, lower it and follow its
 * CHAINs.
 */
import type { Target } from '../../../lowering/target.js';
import type { Source } from '../../../source/decode.js';
import type { Diagnostic } from '../../../source/diagnostic.js';
import { otherDialectIn } from '../../../source/named-dialect.js';
import type { NameUse, Outline } from '../../../source/outline.js';
import type { Analysis, AnalysisOptions, Idiom, Linking, Lowered, Successor } from '../../front-end.js';
import { diagnose } from './check/diagnose.js';
import { NOTHING_INHERITED } from './check/facts.js';
import { numberOf, stored } from './check/listing.js';
import { CheckedProgram, type Entrance } from './check/program.js';
import { lowerModule } from './link.js';
import type { ChainOptions } from './lower/chain.js';
import { findIdioms } from './outline/idioms.js';
import { outlineOf } from './outline/lines.js';
import { obstacleToRenaming } from './outline/renaming.js';
import { readListing } from './syntax/read.js';
import type { ListingLine } from './syntax/tokens.js';

export class GwAnalysis implements Analysis {
  readonly program: CheckedProgram;
  readonly objections: readonly Diagnostic[];
  readonly hasMainProgram = true;
  readonly isSuccessor: boolean;
  diagnostics: readonly Diagnostic[];

  constructor(
    readonly file: string,
    readonly lines: readonly ListingLine[],
    readonly options: AnalysisOptions,
    entrance?: Entrance,
  ) {
    this.isSuccessor = entrance !== undefined;
    this.program = new CheckedProgram(lines, entrance ?? NOTHING_INHERITED, options.strict);
    const { diagnostics, objections } = diagnose(this.program, options.lints ?? false);
    this.diagnostics = diagnostics;
    this.objections = objections;
  }

  /** A key that is equal for two analyses if they have the same text and are entered in the same state. */
  get identity(): string {
    const { table, hasVariables, mayHaveBase, hasFiles = false, mayBeTraced = false, line } = this.program.entrance;
    const texts = this.lines.map(({ text, storedTokens }) => [text, ...(storedTokens?.keys() ?? [])]);
    return JSON.stringify([table, hasVariables, mayHaveBase, hasFiles, mayBeTraced, line, texts]);
  }

  idioms(): Idiom[] {
    return findIdioms(this.program.listing.statements);
  }

  outline(): Outline {
    return outlineOf(this.program, this.options.strict);
  }

  obstacleToRenaming(uses: readonly NameUse[], name: string): string | undefined {
    return obstacleToRenaming(this.program, uses, name);
  }

  lower(target: Target, linking: Linking): Lowered {
    return lowerModule(target, this, linking);
  }

  successor(source: Source, request: { terms: string; line: number }): Successor {
    const chainOptions = JSON.parse(request.terms) as ChainOptions;
    const entrance = { ...chainOptions.entrance, line: request.line < 0 ? undefined : request.line };
    const analysis = this.follow(source, { ...chainOptions, entrance });
    return { analysis, identity: analysis.identity };
  }

  /** The program that CHAIN or RUN makes of a file, which may have been read already. */
  follow(source: Source | GwAnalysis, { entrance, merges, deletes }: ChainOptions): GwAnalysis {
    const read = 'lines' in source ? source.lines : (otherDialectIn(source, 'gwbasic') ?? readListing(source));
    if ('severity' in read)
      return Object.assign(new GwAnalysis(source.file, [], this.options), { diagnostics: [read] });
    const stays = (line: ListingLine): boolean =>
      !deletes || numberOf(line) < deletes[0] || numberOf(line) > deletes[1];
    const overlaid = new Set(read.map(numberOf));
    const old = merges ? stored(this.lines).filter((line) => stays(line) && !overlaid.has(numberOf(line))) : [];
    const lines = merges ? [...old, ...read].sort((a, b) => numberOf(a) - numberOf(b)) : read;
    return new GwAnalysis(source.file, lines, this.options, entrance);
  }
}
