/** The layers of docs/architecture.md, from the top. Each uses only those below it, and not those beside it. */
const COMPILER = [
  ['index.ts', 'tooling/'],
  ['cli/', 'api/'],
  ['web/', 'editor/'],
  ['driver/'],
  ['dialects/'],
  ['live/'],
  ['lowering/', 'optimize/', 'emit/'],
  ['ir/', 'source/'],
];
const RUNTIME = [['node-index.ts'], ['index.ts'], ['api/', 'page/'], ['host/', 'library/'], ['abi/']];
const GW_BASIC = [
  ['front-end.ts'],
  ['session/'],
  ['(analysis|link|vocabulary).ts'],
  ['outline/', 'lower/', 'settings.ts'],
  ['check/'],
  ['syntax/'],
];
const DARTMOUTH = [
  ['session/'],
  ['analysis.ts', 'vocabulary.ts'],
  ['slips.ts', 'outline/', 'lower/'],
  ['check/'],
  ['syntax/'],
];

const A_DIALECT = '^src/dialects/([^/]+)/';
const THE_LIST = '^src/driver/dialects\\.ts$';

const forbid = (name, comment, from, to) => ({ name, comment, severity: 'error', from, to });

function layers(root, rows) {
  const among = (parts) => `^${root}(${parts.join('|').replaceAll('.', '\\.')})`;
  const inOrder = rows.flatMap((row, depth) =>
    row.map((part) =>
      forbid(
        'layers',
        `${root}${part} may use only the layers below it.`,
        { path: among([part]) },
        { path: `^${root}`, pathNot: among([part, ...rows.slice(depth + 1).flat()]) },
      ),
    ),
  );
  const stray = { path: `^${root}`, pathNot: among(rows.flat()) };
  return [...inOrder, forbid('no-stray-files', `Each file of ${root} belongs to one of its layers.`, stray, {})];
}

export default {
  forbidden: [
    ...layers('src/', COMPILER),
    ...layers('runtime/', RUNTIME),
    ...layers('src/dialects/dartmouth/', DARTMOUTH),
    ...layers('src/dialects/gwbasic/', GW_BASIC),
    forbid(
      'no-circle-across-folders',
      'Files may depend on one another only inside one folder.',
      { path: '^(.*/)[^/]+$' },
      { circular: true, pathNot: '^$1[^/]+$' },
    ),
    forbid(
      'one-list-of-dialects',
      'Ask a dialect through its FrontEnd.',
      { pathNot: [A_DIALECT, THE_LIST] },
      { path: A_DIALECT },
    ),
    forbid(
      'dialects-stand-apart',
      'What two dialects share belongs in dartmouth/, live/ or lowering/.',
      { path: A_DIALECT },
      { path: A_DIALECT, pathNot: '^src/dialects/($1|dartmouth)/' },
    ),
    forbid(
      'checking-makes-no-code',
      'Parsing and checking may share types with lowering, and nothing else.',
      { path: '^src/dialects/dartmouth/(syntax|check)/' },
      { path: '^src/(ir|lowering|live)/', dependencyTypesNot: ['type-only'] },
    ),
    forbid(
      'front-ends-load-alone',
      'Checking a file must not load the back end. The driver hands it to what compiles as it runs.',
      { path: '^src/(dialects|live)/' },
      { path: '^src/(optimize|emit)/' },
    ),
    forbid(
      'pure-compiler',
      'Only the command line, the Node host and the tools may import from Node.',
      { pathNot: ['^src/(cli|tooling)/', '^benches/', '/node-[^/]+$'] },
      { dependencyTypes: ['core'] },
    ),
    forbid(
      'binaryen-confined',
      'Only the emitter and the library may touch Binaryen.',
      { pathNot: ['^src/(emit|tooling)/', '^runtime/library/', '^src/cli/load-binaryen\\.ts$'] },
      { path: '^(#|dist/|node_modules/)binaryen' },
    ),
    forbid(
      'runtime-stands-alone',
      'The runtime must load without the compiler.',
      { path: '^runtime/' },
      { path: '^src/' },
    ),
  ],
  options: {
    exclude: ['\\.(test|browser|engine|editor|package)\\.ts$', '/testing/'],
    doNotFollow: ['node_modules/', '^dist/'],
    // An import of a type ties two files together as any other does.
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
