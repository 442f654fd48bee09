/** Makes a module of a program, and of those that its CHAIN and RUN statements lead to. */
import { baseName } from '../../../runtime/abi/file-names.js';
import { ENTRY_POINTS } from '../../../runtime/abi/module-format.js';
import { SCREEN_ROUTINE } from '../../../runtime/abi/screen.js';
import { SUCCESSION_HEAP_START, SUCCESSOR_ROUTINE } from '../../../runtime/abi/successor.js';
import type { Builder } from '../../ir/builder.js';
import type { Func, Value } from '../../ir/ir.js';
import { type LanguageOptions, startLibrary, type Target } from '../../lowering/target.js';
import type { Source } from '../../source/decode.js';
import { type Diagnostic, isError, positionIn } from '../../source/diagnostic.js';
import type { Linking, Lowered } from '../front-end.js';
import type { GwAnalysis } from './analysis.js';
import type { Succession, Terms } from './lower/chain.js';
import type { Precision } from './lower/numbers.js';
import type { Scope } from './lower/scope.js';
import { Unit } from './lower/unit.js';
import { SETTINGS } from './settings.js';
import { constantOf, type Statement } from './syntax/tree.js';

/** How many bytes of arrays may have constant addresses: fewer where they must fit below another program's heap. */
const ARRAY_ROOM = { alone: 2 ** 26, inSuccession: SUCCESSION_HEAP_START / 4 };
/** Overlays can be laid over one another in no end of ways. */
const MAX_LINKED = 500;
const MAX_MERGED = 50;

export function lowerModule(target: Target, first: GwAnalysis, linking: Linking): Lowered {
  const chains = first.program.listing.all('chain').length > 0;
  const isAlone = !chains && !first.isSuccessor;
  const isHosted = !!linking.loadsSuccessors && !isAlone;
  const linker = new Linker(target, first, linking);
  const surroundings = {
    target,
    precision: precisionFor(first.options),
    succession: isHosted ? BY_HOST : linker,
    isAlone,
    room: { bytes: isHosted ? ARRAY_ROOM.inSuccession : ARRAY_ROOM.alone },
  };
  const entries: Func[] = [];
  // The host may go on to any program, which finds on the screen what this one has printed.
  let hasScreen = isHosted;
  for (const analysis of linker.programs) {
    linker.current = analysis;
    const unit = new Unit(analysis.program, surroundings, entries.length === 0 ? 'main' : `program${entries.length}`);
    unit.lower();
    unit.entry.runsOnce = !chains || isHosted;
    entries.push(unit.entry);
    hasScreen ||= unit.usesScreen;
  }

  const builder = target.exported(ENTRY_POINTS.start);
  builder.line = first.program.listing.statements[0].line;
  startLibrary(builder);
  if (hasScreen) {
    builder.call('gwOpenScreen');
    target.exportedRoutines.push(SCREEN_ROUTINE);
  }
  const head = builder.newBlock();
  builder.enter(head);
  entries.forEach((entry, number) =>
    builder.when(builder.op('eq', linker.chosen(builder), number), () => {
      builder.invoke(entry, []);
      if (isHosted) builder.return();
    }),
  );
  builder.jump(head);
  if (isHosted) target.exportedRoutines.push(SUCCESSOR_ROUTINE);
  return {
    settings: { ...SETTINGS, strict: first.options.strict, heapStart: isHosted ? SUCCESSION_HEAP_START : 0 },
    diagnostics: linker.diagnostics,
  };
}

export const precisionFor = ({ strict, extended }: LanguageOptions): Precision => ({
  isStrict: strict,
  single: extended ? 'f64' : 'f32',
});

export const BY_HOST: Succession = {
  choose: (scope, _, terms, name, line) =>
    void scope.call('gwRequestProgram', name, line, scope.text(JSON.stringify(terms))),
  startLine: (builder) => builder.i32(-1),
};

class Linker implements Succession {
  /** It grows as they are lowered. */
  readonly programs: GwAnalysis[];
  readonly diagnostics: Diagnostic[] = [];
  current: GwAnalysis;
  private readonly numbers = new Map<string, number>();
  private readonly reported = new Set<unknown>();
  private merged = 0;
  /** Where the number of the program to run is kept, and after it the line. */
  private readonly choice: number;

  constructor(
    target: Target,
    private readonly first: GwAnalysis,
    private readonly linking: Linking,
  ) {
    this.programs = [(this.current = first)];
    this.numbers.set(first.identity, 0);
    for (const { file } of [first, ...linking.others]) this.reported.add(file);
    this.choice = target.memory.reserve(8);
  }

  chosen = (builder: Builder): Value => builder.load('i32', this.choice);
  startLine = (builder: Builder): Value => builder.load('i32', this.choice + 4);

  choose(scope: Scope, statement: Statement<'chain'>, terms: Terms, name: Value, line: Value): void {
    const { builder } = scope;
    const start = statement.start && (constantOf(statement.start) ?? ('any' as const));
    const entrance = { ...terms.entrance, line: typeof start === 'number' ? Math.round(start) : start };
    const after = builder.newBlock();
    for (const file of this.filesFor(statement)) {
      const number = this.numberOf(this.current.follow(file, { ...terms, entrance }), statement);
      if (number === undefined) continue;
      builder.when(scope.call('gwNamesProgram', name, scope.text(baseName(file.file))), () => {
        builder.store(this.choice, builder.i32(number));
        builder.store(this.choice + 4, line);
        builder.jump(after);
      });
    }
    scope.fail('fileNotFound', 'the program was not built into this module');
    builder.block = after;
  }

  /** The file that a constant name means, or for any other name all that were given. */
  private filesFor(statement: Statement<'chain'>): (Source | GwAnalysis)[] {
    const { others, findFile, listFolder } = this.linking;
    const given = [this.first, ...(others as GwAnalysis[])];
    if (statement.file.kind !== 'string') {
      if (others.length === 0)
        this.warn(
          statement,
          `The name in line ${statement.line} is not constant, and a built module cannot compile while it runs`,
          'give every file that it may run to "basjit build"',
        );
      return given;
    }
    const parts = statement.file.value.trim().replace(/^.:/, '').split(/[/\\]/).filter(Boolean);
    const wanted = [...parts.slice(0, -1), (parts.at(-1) ?? '').replace(/^[^.]*$/, '$&.BAS')];
    const isSame = (name: string, part: string): boolean => name.toUpperCase() === part.toUpperCase();
    const known = given.find(({ file }) => isSame(baseName(file), wanted[wanted.length - 1]));
    const pathFrom = (folder: string): string =>
      wanted.reduce((path, part) => `${path}/${listFolder?.(path).find((name) => isSame(name, part)) ?? part}`, folder);
    const folders = [this.first, this.current].map(({ file }) => file.slice(0, -baseName(file).length - 1) || '.');
    const found = known ?? findFile?.([...folders, '.'].map(pathFrom));
    if (!found)
      this.warn(
        statement,
        `"${statement.file.value}" is not found, so the module will stop at line ${statement.line}`,
        'give its file to "basjit build"',
      );
    return found ? [found] : [];
  }

  private numberOf(analysis: GwAnalysis, statement: Statement<'chain'>): number | undefined {
    if (!this.reported.has(analysis.file)) this.diagnostics.push(...analysis.diagnostics);
    this.reported.add(analysis.file);
    if (analysis.diagnostics.some(isError)) return undefined;
    if (!this.numbers.has(analysis.identity)) {
      if (this.programs.length >= MAX_LINKED || (statement.merges && this.merged++ >= MAX_MERGED))
        return void this.warn(
          statement,
          `There are too many programs to link, so the module may stop at line ${statement.line}`,
          'use "basjit run" on the source',
        );
      this.numbers.set(analysis.identity, this.programs.push(analysis) - 1);
    }
    return this.numbers.get(analysis.identity);
  }

  private warn(statement: Statement<'chain'>, message: string, hint: string): void {
    const key = `${statement.source.file} ${message}`;
    if (!this.reported.has(key))
      this.diagnostics.push({
        ...positionIn(statement.source, statement.file),
        severity: 'warning',
        code: 'unresolved-call',
        message,
        hint,
      });
    this.reported.add(key);
  }
}
