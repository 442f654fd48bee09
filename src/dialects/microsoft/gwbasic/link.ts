/**
 * Makes a module of a program. Its CHAIN and RUN statements reach other programs in one of two ways:
 *
 * - If the host can compile while it runs, as under `basjit run`, the module asks it for the next program (`BY_HOST`).
 * - Otherwise each program that may follow becomes a function of the same module (`Linker`), and the module's start
 *   function is a loop that calls whichever was chosen last.
 */
import { baseName } from '../../../../runtime/abi/file-names.js';
import { SCREEN_ROUTINE } from '../../../../runtime/abi/microsoft/screen.js';
import { ENTRY_POINTS } from '../../../../runtime/abi/module-format.js';
import { SUCCESSION_HEAP_START, SUCCESSOR_ROUTINE } from '../../../../runtime/abi/successor.js';
import type { Builder } from '../../../ir/builder.js';
import { addTo } from '../../../ir/graph.js';
import type { Func, Value } from '../../../ir/ir.js';
import { type LanguageOptions, startLibrary, type Target } from '../../../lowering/target.js';
import type { Source } from '../../../source/decode.js';
import { type Diagnostic, isError, positionIn } from '../../../source/diagnostic.js';
import type { Linking, Lowered } from '../../front-end.js';
import type { Precision } from '../shared/lower/expressions/numbers.js';
import type { Scope } from '../shared/lower/expressions/scope.js';
import { constantOf } from '../shared/syntax/tree.js';
import type { GwAnalysis } from './analysis.js';
import { folderOf, LinkedFiles, relativePath } from './linked-files.js';
import type { ChainOptions, Succession } from './lower/chain.js';
import { Unit } from './lower/unit.js';
import { SETTINGS } from './settings.js';
import type { Statement } from './syntax/tree.js';

/** How many bytes of arrays may have constant addresses: fewer where they must fit below another program's heap. */
const ARRAY_ROOM = { alone: 2 ** 26, inSuccession: SUCCESSION_HEAP_START / 4 };
/** CHAIN MERGE can combine overlays in any number of ways, so linking must stop somewhere. */
const MAX_LINKED = 500;
const MAX_MERGED = 50;

export function lowerModule(target: Target, first: GwAnalysis, linking: Linking): Lowered {
  const chains = first.program.listing.all('chain').length > 0;
  const isAlone = !chains && !first.isSuccessor;
  const isHosted = !!linking.loadsSuccessors && !isAlone;
  const linker = new Linker(target, first, linking);
  const context = {
    target,
    precision: precisionFor(first.options),
    succession: isHosted ? BY_HOST : linker,
    isAlone,
    room: { bytes: isHosted ? ARRAY_ROOM.inSuccession : ARRAY_ROOM.alone },
  };
  const entries: Func[] = [];
  // The host may go on to any program, which must find on the screen what this one has printed.
  let hasScreen = isHosted;
  for (const analysis of linker.programs) {
    linker.current = analysis;
    const unit = new Unit(analysis.program, context, entries.length === 0 ? 'main' : `program${entries.length}`);
    unit.lower();
    unit.entry.runsOnce = !chains || isHosted;
    // The programs of one module have arrays of the same names.
    if (!unit.entry.runsOnce) unit.main.func.nonEscapingArrays.clear();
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
  choose: (scope, _, chainOptions, name, line) =>
    void scope.call('gwRequestProgram', name, line, scope.text(JSON.stringify(chainOptions))),
  startLine: (builder) => builder.i32(-1),
};

class Linker implements Succession {
  /** The programs of the module. Lowering a CHAIN may add to the list. */
  readonly programs: GwAnalysis[];
  readonly diagnostics: Diagnostic[] = [];
  current: GwAnalysis;
  private readonly numbers = new Map<string, number>();
  private readonly reported = new Set<unknown>();
  private files: LinkedFiles<GwAnalysis> | undefined;
  private merged = 0;
  /** The address of two words: the number of the program to run next, and the line to start it at. */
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

  choose(scope: Scope, statement: Statement<'chain'>, chainOptions: ChainOptions, name: Value, line: Value): void {
    const { builder } = scope;
    const start = statement.start && (constantOf(statement.start) ?? ('any' as const));
    const entrance = { ...chainOptions.entrance, line: typeof start === 'number' ? Math.round(start) : start };
    const [missing, after] = [builder.newBlock(), builder.newBlock()];
    const byBaseName = new Map<string, { file: string; number: number | undefined }[]>();
    for (const source of this.filesFor(statement)) {
      const number = this.numberOf(this.current.follow(source, { ...chainOptions, entrance }), statement);
      addTo(byBaseName, baseName(source.file).toUpperCase(), { file: source.file, number });
    }
    const chooseIf = (isMeant: Value, number: number | undefined): void =>
      builder.when(isMeant, () => {
        if (number === undefined) return builder.jump(missing);
        builder.store(this.choice, builder.i32(number));
        builder.store(this.choice + 4, line);
        builder.jump(after);
      });
    for (const namesakes of byBaseName.values()) {
      const [first] = namesakes;
      if (namesakes.every(({ number }) => number === first.number)) {
        chooseIf(scope.call('gwNamesProgram', name, scope.text(baseName(first.file))), first.number);
        continue;
      }
      for (const { folder, isFromCurrent } of this.searchOrder()) {
        for (const { file, number } of namesakes) {
          const path = relativePath(folder, file);
          const text = path && builder.i64(scope.unit.target.text(path));
          if (text) chooseIf(scope.call('gwLeadsTo', name, Number(isFromCurrent), text), number);
        }
      }
    }
    builder.enter(missing);
    scope.fail('fileNotFound', 'the program was not built into this module');
    builder.block = after;
  }

  /**
   * The folders that a name is resolved against, to tell apart programs of one base name. The module may be run where
   * it was built or beside its first program, and CHDIR counts from either. After those come the first program's folder
   * and the present program's.
   */
  private searchOrder(): { folder: string; isFromCurrent: boolean }[] {
    const [first, current] = [this.first, this.current].map(({ file }) => folderOf(file));
    return [
      ...[...new Set(['.', first])].map((folder) => ({ folder, isFromCurrent: true })),
      ...[...new Set([first, current])].map((folder) => ({ folder, isFromCurrent: false })),
    ];
  }

  private filesFor(statement: Statement<'chain'>): (Source | GwAnalysis)[] {
    const { first, linking } = this;
    const { file: name, line } = statement;
    this.files ??= new LinkedFiles([first, ...(linking.others as GwAnalysis[])], linking, first.options.strict);
    if (name.kind !== 'string') {
      if (linking.others.length === 0)
        this.warn(
          statement,
          `The name in line ${line} is not constant, and a built module cannot compile while it runs`,
          'give every file that it may run to "basjit build"',
        );
      return this.files.listed();
    }
    const named = this.files.namedBy(name.value);
    if (named.length > 0) return named;
    const namesakes = this.files.namesakesOf(name.value);
    const isReplaced = namesakes.length === 1;
    const outcome = isReplaced ? `run ${namesakes[0].file} in its place` : `stop at line ${line}`;
    this.warn(
      statement,
      `"${name.value}" is not found, so the module will ${outcome}`,
      'give its file to "basjit build"',
    );
    return isReplaced ? namesakes : [];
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
