/** Finds the variables, arrays and functions among a line's tokens, and whether each is declared, assigned or used. */
import type { NameUse } from '../../../../source/outline.js';
import type { OutlineBuilder } from '../../../../source/outline-builder.js';
import type { Span } from '../../../../source/span.js';
import type { Token } from '../../shared/syntax/token.js';
import { fullName, type TypeTable } from '../../shared/syntax/types.js';
import { parseErrorsIn } from '../syntax/statements.js';
import type { Statement } from '../syntax/tree.js';

/** Words that are not reserved, and that are keywords all the same in some statements. */
const UNRESERVED = new Set(['ALL', 'APPEND', 'AS', 'BASE', 'OUTPUT', 'SEG']);

const NOWHERE: ReadonlySet<number> = new Set();
const startsOf = (spans: readonly Span[] | undefined): ReadonlySet<number> =>
  spans?.length ? new Set(spans.map(({ at }) => at)) : NOWHERE;

/** Adds the names of one line, and puts their tokens among the `claimed`. */
export function addNames(
  builder: OutlineBuilder,
  statements: readonly Statement[],
  tokens: readonly Token[],
  claimed: Set<Token>,
  tableAt: (statement: Statement) => TypeTable,
): void {
  let index = 0;
  for (const statement of statements) {
    const { source } = statement;
    const table = tableAt(statement);
    const named = namesIn(statement);
    const [used, declared, assigned, arrays] = [statement.uses, named.declared, named.assigned, named.arrays].map(
      startsOf,
    );
    const parameters = statement.kind === 'def' ? statement.parameters.map(({ name }) => fullName(name, table)) : [];
    // The parser records no names for these statements, so any name token is taken for a variable.
    const isGuessed = statement.kind === 'clear' || parseErrorsIn(statement).length > 0;
    for (; tokens[index].at < statement.end; index++) {
      const token = tokens[index];
      if (token.kind !== 'name') continue;
      const isAmong = (starts: ReadonlySet<number>): boolean => starts.has(token.at);
      const [before, after] = [tokens[index - 1], tokens[index + 1]];
      const isFunction = before?.kind === 'word' && before.text === 'FN';
      const isKnown = isFunction || [used, declared, assigned, arrays].some(isAmong);
      if (!isKnown && (!isGuessed || UNRESERVED.has(token.text))) continue;

      const name = fullName(token.text, table);
      const role = isAmong(declared) ? 'declaration' : isAmong(assigned) ? 'assignment' : 'use';
      const [at, { end }] = [(isFunction ? before : token).at, token];
      const add = (key: string, kind: NameUse['kind']): number =>
        builder.names.push({ source, at, end, key, kind, role });
      claimed.add(token);
      if (isFunction) {
        claimed.add(before);
        add(`FN ${name}`, 'function');
        if (role === 'declaration')
          builder.routines.push({ source, at, end, title: `FN${token.text}`, kind: 'function', last: source });
      } else if (isAmong(arrays) || (after.kind === 'word' && '(['.includes(after.text))) add(`${name}()`, 'array');
      else if (parameters.includes(name)) add(`${source.row}:${statement.at}:${name}`, 'parameter');
      else add(name, 'variable');
    }
  }
}

/** The names that a statement declares or assigns, and the `arrays` that it may name without brackets. */
export function namesIn(statement: Statement): Partial<Record<'declared' | 'assigned' | 'arrays', readonly Span[]>> {
  switch (statement.kind) {
    case 'let':
    case 'justify':
    case 'overwrite':
      return { assigned: [statement.target] };
    case 'swap':
    case 'read':
    case 'input':
      return { assigned: statement.targets };
    case 'for':
      return { assigned: [statement.variable] };
    case 'field':
      return { assigned: statement.fields.map(({ target }) => target) };
    case 'dim':
      return { declared: statement.arrays };
    case 'def':
      return { declared: [statement.name, ...statement.parameters] };
    case 'common':
      return { declared: [...statement.scalars, ...statement.arrays] };
    case 'erase':
      return { arrays: statement.arrays };
    case 'command': {
      const arrays = statement.array ? [statement.array] : [];
      return { arrays, assigned: statement.name === 'GET (' || statement.name === 'BLOAD' ? arrays : [] };
    }
    default:
      return {};
  }
}
