/**
 * The front end of Unix bas. Start here to read this folder.
 *
 * A file is a transcript of a session: a numbered line is stored, and any other is an immediate statement that runs at
 * once. Most files can be compiled whole all the same. One that needs the compiler as it runs, because it edits its
 * program, calls `expr()` or has errors to report in turn, is typed into a session instead (`live`).
 */
import { DIRECT_LINE } from '../../../runtime/abi/faults.js';
import { pictureNameFor } from '../../../runtime/abi/picture.js';
import { asIfTyped } from '../../live/as-if-typed.js';
import type { Code } from '../../source/codes.js';
import { type Diagnostic, inSourceOrder, positionIn, type SourceLine } from '../../source/diagnostic.js';
import { restOf } from '../../source/span.js';
import { nearMatch } from '../../source/spelling.js';
import type { Analysis, DirectMode, FrontEnd } from '../front-end.js';
import { pairBlocks } from './blocks.js';
import { unreachableLines, unsetNames } from './lint.js';
import { outlineOf } from './outline.js';
import { BasCompileError, KEYWORDS, parseLine, storedNumber, tidyListing } from './parser.js';
import { BasProgram } from './program.js';
import { mayCallExpr } from './replies.js';
import { BasSession } from './session.js';
import { basSettings } from './settings.js';
import { assignedIn, builtinValue, type Expression, type Line, nodesIn, nodesOf, type Statement } from './tree.js';

type Node = Statement | Expression;

const mentions = (lines: readonly Line[], test: (node: Node) => boolean): Line[] =>
  lines.filter(({ statement }) => nodesIn(statement).some(test));

const isImmediate = ({ number }: Line): boolean => number === DIRECT_LINE;
const entersProgram = ({ kind }: Node): boolean => kind === 'run' || kind === 'goto';

const unbuildable = (
  { source }: Line,
  severity: Diagnostic['severity'],
  message: string,
  hint: string,
): Diagnostic => ({
  ...positionIn(source, restOf(source.text)),
  severity,
  code: 'needs-compiler',
  message,
  hint,
});

const directMode: DirectMode = {
  greeting: 'Type help for the commands, and done or Ctrl-D to leave.',
  open: (options) => new BasSession(options),
};

export const basFrontEnd: FrontEnd = {
  title: 'Unix bas',
  extension: '.bas',
  vocabulary: async () => (await import('./vocabulary.js')).vocabulary,
  needsLineNumbers: false,
  idioms: new Set(['multipleAssignment']),
  directMode,
  analyze(file, sourceLines, options): Analysis {
    const diagnostics: Diagnostic[] = [];
    const attempt = <T>(action: () => T): T | [] => {
      try {
        return action();
      } catch (error) {
        if (!(error instanceof BasCompileError)) throw error;
        diagnostics.push(diagnose(error));
        return [];
      }
    };
    const texts = tidyListing(sourceLines, options.strict);
    const inFile = inFileColumns(sourceLines);
    const lines = texts.flatMap((source) => attempt(() => parseLine(source, options.strict)));
    const unparsed = diagnostics.map(inFile);
    const immediate = lines.filter((line) => isImmediate(line) && line.statement.kind !== 'empty');
    const byNumber = new Map(lines.filter((line) => !isImmediate(line)).map((line) => [line.number, line]));
    const stored = [...byNumber.values()].sort((a, b) => a.number - b.number);
    const lateEdit = editAfterUse(lines);
    if (diagnostics.length === 0 && !lateEdit) attempt(() => pairBlocks(stored));
    for (const line of immediate) attempt(() => pairBlocks([line]));
    const errors = inSourceOrder(diagnostics).map(inFile);
    // Any word is a valid name, so typos and other dialects' keywords show only as names that nothing sets.
    const unset = errors.length === 0 ? unsetNames(lines).map(inFile) : [];
    const lints =
      options.lints && errors.length === 0 ? [...unset, ...unreachableLines(lines, stored).map(inFile)] : [];

    const saves = mentions(lines, ({ kind }) => kind === 'save');
    const asks = mayCallExpr(lines);
    // Compiled whole, each immediate statement that enters the program would need its own copy of it.
    const needsSession = !!lateEdit || mentions(immediate, entersProgram).length > 1;
    const needsCompiler = needsSession || asks || errors.length + saves.length > 0;
    const run: Line = {
      number: DIRECT_LINE,
      numberSpan: { at: 0, end: 0 },
      source: { file, row: 0, text: 'run' },
      statement: { kind: 'run' },
    };
    const typed = immediate.length > 0 ? sourceLines : [...sourceLines, run.source];
    return {
      file,
      lines: sourceLines,
      diagnostics: inSourceOrder([...errors, ...lints]),
      objections: [...errors, ...unset],
      hasMainProgram: true,
      reportsOwnErrors: immediate.length > 0 && errors.length > 0,
      live: needsCompiler ? { start: (given) => asIfTyped(directMode.open, typed, given) } : undefined,
      outline: () => outlineOf({ sourceLines, texts, lines, unparsed, isEdited: !!lateEdit }, options.strict),
      lower(target) {
        const refusals = lateEdit ? [...errors, inFile(unbuildable(lateEdit, 'error', ...LATE_EDIT))] : errors;
        if (refusals.length > 0) return { settings: basSettings(options), diagnostics: refusals };
        const done = immediate.findIndex(({ statement }) => statement.kind === 'done');
        const script = immediate.length > 0 ? immediate.slice(0, done < 0 ? undefined : done) : [run];
        const keepsJournal = mentions(lines, ({ kind }) => kind === 'dump').length > 0;
        const pictureName = pictureNameFor(file);
        new BasProgram(target, { ...options, lines: () => stored, pictureName, keepsJournal }).lowerImmediate(script);
        const reply = asks ? script.slice(1).filter(({ statement }) => isBareValue(statement)) : [];
        return {
          settings: basSettings(options),
          diagnostics: [
            ...saves.map((line) => unbuildable(line, 'warning', ...NO_SOURCE)),
            ...reply.slice(0, 1).map((line) => unbuildable(line, 'warning', ...NO_REPLY)),
          ].map(inFile),
        };
      },
    };
  },
};

const LATE_EDIT = [
  'A file that edits its program after using it cannot be built',
  'put the numbered lines first, or use "basjit run"',
] as const;
const NO_SOURCE = [
  'A built module has no source to save, so it will stop here',
  'use "basjit run" on the source',
] as const;
const NO_REPLY = [
  'In a built module, expr() reads standard input and never a line of the file',
  'if this line is a reply, remove it',
] as const;

const isBareValue = (statement: Statement): boolean =>
  statement.kind === 'expression' && statement.value.kind !== 'assign' && statement.value.kind !== 'call';

/** The first numbered line that comes after an immediate statement that may depend on the program. */
function editAfterUse(lines: readonly Line[]): Line | undefined {
  const assigned = new Set(assignedIn(nodesOf(lines)).map(({ name }) => name));
  const isBuiltin = (callee: Expression): boolean =>
    callee.kind === 'cell' &&
    callee.subscripts.length === 0 &&
    builtinValue(callee.name) < 0 &&
    !assigned.has(callee.name);
  const usesProgram = (node: Node): boolean =>
    entersProgram(node) ||
    node.kind === 'list' ||
    node.kind === 'save' ||
    (node.kind === 'call' && !isBuiltin(node.callee));
  const firstUse = lines.findIndex((line) => isImmediate(line) && nodesIn(line.statement).some(usesProgram));
  return firstUse < 0 ? undefined : lines.slice(firstUse).find((line) => !isImmediate(line));
}

/** Lines are parsed without their indentation, so a diagnostic's columns must be shifted back to those of the file. */
function inFileColumns(lines: readonly SourceLine[]): (diagnostic: Diagnostic) => Diagnostic {
  const indented = new Map(lines.filter(({ text }) => /^[^!-~]/.test(text)).map(({ row, text }) => [row, text]));
  return (diagnostic) => {
    const source = indented.get(diagnostic.line) ?? diagnostic.source;
    const indent = source.length - diagnostic.source.length;
    return { ...diagnostic, source, column: diagnostic.column + indent, endColumn: diagnostic.endColumn + indent };
  };
}

function diagnose({ source, span, culprit, code, message }: BasCompileError): Diagnostic {
  const hint = message === undefined ? syntaxHint(source.text, span.at) : HINTS[code];
  return { ...positionIn(source, culprit), severity: 'error', code, message: message ?? 'Syntax error', hint };
}

const HINTS: Partial<Record<Code, string>> = {
  'unbalanced-block': 'each "for" on a line of its own needs a "next", and each such "if" a "fi"',
  'reserved-name': "only four characters of a name count, and these are a keyword's",
};

function syntaxHint(text: string, at: number): string {
  if (at === 0 && storedNumber(text) !== undefined) return 'line numbers start at 1, and under --strict end at 32767';
  const word = /^\d*\s*([a-z]+)\s/.exec(text)?.[1] ?? '';
  const near = KEYWORDS.has(word.slice(0, 4)) ? undefined : nearMatch(word, KEYWORDS.values());
  return near
    ? `did you mean "${near}"?`
    : 'bas has no let, then, to or ";": write for i=1 10, if x<y goto 20, print "x=" x';
}
