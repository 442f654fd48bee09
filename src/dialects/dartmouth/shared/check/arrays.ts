/**
 * Infers the rank and bounds of each array. An array needs no `dim`, and `mat a = b` shows no subscripts, so a rank may
 * have to be passed along a chain of `mat` assignments.
 */
import { MAX_ARRAY_BYTES } from '../../../../../runtime/abi/limits.js';
import { allows } from '../syntax/dialect.js';
import { partOf, type Problems } from '../syntax/problems.js';
import { type Expression, expressionsIn, type Name, operandsOf, type Statement } from '../syntax/tree.js';
import { isInnerProduct, markResized } from './shapes.js';
import { arrayBytes, type ArrayShape, type Unit } from './unit.js';

const IMPLICIT_BOUND = 10;

/**
 * Fills in `unit.arrays`. An array's shape comes from its `dim`, or else from the arrays `existing` in a session, or
 * else from how it is used.
 */
export function resolveArrays(unit: Unit, problems: Problems, existing?: ReadonlyMap<string, ArrayShape>): void {
  const resolver = new Resolver(unit, problems);
  resolver.declare();
  for (const [name, shape] of existing ?? [])
    unit.arrays.set(name, { ...(unit.arrays.get(name) ?? shape), isResized: shape.isResized });
  for (const statement of unit.all) resolver.useExplicitly(statement);
  const assignments = unit.all.filter((statement) => statement.kind === 'mat');
  // A rank that one assignment reveals may settle another, earlier or later, so inference runs to a fixed point before
  // each statement is allowed to give an array its default rank.
  let known = -1;
  for (const statement of unit.all) {
    while (known !== unit.arrays.size) {
      known = unit.arrays.size;
      for (const assignment of assignments) resolver.infer(assignment, undefined);
    }
    resolver.useByDefault(statement);
  }
  for (const statement of unit.all) resolver.finish(statement);
  markResized(unit, problems.language.dialect, ({ args }) => args.filter((arg) => arg.kind === 'array'));
  checkSize(unit, problems);
}

class Resolver {
  private readonly reported = new Set<string>();
  private optionLine = -Infinity;

  constructor(
    private readonly unit: Unit,
    private readonly problems: Problems,
  ) {}

  declare(): void {
    const { unit, problems } = this;
    for (const parameter of unit.parameters) {
      if (parameter.kind === 'array')
        unit.arrays.set(parameter.name, {
          span: unit.all[0],
          rank: parameter.rank,
          isDeclared: true,
          isResized: true,
        });
    }
    const [option, second] = unit.all.filter((statement) => statement.kind === 'option');
    unit.base = option?.base ?? 0;
    if (second)
      problems.error(second, {
        code: 'misplaced-statement',
        message: 'More than one OPTION statement',
        hint: 'remove this one',
        related: { span: option, message: 'the first is here' },
      });
    for (const statement of unit.all.filter((each) => each.kind === 'dim')) {
      if (option && statement.line < option.line) problems.require(statement, 'lateDeclarations');
      for (const array of statement.arrays) {
        const { name, bounds } = array;
        const [span, earlier] = [partOf(statement, array), unit.arrays.get(name)];
        if (bounds.some((bound) => bound < unit.base))
          problems.error(span, {
            code: 'invalid-dim',
            message: 'A bound of 0 leaves no elements under OPTION BASE 1',
            hint: 'make it at least 1',
          });
        if (!earlier) unit.arrays.set(name, { span, rank: bounds.length, bounds, isDeclared: true, isResized: false });
        else
          problems.error(span, {
            code: 'duplicate-array',
            message: `Array "${name}" defined twice`,
            hint: 'keep one declaration',
            related: { span: earlier.span, message: 'it is first defined here' },
          });
      }
    }
    this.optionLine = option?.line ?? -Infinity;
  }

  private use(statement: Statement, array: Name, rank: number): void {
    const [{ name }, span] = [array, partOf(statement, array)];
    const known = this.unit.arrays.get(name);
    if (statement.line < Math.max(this.optionLine, known?.isDeclared ? (known.span.line as number) : -Infinity))
      this.problems.require(span, 'lateDeclarations');
    if (!known) {
      this.unit.arrays.set(name, {
        span,
        rank,
        bounds: new Array<number>(rank).fill(IMPLICIT_BOUND),
        isDeclared: false,
        isResized: false,
      });
    } else if (known.rank !== rank && !this.reported.has(`${statement.line} ${name}`)) {
      this.reported.add(`${statement.line} ${name}`);
      const related = { span: known.span, message: `it is a ${known.rank === 1 ? 'vector' : 'matrix'} here` };
      this.problems.error(span, {
        code: 'wrong-dimensions',
        message: `Wrong number of dimensions for "${name}"`,
        hint: 'an array has one subscript everywhere, or two',
        related,
      });
    }
  }

  /**
   * Notes a whole array in an assignment. If the dialect never resizes arrays, a wrong rank is left to fault at run
   * time.
   */
  private useWhole(statement: Statement<'mat'>, array: Name, rank: number): void {
    if (!this.isFixed || !this.unit.arrays.has(array.name)) this.use(statement, array, rank);
  }

  private get isFixed(): boolean {
    return this.problems.language.dialect.matrices === 'fixed';
  }

  useExplicitly(statement: Statement): void {
    for (const each of expressionsIn(statement))
      if (each.kind === 'element') this.use(statement, each, each.subscripts.length);
    const useBounds = (array: Name, bounds?: Expression[]): void => bounds && this.use(statement, array, bounds.length);
    if (statement.kind === 'matRead' || statement.kind === 'matInput' || statement.kind === 'matLinput') {
      for (const array of statement.arrays) useBounds(array, array.bounds);
    }
    if (statement.kind === 'changeToString' || statement.kind === 'changeToVector')
      this.use(statement, statement.vector, 1);
    if (statement.kind === 'call')
      for (const arg of statement.args) if (arg.kind === 'array') this.use(statement, arg, arg.rank);
    if (statement.kind !== 'mat') return;
    const { target, value } = statement;
    if ('bounds' in value) useBounds(target, value.bounds);
    if (value.kind === 'idn' || value.kind === 'inv') this.useWhole(statement, target, 2);
    if (value.kind === '*' && target.kind === 'element')
      for (const vector of [value.left, value.right]) this.use(statement, vector, 1);
  }

  /** An array that nothing else gives a rank is a vector in input and output, and a matrix in an assignment. */
  useByDefault(statement: Statement): void {
    if (statement.kind === 'mat') this.infer(statement, 2);
    if (!('arrays' in statement) || statement.kind === 'dim') return;
    for (const array of statement.arrays) this.use(statement, array, this.unit.arrays.get(array.name)?.rank ?? 1);
  }

  /** Passes ranks among the arrays of an assignment. `fallback` is the rank to assume if none is known. */
  infer(statement: Statement<'mat'>, fallback: number | undefined): void {
    const { target, value } = statement;
    const rankOf = ({ name }: Name): number | undefined => this.unit.arrays.get(name)?.rank;
    if (value.kind !== '*') {
      const arrays = [target, ...operandsOf(value)];
      const rank = arrays.map(rankOf).find(Boolean) ?? fallback;
      if (rank) for (const array of arrays) this.useWhole(statement, array, rank);
      return;
    }
    const [left, right] = [rankOf(value.left) ?? fallback, rankOf(value.right) ?? fallback];
    if (!left || !right) return;
    this.use(statement, value.left, left);
    this.use(statement, value.right, right);
    if (this.isFixed || left + right > 2) this.useWhole(statement, target, Math.min(left, right));
  }

  /** Makes the checks that need every rank to be known. */
  finish(statement: Statement): void {
    const { unit, problems } = this;
    if (statement.kind === 'mat' && !this.isFixed && !isInnerProduct(statement, unit)) {
      const { target } = statement;
      if (target.kind === 'element')
        problems.error(partOf(statement, target), {
          code: 'invalid-mat',
          message: 'Redimensioning is not allowed here',
          hint: 'bounds go after con, zer or idn',
        });
    }
    if (allows(problems.language, 'sharedNames')) return;
    for (const each of expressionsIn(statement))
      if (each.kind === 'variable' && unit.arrays.has(each.name))
        problems.require(partOf(statement, each), 'sharedNames');
  }
}

function checkSize(unit: Unit, problems: Problems): void {
  let total = 0;
  for (const [name, shape] of unit.arrays) {
    total += arrayBytes(shape);
    if (total <= MAX_ARRAY_BYTES) continue;
    const message = `Too much storage: with "${name}", the arrays pass the limit of ${MAX_ARRAY_BYTES / 2 ** 20} MiB`;
    return problems.error(shape.span, {
      code: 'arrays-too-large',
      message,
      hint: 'each element takes 8 bytes: make the bounds smaller',
    });
  }
}
