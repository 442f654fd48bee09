/** Resolves the names in an outline: which tokens mean the same variable, array, function or subprogram. */
import type { SourceLine } from '../../../../source/diagnostic.js';
import type { OutlineBuilder } from '../../../../source/outline-builder.js';
import type { NameUse, SourceSpan, Routine } from '../../../../source/outline.js';
import type { Span } from '../../../../source/span.js';
import { isInnerProduct } from '../check/shapes.js';
import type { Unit } from '../check/unit.js';
import type { Token } from '../syntax/problems.js';
import { type Statement, targetsOf } from '../syntax/tree.js';

/** A word as the parser sees it: in lower case, and without blanks. */
export const spelling = ({ text }: SourceLine, { at, end }: Span): string =>
  text.slice(at, end).replace(/\s/g, '').toLowerCase();

/** The scope of a unit or a function. `prefix` makes the keys of its names unique in the file. */
interface Scope {
  readonly prefix: string;
  /** The scope's parameters, and a function's local variables. */
  readonly own: Map<string, NameUse['kind']>;
  routine?: Routine & { last: SourceLine };
}

type Roles = ReadonlyMap<number, NameUse['role']>;

const positionOf = ({ source, at }: Statement): string => `${source.row} ${at}`;

/** Tracks the current scope. It must be given a file's tokens in the order of the line numbers. */
export class Names {
  private unit: Scope = { prefix: '', own: new Map() };
  private inner: Scope | undefined;
  /** The current `def`, if it is of one line, so that its scope ends with that statement. */
  private formula: Statement | undefined;
  private scopeCount = 0;
  private previous: Token | undefined;
  private latest: { statement?: Statement; roles?: Roles } = {};
  private readonly innerProducts: Set<string>;

  constructor(
    private readonly builder: OutlineBuilder,
    units: readonly Unit[],
  ) {
    const productsOf = (unit: Unit): Statement[] =>
      unit.all.filter((statement) => statement.kind === 'mat' && isInnerProduct(statement, unit));
    this.innerProducts = new Set(units.flatMap(productsOf).map(positionOf));
  }

  /**
   * Records the token if it is a name, and returns whether it is. `statement` is absent if it did not parse, and
   * `keyword` is the latest keyword.
   */
  take(source: SourceLine, token: Token, statement: Statement | undefined, keyword: string): boolean {
    const { kind, at, end } = token;
    const after = this.previous?.kind === 'keyword' ? keyword : '';
    this.previous = token;
    if (this.formula && statement !== this.formula) this.inner = this.formula = undefined;
    if (kind === 'keyword' && keyword === 'sub') [this.unit, this.inner] = [this.newScope(), undefined];
    for (const scope of [this.unit, this.inner]) if (scope?.routine) scope.routine.last = source;
    if (kind === 'keyword' && keyword === 'fnend') this.inner = undefined;
    if (kind === 'keyword' && keyword === 'subend') this.unit.routine = undefined;

    const isCallee = statement?.kind === 'call' && statement.name.kind === 'string' && statement.name.at === at;
    if (kind === 'string' && (after === 'sub' || isCallee)) return this.subprogram({ source, at, end }, !isCallee);
    if (kind !== 'variable' && kind !== 'array' && kind !== 'function') return false;
    const isWhole =
      statement?.kind === 'mat' && statement.target.at === at && !this.innerProducts.has(positionOf(statement));
    this.name({ source, at, end }, isWhole ? 'array' : kind, statement, after === 'def');
    return true;
  }

  private newScope(): Scope {
    return { prefix: `${++this.scopeCount}:`, own: new Map() };
  }

  /** Records a subprogram's name, which is the text between the quotes. */
  private subprogram({ source, at, end }: SourceSpan, isHeading: boolean): boolean {
    if (end - at <= 2) return false;
    const span = { source, at: at + 1, end: end - 1 };
    const title = source.text.slice(span.at, span.end);
    this.builder.names.push({
      ...span,
      key: `"${title}"`,
      kind: 'subprogram',
      role: isHeading ? 'declaration' : 'use',
    });
    if (isHeading)
      this.builder.routines.push((this.unit.routine = { ...span, title, kind: 'subprogram', last: source }));
    return true;
  }

  private name(span: SourceSpan, kind: NameUse['kind'], statement: Statement | undefined, isDefined: boolean): void {
    const { source, at, end } = span;
    const name = spelling(source, span) + (kind === 'array' ? '()' : '');
    if (this.latest.statement !== statement) this.latest = { statement, roles: statement && rolesIn(statement) };
    const role = isDefined ? 'declaration' : (this.latest.roles?.get(at) ?? 'use');
    if (isDefined) this.define(span, statement);
    else if (role === 'declaration' && statement?.kind === 'sub') this.unit.own.set(name, 'parameter');
    else if (role === 'declaration' && statement?.kind === 'def')
      this.inner?.own.set(name, statement.locals.some((local) => local.at === at) ? 'variable' : 'parameter');
    const { prefix, own } = this.inner?.own.has(name) ? this.inner : this.unit;
    this.builder.names.push({ source, at, end, key: prefix + name, kind: own.get(name) ?? kind, role });
  }

  private define(span: SourceSpan, statement: Statement | undefined): void {
    const { source, at, end } = span;
    const routine = { ...span, title: source.text.slice(at, end), kind: 'function', last: source } as const;
    this.builder.routines.push(routine);
    if (statement?.kind !== 'def') return;
    this.inner = { ...this.newScope(), routine };
    this.formula = statement.body && statement;
  }
}

/** The role of each name that a statement declares or assigns to, by the name's index in the line. */
function rolesIn(statement: Statement): Roles {
  const all = (names: readonly Span[], role: NameUse['role']): Roles => new Map(names.map(({ at }) => [at, role]));
  switch (statement.kind) {
    case 'next':
      return new Map();
    case 'def':
      return all([...statement.parameters, ...statement.locals], 'declaration');
    case 'sub':
      return all(statement.parameters, 'declaration');
    case 'dim':
      return all(statement.arrays, 'declaration');
    case 'matRead':
    case 'matInput':
    case 'matLinput':
      return all(statement.arrays, 'assignment');
    case 'changeToVector':
      return all([statement.vector], 'assignment');
    default:
      return all(targetsOf(statement), 'assignment');
  }
}
