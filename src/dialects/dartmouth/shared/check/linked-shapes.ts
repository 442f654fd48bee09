/**
 * The shapes of arrays across calls. A subprogram that is given arrays of constant bounds may well leave them as they
 * are, even if it assigns to them by `mat`. Its caller's arrays then keep their constant bounds too.
 */
import type { DartmouthDialect } from '../syntax/dialect.js';
import type { Name, Statement } from '../syntax/tree.js';
import type { CallSummaries } from './call-summaries.js';
import { boundCallee, type LinkedFile, type LinkedUnit } from './linked-file.js';
import { markResized } from './shapes.js';
import type { ArrayShape, Unit } from './unit.js';

/** What a caller knows of an array that it passes. */
export type KnownShape = Pick<ArrayShape, 'bounds' | 'isResized'>;

export class LinkedShapes {
  private readonly known = new Map<Unit, Map<string, Unit>>();

  constructor(
    private readonly summaries: CallSummaries,
    private readonly dialect: DartmouthDialect,
  ) {}

  /** A copy of a unit, with the shapes that follow from those of its arguments. `given` has an entry for each. */
  of({ file, unit }: LinkedUnit, given: readonly (KnownShape | undefined)[]): Unit {
    const shapes = given.map((shape) => shape && { bounds: shape.bounds, isResized: shape.isResized });
    const [key, copies] = [JSON.stringify(shapes), this.known.get(unit) ?? new Map<string, Unit>()];
    this.known.set(unit, copies);
    const found = copies.get(key);
    if (found) return found;
    const arrays = new Map([...unit.arrays].map(([name, shape]) => [name, { ...shape, isResized: false }]));
    unit.parameters.forEach(
      ({ kind, name }, at) => kind === 'array' && Object.assign(arrays.get(name) ?? {}, shapes[at]),
    );
    const linked = { ...unit, arrays };
    markResized(linked, this.dialect, (call) => this.resizedBy(file, linked, call));
    copies.set(key, linked);
    return linked;
  }

  private resizedBy(file: LinkedFile, caller: Unit, call: Statement<'call'>): Name[] {
    const [callee, uses] = [boundCallee(file, call), this.summaries.usesAt(file, call)];
    const given = call.args.map((arg) => (arg.kind === 'array' ? caller.arrays.get(arg.name) : undefined));
    return call.args.flatMap((arg, at) => {
      if (arg.kind !== 'array' || !uses[at].isResized) return [];
      if (!callee || this.summaries.isReentrant(callee.unit)) return arg;
      return this.of(callee, given).arrays.get(callee.unit.parameters[at].name)?.isResized ? arg : [];
    });
  }
}
