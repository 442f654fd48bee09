/** The layers of docs/architecture.md, from the top. Each uses only those below it, and not those beside it. */
const COMPILER = [
  ['index.ts', 'tooling/'],
  ['cli/', 'api/'],
  ['node/'],
  ['web/', 'editor/'],
  ['driver/'],
  ['dialects/'],
  ['live/'],
  ['lowering/', 'optimize/', 'emit/'],
  ['legalize/'],
  ['analysis/'],
  ['ir/', 'source/'],
];
const OPTIMIZER = [
  ['pipeline.ts'],
  ['speculation/', 'strings/', 'vectorize/'],
  ['loops/'],
  ['scalar/'],
  ['pass-context.ts'],
];
const RUNTIME = [['node-index.ts'], ['index.ts'], ['api/', 'page/'], ['host/', 'library/'], ['abi/']];
const LIBRARY = [
  ['(index|bulky|image.d|task-modules.d).ts'],
  ['dartmouth/', 'microsoft/', 'bas/'],
  ['core/'],
  ['builder/'],
];
const MICROSOFT = [['lower/io/'], ['lower/expressions/'], ['syntax/']];
const GW_BASIC = [
  ['front-end.ts'],
  ['session/'],
  ['(analysis|link|linked-files|vocabulary).ts'],
  ['outline/', 'lower/', 'settings.ts'],
  ['check/'],
  ['syntax/'],
];
const DARTMOUTH = [
  ['session/'],
  ['analysis.ts', 'vocabulary.ts'],
  ['typos.ts', 'outline/', 'lower/'],
  ['check/'],
  ['syntax/'],
];

const A_FAMILY = '^src/dialects/([^/]+)/';
const IN_A_FAMILY = '^src/dialects/(dartmouth|microsoft)/([^/]+)/';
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
    ...layers('src/optimize/', OPTIMIZER),
    ...layers('runtime/', RUNTIME),
    ...layers('runtime/library/', LIBRARY),
    ...layers('src/dialects/dartmouth/shared/', DARTMOUTH),
    ...layers('src/dialects/microsoft/shared/', MICROSOFT),
    ...layers('src/dialects/microsoft/gwbasic/', GW_BASIC),
    forbid(
      'no-circle-across-folders',
      'Files may depend on one another only inside one folder.',
      { path: '^(.*/)[^/]+$' },
      { circular: true, pathNot: '^$1[^/]+$' },
    ),
    forbid(
      'one-list-of-dialects',
      'Ask a dialect through its FrontEnd.',
      { pathNot: [A_FAMILY, THE_LIST] },
      { path: A_FAMILY },
    ),
    forbid(
      'families-stand-apart',
      'What two families share belongs in live/, lowering/ or source/.',
      { path: A_FAMILY },
      { path: A_FAMILY, pathNot: '^src/dialects/$1/' },
    ),
    forbid(
      'dialects-stand-apart',
      "What two dialects of a family share belongs in the family's shared/.",
      { path: IN_A_FAMILY },
      { path: IN_A_FAMILY, pathNot: '^src/dialects/$1/($2|shared)/' },
    ),
    forbid(
      'checking-makes-no-code',
      'Parsing and checking may share types with lowering, and nothing else.',
      { path: '^src/dialects/dartmouth/shared/(syntax|check)/' },
      { path: '^src/(ir|lowering|live)/', dependencyTypesNot: ['type-only'] },
    ),
    forbid(
      'checking-makes-no-code',
      "GW-BASIC's parser, checker and outline may share types with its family's lowering, and nothing else.",
      { path: '^src/dialects/microsoft/gwbasic/(syntax|check|outline)/' },
      { path: '^src/dialects/microsoft/shared/lower/', dependencyTypesNot: ['type-only'] },
    ),
    forbid(
      'front-ends-load-alone',
      'Checking a file must not load the back end. The driver hands it to what compiles as it runs.',
      { path: '^src/(dialects|live)/' },
      // The search for cycles in a graph imports nothing.
      { path: '^src/(optimize|legalize|analysis|emit)/', pathNot: '^src/analysis/cycles\\.ts$' },
    ),
    forbid(
      'cached-runs-load-little',
      'A run from the cache must not load the compiler. The platform loads it on request.',
      { path: '^src/(driver/(run|runnable|steps)|node/(run|platform|cache))\\.ts$' },
      {
        path: '^src/(dialects|driver)/|^runtime/library/',
        pathNot: '^src/driver/(run|runnable|steps|build-facts\\.d)\\.ts$',
        dependencyTypesNot: ['type-only', 'dynamic-import'],
      },
    ),
    forbid(
      'pure-compiler',
      'Only the command line, the Node host and the tools may import from Node.',
      { pathNot: ['^src/(cli|node|tooling)/', '^benches/', '/node-[^/]+$'] },
      { dependencyTypes: ['core'] },
    ),
    forbid(
      'binaryen-confined',
      'Only the emitter and the library may touch Binaryen.',
      { pathNot: ['^src/(emit|tooling)/', '^runtime/library/', '^src/node/load-binaryen\\.ts$'] },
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
