import { MAX_LINE_NUMBER } from '../../../../runtime/abi/limits.js';
import type { HostCalls } from '../../../../runtime/host/machine.js';
import type { SessionOptions } from '../../../live/session.js';
import type { SourceLine } from '../../../source/diagnostic.js';
import { firstSource } from '../../../source/find.js';
import { applyEdits, renumber } from '../../../source/renumber.js';
import type { SourceFinder } from '../../front-end.js';
import { numberingsOf } from '../shared/check/structure.js';
import type { Unit } from '../shared/check/unit.js';
import type { LinkedFile } from '../shared/check/linked-file.js';
import { DartmouthSession } from '../shared/session/session.js';
import { parseLine } from '../shared/syntax/lines.js';
import { Problems } from '../shared/syntax/problems.js';
import { Callees } from './callees.js';
import { multics } from './dialect.js';
import { linkForRun } from './link.js';
import { EXTENSION } from './names.js';

const STEP = 10;

/** A session whose program may have subprograms, and may call those of other files. */
export class MulticsSession extends DartmouthSession {
  /** The other files that the program has called. They are read afresh for each run. */
  private callees: Callees | undefined;

  constructor(options: SessionOptions) {
    super(options, multics, EXTENSION);
  }

  protected override hostCalls(): HostCalls {
    const callExternal = (...args: Parameters<Callees['call']>): number =>
      (this.callees ??= new Callees(this.runtime, this.language, this.options, {
        ...this.needs(),
        trace: undefined,
      })).call(...args);
    return { ...super.hostCalls(), callExternal };
  }

  protected override linked(units: readonly Unit[]): LinkedFile {
    const { language, files, options } = this;
    const findFile: SourceFinder = (paths) => firstSource(options.system.files, paths);
    return linkForRun({ file: files.current, units, language }, { findFile }).files[0];
  }

  protected override clear(): void {
    super.clear();
    this.callees?.dispose();
    this.callees = undefined;
  }

  /** In a session a number means one line, so a subprogram that starts its numbers afresh gets higher ones. */
  protected override arranged(sources: readonly SourceLine[]): readonly SourceLine[] {
    const problems = new Problems(this.language);
    const parsed = sources.flatMap((source) => parseLine(source, problems) ?? []);
    const moved = new Map<SourceLine, SourceLine>();
    let highest = -1;
    for (const group of numberingsOf(parsed, this.language)) {
      const numbers = [...new Set(group.map(({ number }) => number))].sort((a, b) => a - b);
      if (numbers[0] > highest || numbers.length === 0) {
        highest = numbers.at(-1) ?? highest;
        continue;
      }
      const lines = group.map(({ source }) => source);
      const start = (Math.floor(highest / 1000) + 1) * 1000;
      const outline = { ...this.outline(lines), doubts: [], maxLineNumber: MAX_LINE_NUMBER, roomOn: undefined };
      const { edits } = renumber(outline, { start, step: STEP, missingLines: 'warning' });
      applyEdits(lines, edits).forEach((line, index) => moved.set(lines[index], line));
      highest = start + STEP * (numbers.length - 1);
      this.tell(
        `A subprogram starts its line numbers afresh, so its ${numbers[0]} to ${numbers.at(-1)} are now ${start} to ${highest}`,
      );
    }
    return sources.map((source) => moved.get(source) ?? source);
  }
}
