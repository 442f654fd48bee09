import { DIRECT_LINE } from '../../../runtime/abi/faults.js';
import { type Diagnostic, inSourceOrder, positionIn, type SourceLine } from '../../source/diagnostic.js';
import { withPlainPunctuation } from '../../source/punctuation.js';
import { nearMatch } from '../../source/spelling.js';
import type { Analysis, FrontEnd } from '../front-end.js';
import { pairBlocks } from './blocks.js';
import { BasFault, KEYWORDS, parseLine, storedNumber } from './parser.js';
import { BasProgram } from './program.js';
import { BAS_SETTINGS } from './settings.js';
import { builtinValue, type Line, nodesIn } from './tree.js';

/** The default name of the picture that a program draws. */
export const pictureNameFor = (file: string): string =>
  `${file.replace(/^.*[/\\]/s, '').replace(/\.[^.]*$/, '') || 'bas'}.svg`;

/** In a file, a listing's indentation is not meant to turn its lines into immediate ones. */
export function tidyListing(lines: readonly SourceLine[], strict: boolean): SourceLine[] {
  const plain = withPlainPunctuation(lines, '"');
  return strict
    ? plain
    : plain.map((line) => ({ ...line, text: line.text.replace(/^[ \t]+(?=\d+[ \t]+[A-Za-z])/, '') }));
}

const mentions = (lines: readonly Line[], test: (node: ReturnType<typeof nodesIn>[number]) => boolean): Line[] =>
  lines.filter(({ statement }) => nodesIn(statement).some(test));

export const basFrontEnd: FrontEnd = {
  title: 'Unix bas',
  analyze(file, sourceLines, options): Analysis {
    const diagnostics: Diagnostic[] = [];
    const attempt = <T>(action: () => T): T | [] => {
      try {
        return action();
      } catch (fault) {
        if (!(fault instanceof BasFault)) throw fault;
        diagnostics.push(diagnose(fault));
        return [];
      }
    };
    const texts = tidyListing(sourceLines, options.strict);
    const lines = texts.flatMap((source) => attempt(() => parseLine(source, options.strict)));
    const immediate = lines.filter(({ number }) => number === DIRECT_LINE);
    const stored = [
      ...new Map(lines.filter(({ number }) => number !== DIRECT_LINE).map((line) => [line.number, line])).values(),
    ].sort((a, b) => a.number - b.number);
    const entersProgram = (line: Line): boolean =>
      mentions([line], ({ kind }) => kind === 'run' || kind === 'goto' || kind === 'call' || kind === 'list').length >
      0;
    const firstUse = lines.findIndex((line) => line.number === DIRECT_LINE && entersProgram(line));
    const lateEdit = firstUse < 0 ? undefined : lines.slice(firstUse).find(({ number }) => number !== DIRECT_LINE);
    if (diagnostics.length === 0 && !lateEdit) attempt(() => pairBlocks(stored));
    for (const line of immediate) attempt(() => pairBlocks([line]));
    if (options.lints && diagnostics.length === 0) diagnostics.push(...lint(lines, stored));

    const saves = mentions(lines, ({ kind }) => kind === 'save');
    const isJustRun = immediate.every(({ statement }, index) => statement.kind === (index === 0 ? 'run' : 'done'));
    const restarts = mentions(stored, ({ kind }) => kind === 'run');
    const asks = mentions(lines, (node) => node.kind === 'cell' && node.name === 'expr');
    const about = ({ source }: Line, severity: Diagnostic['severity'], message: string, hint: string): Diagnostic => ({
      ...positionIn(source, 0),
      severity,
      message,
      hint,
    });
    return {
      dialect: 'bas',
      file,
      lines: sourceLines,
      diagnostics: inSourceOrder(diagnostics),
      isSuspect: false,
      hasMainProgram: true,
      isScript: texts.some(({ text }) => storedNumber(text) === undefined),
      needsCompiler: !isJustRun || !!lateEdit || saves.length + restarts.length + asks.length > 0,
      lower(target) {
        if (lateEdit) {
          return {
            settings: BAS_SETTINGS,
            diagnostics: [
              about(
                lateEdit,
                'error',
                'A file that edits its program after using it cannot be built',
                'put the numbered lines first, or use "basjit run"',
              ),
            ],
          };
        }
        const run: Line = { number: DIRECT_LINE, source: { file, row: 0, text: 'run' }, statement: { kind: 'run' } };
        const keepsJournal = mentions(lines, ({ kind }) => kind === 'dump').length > 0;
        new BasProgram(target, {
          ...options,
          lines: () => stored,
          pictureName: pictureNameFor(file),
          keepsJournal,
        }).lowerImmediate(immediate.length > 0 ? immediate : [run]);
        return {
          settings: BAS_SETTINGS,
          diagnostics: saves.map((line) =>
            about(
              line,
              'warning',
              'A built module has no source to save, so it will stop here',
              'use "basjit run" on the source',
            ),
          ),
        };
      },
    };
  },
};

function diagnose({ source, at, message }: BasFault): Diagnostic {
  const word = /^\d*\s*([a-z]+)\s/.exec(source.text)?.[1] ?? '';
  const near = KEYWORDS.has(word.slice(0, 4)) ? undefined : nearMatch(word, KEYWORDS.values());
  const hint = message?.includes('imbalance')
    ? 'each "for" on a line of its own needs a "next", and each such "if" a "fi"'
    : message === 'reserved name'
      ? "only four characters of a name count, and these are a keyword's"
      : near
        ? `did you mean "${near}"?`
        : 'bas has no let, then, to or ";": write for i=1 10, if x<y goto 20, print "x=" x';
  return { ...positionIn(source, at), severity: 'error', message: message ?? 'Syntax error', hint };
}

/** Warns of names that are read but never assigned, and of lines that nothing can lead to. */
function lint(lines: readonly Line[], stored: readonly Line[]): Diagnostic[] {
  const nodes = lines.flatMap((line) => nodesIn(line.statement).map((node) => ({ node, line })));
  const key = ({ name, subscripts }: { name: string; subscripts: unknown[] }): string =>
    name + (subscripts.length > 0 ? '[]' : '');
  const known = new Set(
    nodes.flatMap(({ node }) =>
      node.kind === 'assign' ? key(node.target) : node.kind === 'for' ? key(node.counter) : [],
    ),
  );
  const warnings: Diagnostic[] = [];
  for (const { node, line } of nodes) {
    if (node.kind !== 'cell' || known.has(key(node)) || builtinValue(key(node)) < 0) continue;
    known.add(key(node));
    warnings.push({
      ...positionIn(line.source, node.at),
      severity: 'warning',
      message: `"${key(node)}" is read but never set`,
      hint: 'give it a value, or correct its name',
    });
  }
  if (
    nodes.some(
      ({ node }) =>
        (node.kind === 'goto' && node.value.kind !== 'number') ||
        (node.kind === 'call' && node.callee.kind === 'binary'),
    )
  )
    return warnings;
  const mentioned = new Set(nodes.flatMap(({ node }) => (node.kind === 'number' ? Math.trunc(node.value) : [])));
  stored.forEach(({ number, source, statement }, index) => {
    const isCutOff =
      ['goto', 'return', 'done'].includes(stored[index - 1]?.statement.kind) &&
      !['empty', 'next', 'else', 'fi'].includes(statement.kind);
    if (!isCutOff || mentioned.has(number)) return;
    warnings.push({
      ...positionIn(source, 0),
      severity: 'warning',
      message: `Line ${number} is unreachable`,
      hint: 'nothing jumps to it, calls it or falls through to it',
    });
  });
  return warnings;
}
