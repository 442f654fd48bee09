/**
 * The direct mode of GW-BASIC. Each direct line, RUN or CONT compiles a module that enters the stored program at that
 * point. Variables live in memory that outlasts the modules (`values.ts`). When a module departs, `entryAfter` decides
 * whether to compile another or to return to the prompt. See also `lower/direct-mode.ts`.
 */
import { Departure } from '../../../../../runtime/abi/host-calls.js';
import { TRACE_ADDRESS, Trap } from '../../../../../runtime/abi/layouts.js';
import { errorText } from '../../../../../runtime/abi/microsoft/errors.js';
import type { SuccessorRequest } from '../../../../../runtime/host/machine.js';
import { parseCommand } from '../../../../live/commands.js';
import { EditingSession, type Entered } from '../../../../live/editing-session.js';
import type { FileConventions } from '../../../../live/program-files.js';
import { type Outcome, refusal, type SessionOptions } from '../../../../live/session.js';
import { between } from '../../../../live/unsaved-lines.js';
import type { Source } from '../../../../source/decode.js';
import { type Diagnostic, positionIn, type SourceLine, TYPED } from '../../../../source/diagnostic.js';
import type { Outline } from '../../../../source/outline.js';
import { withAsciiPunctuation } from '../../../../source/punctuation.js';
import { ALL_SINGLE } from '../../shared/syntax/types.js';
import { GwAnalysis } from '../analysis.js';
import { tooManyTables, unloadable } from '../check/diagnose.js';
import { DIRECT_LINE_NUMBER, isForSession } from '../check/direct-line.js';
import { NOTHING_INHERITED } from '../check/facts.js';
import { isLoadable, Listing, numberOf } from '../check/listing.js';
import { CheckedProgram } from '../check/program.js';
import { precisionFor } from '../link.js';
import type { ChainOptions } from '../lower/chain.js';
import { SETTINGS } from '../settings.js';
import { listLine } from '../syntax/list.js';
import { readListing } from '../syntax/read.js';
import { parseErrorsIn } from '../syntax/statements.js';
import type { ListingLine } from '../syntax/tokens.js';
import type { Statement } from '../syntax/tree.js';
import { lowerForSession } from './code.js';
import { fileConventionsOn } from './drives.js';
import { SessionValues } from './values.js';

/** Where a run continues: at the statement of this index, or with a direct line. Undefined is the prompt. */
type RunEntry = number | ListingLine | undefined;

const directLine = (text: string): ListingLine => ({ file: TYPED, row: 0, text });

/** As in the original, a change to the program clears the variables and closes the files. */
export class GwSession extends EditingSession {
  protected readonly inDirectLine = ` in ${DIRECT_LINE_NUMBER}`;
  private readonly precision = precisionFor(this.options);
  private values = new SessionValues(this.runtime, this.precision);
  private stackedLoops: ReadonlySet<number> | undefined;
  private table = ALL_SINGLE;
  /** The statement that CONT goes on at, and whether the screen was being shown when the run stopped there. */
  private stop: { index: number; showedScreen: boolean } | undefined;

  constructor(options: SessionOptions) {
    super({ ...options, hasScreen: true }, { ...SETTINGS, strict: options.strict });
    this.runtime.machine.call('gwOpenScreen');
  }

  protected fileConventions(): FileConventions {
    return fileConventionsOn(this.runtime.machine);
  }

  protected read(source: Source): readonly SourceLine[] | Diagnostic {
    return readListing(source);
  }

  protected parse(line: SourceLine): Entered {
    // A line is held as the text that LIST shows and SAVE writes, unless that would not mean the same.
    const { text, warning } = listLine(line.file === TYPED ? withAsciiPunctuation([line], '"')[0] : line);
    const source = warning ? line : { file: line.file, row: line.row, text };
    if (!isLoadable(source)) return { source, isEmpty: false, diagnostics: [unloadable(source)] };
    const { statements } = new Listing([source], this.options.strict);
    const deferredErrors = statements.filter((each) => !isForSession(each)).flatMap(parseErrorsIn);
    const diagnostics = deferredErrors.map(({ code, message, hint, ...span }): Diagnostic => {
      return { ...positionIn(source, span), severity: 'warning', code, message, hint };
    });
    return {
      number: numberOf(source),
      source,
      isEmpty: statements.length === 1,
      isInexact: warning !== undefined,
      diagnostics: diagnostics.concat(warning ?? []),
    };
  }

  protected outline(lines: readonly SourceLine[]): Outline {
    const outline = new GwAnalysis(TYPED, lines, this.options).outline();
    // A tokenized line that is renumbered becomes text, in which a name that spells a keyword would be lost.
    const lost = lines.flatMap((line) => listLine(line).warning ?? []).filter(({ code }) => code === 'reserved-name');
    return {
      ...outline,
      doubts: [...outline.doubts, ...lost.map((each) => ({ ...each, severity: 'error' as const }))],
    };
  }

  protected willChange(): void {
    if (this.values.count > 0 || this.values.inherits) this.runOnce(this.checked(directLine('CLOSE:CLEAR')));
    this.renew();
  }

  private renew(inherits = false): void {
    this.forgetCode();
    this.values.dispose();
    this.values = new SessionValues(this.runtime, this.precision, inherits);
    [this.stackedLoops, this.stop, this.table] = [undefined, undefined, ALL_SINGLE];
  }

  /** A stopped run can still continue, since it refers to statements by their indices, which renumbering keeps. */
  protected willRenumber(): void {
    this.forgetCode();
  }

  protected trace(isOn: boolean): void {
    this.runtime.write({ address: TRACE_ADDRESS, bytes: Uint8Array.of(Number(isOn)) });
  }

  private get isTracing(): boolean {
    return new Uint8Array(this.runtime.machine.memory.buffer)[TRACE_ADDRESS] !== 0;
  }

  protected enterDirect(line: SourceLine): void {
    this.runFrom(withAsciiPunctuation([line], '"')[0]);
  }

  protected start(line?: number): void {
    this.runFrom(directLine(`RUN ${line ?? ''}`));
  }

  protected resume(): void {
    if (!this.stop) throw refusal(`${errorText('cannotContinue')}: no run has stopped since the program was changed`);
    this.runtime.machine.call('gwTakeScreenAgain', Number(this.stop.showedScreen));
    this.runFrom(this.stop.index);
  }

  private runFrom(first: RunEntry): void {
    try {
      for (let entryPoint = first; entryPoint !== undefined;) {
        const program = this.checked(entryPoint);
        const [entry] = program.flow.entries;
        this.runtime.control.statementId = entry + 1;
        const { statements } = program.listing;
        const isCommand = isForSession(statements[entry]);
        const mayDraw = !program.staysInDirectLine || statements.slice(entry).some(({ kind }) => kind === 'command');
        if (mayDraw) this.runtime.machine.call('gwTakeScreenAgain', 0);
        const isInterrupted = entryPoint !== first && this.isInterrupted();
        const outcome = isInterrupted ? 'interrupted' : isCommand ? Departure.stopped : this.runOnce(program);
        entryPoint = this.entryAfter(outcome, program);
      }
    } finally {
      this.pause();
    }
  }

  /** Analyses the program for entry at `at`, with the types, handler and base that are in force now. */
  private checked(at: RunEntry): CheckedProgram {
    const { values, table } = this;
    const handler = this.runtime.control.trap === Trap.off ? undefined : values.state('handler');
    const mayHaveBase = values.inherits || (values.count > 0 && values.state('base') !== 0);
    const entrance = { at, table, handler, mayHaveBase, hasVariables: true, hasFiles: true };
    const program = new CheckedProgram(this.listing(), entrance, this.options.strict);
    if (program.facts.excess) this.demandNoErrors([tooManyTables(program.facts.excess)]);
    return program;
  }

  private runOnce(program: CheckedProgram): Outcome {
    const { runtime, values, isTracing, polls } = this;
    const { listing, entrance, facts } = program;
    const { at, table, handler, mayHaveBase } = entrance;
    const { trap } = runtime.control;
    if (program.staysInDirectLine) runtime.control.trap = Trap.off;

    const { count, inherits } = values;
    const key = JSON.stringify([typeof at === 'object' ? at.text : at, table, handler, mayHaveBase, isTracing]);
    const outcome = this.execute(() => {
      const code = this.compiled(key, (target) => {
        const stackedLoops = (this.stackedLoops ??= this.asRun().stackedLoops);
        const { memory, variables, storages } = values;
        lowerForSession(target, program, this.precision, {
          memory,
          variables,
          storages,
          stackedLoops,
          polls,
          isTracing,
          inherits,
        });
        if (values.count > count) this.forgetCode();
      });
      code();
    });
    const mayHaveCleared = listing.statements.slice(listing.directStart).some(({ kind }) => kind === 'clear');
    if (program.staysInDirectLine && !mayHaveCleared) runtime.control.trap = trap;
    this.table = facts.tables[values.state('types')] ?? table;
    return outcome;
  }

  private asRun(): CheckedProgram {
    return new CheckedProgram(this.listing(), NOTHING_INHERITED, this.options.strict);
  }

  /** Acts on the way in which a module has ended, and gives where the run continues. */
  private entryAfter(outcome: Outcome, { listing }: CheckedProgram): RunEntry {
    const { control, machine } = this.runtime;
    const index = control.statementId - 1;
    const statement = listing.statements[index];
    const isStored = index < listing.directStart;
    // If the GOSUB or the error came from a direct line, that line is gone, and the run ends.
    if (outcome === Departure.resumeAfter)
      return control.resumeLine < listing.directStart ? control.resumeLine : undefined;
    if (outcome === Departure.finished) return this.chain(machine.takeRequest() as SuccessorRequest);
    if (outcome !== Departure.stopped || statement.kind === 'stop') {
      const showedScreen = this.pause();
      if (isStored) this.stop = { index: outcome === Departure.stopped ? index + 1 : index, showedScreen };
      if (outcome !== 'failed') this.tell(isStored ? `Break in ${statement.line}` : 'Break');
      return undefined;
    }
    if (statement.kind === 'resume') {
      const failed = this.values.state('failed') - 1;
      if (failed >= listing.directStart) return undefined;
      return statement.skips ? listing.afterError(failed) : listing.retry(failed);
    }
    if (!this.carryOut(statement, isStored ? index : undefined)) return undefined;
    return isStored ? index + 1 : directLine(statement.source.text.slice(statement.end));
  }

  /**
   * Carries out a statement that ends a run, or a command such as LIST, and says whether the run goes on. `index` is
   * the statement's if it is in the stored program.
   */
  private carryOut(statement: Statement, index: number | undefined): boolean {
    const { control, machine } = this.runtime;
    const command = parseCommand(statement.source.text.slice(statement.at, statement.end));
    if (statement.kind === 'end') machine.attempt(() => machine.call('gwCloseAll'));
    if (command?.kind !== 'save' && index !== undefined) {
      this.stop = statement.kind === 'end' && !command ? { index: index + 1, showedScreen: false } : undefined;
      control.trap = Trap.off;
    }
    if (command?.kind !== 'save') this.pause();
    if (command) this.obey(command);
    return command?.kind === 'save';
  }

  /** CHAIN, or RUN of a file, which then takes the place of the stored program. */
  private chain({ file, terms, line }: SuccessorRequest): RunEntry {
    const { entrance, merges, deletes } = JSON.parse(terms) as ChainOptions;
    this.renew(entrance.hasVariables);
    const deleted = merges ? between(...(deletes ?? [1, 0])) : undefined;
    // The variables and files that are passed on must outlast the change.
    this.load(this.files.at(file), deleted, () => undefined);
    this.table = entrance.table;
    const index = line < 0 ? 0 : this.asRun().listing.indexOf({ line });
    if (index === undefined)
      throw refusal(`${errorText('illegalCall')}: the line that CHAIN names is not in the program`);
    return index;
  }

  /** Gives the terminal back to the prompt, and says whether the program's screen was being shown. */
  protected override pause(): boolean {
    const { machine } = this.runtime;
    machine.screen?.show();
    const wasShown = machine.call('gwGiveBackScreen') !== 0;
    super.pause();
    machine.attempt(() => this.runtime.flush());
    return wasShown;
  }
}
