import { isInCodePage } from '../../../../../runtime/abi/microsoft/code-page.js';
import { MAX_TYPE_TABLES } from '../../../../../runtime/abi/limits.js';
import { type Diagnostic, inSourceOrder, positionIn } from '../../../../source/diagnostic.js';
import { isNumbered } from '../../../../source/numbering.js';
import { restOf, tokenAt } from '../../../../source/span.js';
import type { DeferredError } from '../../shared/syntax/tree.js';
import { MAX_LINE_NUMBER } from '../syntax/tokenized.js';
import type { ListingLine } from '../syntax/tokens.js';
import type { Statement } from '../syntax/tree.js';
import { findDeferredErrors, unpairedLoop } from './deferred-errors.js';
import { isLoadable } from './listing.js';
import type { CheckedProgram } from './program.js';

/**
 * A program's diagnostics, and the objections among them that count against its being GW-BASIC when the dialect is
 * guessed. A deferred error is a warning, since it is raised only if it is reached, but to `basjit check` it is an
 * error.
 */
export function diagnose(
  program: CheckedProgram,
  isChecking: boolean,
): { diagnostics: Diagnostic[]; objections: Diagnostic[] } {
  const { listing, facts, flow, lines } = program;
  const report = (
    { source }: Statement,
    deferredError: DeferredError,
    severity: Diagnostic['severity'],
  ): Diagnostic => {
    const { code, message, hint } = deferredError;
    return { ...positionIn(source, deferredError), severity, code, message, hint };
  };
  const deferredErrors = findDeferredErrors(program);
  const named = new Set<string>();
  // A run reports each missing feature only once.
  const shown = deferredErrors.filter(
    ({ deferredError: { feature } }) => isChecking || !feature || named.size < named.add(feature).size,
  );
  const faults = shown.map(({ statement, deferredError }) =>
    report(statement, deferredError, isChecking ? 'error' : 'warning'),
  );
  const unpaired = listing.statements.flatMap((statement, index) =>
    !isChecking || flow.isStrict || !['for', 'next'].includes(statement.kind)
      ? []
      : unpairedLoop(program, index).map((deferredError) =>
          report(statement, { ...deferredError, hint: UNPAIRED }, 'warning'),
        ),
  );
  const errors = [
    ...lines.filter((line) => !isLoadable(line)).map(unloadable),
    ...(facts.excess ? [tooManyTables(facts.excess)] : []),
  ];
  return {
    diagnostics:
      errors.length > 0 ? firstOf(errors) : inSourceOrder([...faults, ...unpaired, ...foreignCharacters(program)]),
    objections: [...errors, ...faults.filter(({ code }) => code !== 'not-implemented')],
  };
}

/** The original stops loading at the first bad line, so the others are only counted. */
function firstOf([first, ...others]: Diagnostic[]): Diagnostic[] {
  const more =
    others.length > 0 ? ` (${others.length} more ${others.length > 1 ? 'lines' : 'line'} cannot be loaded)` : '';
  return [{ ...first, message: first.message + more }];
}

const UNPAIRED = 'without --strict, a NEXT that pairs with no FOR takes the newest loop of its variable';

export function unloadable(line: ListingLine): Diagnostic {
  const at = line.text.search(/\S/);
  if (isNumbered(line)) {
    const message = `Syntax error: line numbers end at ${MAX_LINE_NUMBER}`;
    return { ...positionIn(line, tokenAt(line.text, at)), severity: 'error', code: 'invalid-line-number', message };
  }
  return {
    ...positionIn(line, restOf(line.text, at)),
    severity: 'error',
    code: 'missing-line-number',
    message: 'Direct statement in file',
    hint: 'give the line a number, or join it to the one before',
  };
}

export const tooManyTables = (statement: Statement): Diagnostic => ({
  ...positionIn(statement.source, statement),
  severity: 'error',
  code: 'too-complex',
  message: `DEFINT and its kin can combine in more than ${MAX_TYPE_TABLES} ways`,
  hint: 'give the names suffixes instead',
});

/** A warning for the first character, in a string or a DATA item, that code page 437 lacks. */
function foreignCharacters({ listing }: CheckedProgram): Diagnostic[] {
  for (const { kind, source, at, end } of listing.statements) {
    const text = kind === 'invalid' || kind === 'remark' ? '' : source.text.slice(at, end);
    if (!/[^ -~]/.test(text)) continue;
    const found = [...text.matchAll(/[^ -~]/gu)].find(([character]) => !isInCodePage(character));
    if (!found) continue;
    const span = { at: at + found.index, end: at + found.index + found[0].length };
    const message = `"${found[0]}" is not in code page 437, so it and any others like it become "?"`;
    return [{ ...positionIn(source, span), severity: 'warning', code: 'invalid-character', message }];
  }
  return [];
}
