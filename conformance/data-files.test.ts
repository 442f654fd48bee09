import test from 'ava';
import { CODE_PAGE_437 } from '../runtime/abi/microsoft/code-page.js';
import { buildSource, runModule, runSource } from './testing/harness.js';
import { crlf, utf16, windows1252 } from './testing/saving.js';
import { readers } from './testing/table-readers.js';

const codePage437 = (text) =>
  Buffer.from([...text].map((each) => (each < '\x80' ? each.charCodeAt(0) : CODE_PAGE_437.indexOf(each))));

/** Programs that read rows of `items` to the end of the file, and print each. */
function rowReaders(items, { hasHeader = false } = {}) {
  const printed = items.replaceAll(',', ';"|";');
  return readers(
    `10 OPEN "I",1,"d.csv"${hasHeader ? ': LINE INPUT #1,H$' : ''}
20 WHILE NOT EOF(1): INPUT #1,${items}: PRINT ${printed}: WEND\n`,
    `10 file #1: "d.csv"${hasHeader ? ' \\ linput #1: h$' : ''}
20 if end #1 then 40
30 input #1: ${items} \\ print ${printed} \\ goto 20
40 end\n`,
  );
}

const TABLE = [
  ['Müller', '10', '1234.5'],
  ['Ann Lee', '2', '-3.25'],
  ['Lee, Bo; "Jr"', '3000', '0.5'],
];
const EXPECTED = ['Müller|10|1234.5', 'Ann Lee|2|-3.25', 'Lee, Bo; "Jr"|3000|.5'];

const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
const grouped = (group, point) => (number) => number.replace('.', point).replace(/\d(?=\d{3}\b)/, `$&${group}`);

/** The table as a spreadsheet writes it, with quotes only where they are needed. */
function cells(separator, { number = (text) => text, quotesAll = false, end = '' } = {}) {
  const cell = (text, column) => {
    const shown = column === 0 ? text : number(text);
    return quotesAll || shown.includes('"') || shown.includes(separator.trim() || '\t') ? quoted(shown) : shown;
  };
  return TABLE.map((row) => `${row.map(cell).join(separator)}${end}\n`).join('');
}

const LAYOUTS = Object.fromEntries(
  Object.entries({ commas: ',', semicolons: ';', tabs: '\t' }).flatMap(([name, separator]) =>
    Object.entries({
      '': cells(separator),
      ', all quoted': cells(separator, { quotesAll: true }),
      ' and blanks': cells(`${separator} `),
      ' and no-break spaces': cells(separator, { number: (text) => `\u00a0${text}\u00a0` }),
      ', also after each row': cells(separator, { end: separator }),
      ', and rows of nothing else': cells(separator, { end: `\n${separator.repeat(2)}` }),
      ' and empty rows': `\n${cells(separator, { end: '\n ' })}\n`,
      ' and a sep= line': `sep=${separator}\n${cells(separator)}`,
      ' and exponents': cells(separator, { number: (text) => Number(text).toExponential().toUpperCase() }),
      ' and decimal commas': cells(separator, { number: grouped('', ',') }),
      ' and commas in thousands': cells(separator, { number: grouped(',', '.') }),
      ' and no-break spaces in thousands': cells(separator, { number: grouped('\u00a0', ',') }),
      ' and apostrophes in thousands': cells(separator, { number: grouped("'", '.') }),
      ' and points in thousands': cells(separator, { number: grouped('.', ',') }),
    }).map(([variant, text]) => [name + variant, text]),
  ),
);
LAYOUTS['tabs that line up the columns'] = cells('\t\t').replace(/^(?=.)/gm, '\t');
LAYOUTS['commas and tabs'] = cells(',\t').replaceAll('"Lee', '  "Lee');
LAYOUTS['semicolons and blanks in thousands'] = cells(';', { number: grouped(' ', ',') });

const ENCODINGS = {
  'UTF-8': (text) => text,
  'CR LF': crlf,
  'bare CR': (text) => text.replaceAll('\n', '\r'),
  'no last newline': (text) => text.replace(/\n$/, ''),
  'a byte-order mark': (text) => `\ufeff${crlf(text)}`,
  'UTF-16': (text) => utf16(`\ufeff${crlf(text)}`),
  'UTF-16, big-endian': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 without a mark': (text) => utf16(crlf(text)),
  'Windows-1252': (text) => windows1252(crlf(text)),
  'code page 437': (text) => codePage437(crlf(text)),
  'a Unicode minus': (text) => text.replaceAll('-', '−'),
};

const TABLE_READERS = rowReaders('n$,q,p');
const HEADED_READERS = rowReaders('n$,q,p', { hasHeader: true });

for (const [layout, text] of Object.entries(LAYOUTS)) {
  test(`a table with ${layout} gives the same values in every encoding`, (t) => {
    const expected = { status: 0, stderr: '', rows: EXPECTED };
    for (const [encoding, save] of Object.entries(ENCODINGS)) {
      for (const read of TABLE_READERS) t.like(read(save(text)), expected, encoding);
      if (text.startsWith('sep=')) continue;
      for (const read of HEADED_READERS) t.like(read(save(`name qty price\n${text}`)), expected, `${encoding}, header`);
    }
  });
}

/** The items, the file, and the rows that both families read from it. */
const READINGS = {
  'blanks between numbers': ['a,b', '10 500\n 2   -3 \n', ['10|500', '2|-3']],
  'an exponent after a blank': ['a,b', '2.5 E+2 1.5D+1\n', ['250|15']],
  'a row over two lines': ['a,b,c,d', '1,2,\n3,4,\n', ['1|2|3|4']],
  'commas and tabs among numbers': ['a,b,c,d', '1,2\t3,4\n', ['1|2|3|4']],
  'indentation by tabs': ['a,b', '\t1,2\n\t3,4\n', ['1|2', '3|4']],
  'a sentence with a semicolon': ['t$,n', 'Results; final\n5\nSmith; John,6\n', ['Results; final|5', 'Smith; John|6']],
  'semicolons in single strings': ['t$', 'one;two\n3;4\n', ['one;two', '3;4']],
  'columns of text alone': ['a$,b$', 'name;town\nAnn;Oslo, Norway\n', ['name|town', 'Ann|Oslo, Norway']],
  'an empty string': ['a$,n,b$', ',1,x\ny,2,\n', ['|1|x', 'y|2|']],
  'an empty string among tabs': ['a$,n,b$', '\t1\tx\ny\t2\t\n', ['|1|x', 'y|2|']],
  'a line break in a quoted cell': ['a$,n', '"up\r\ndown";1\r\nx;2\r\n', ['up', 'down|1', 'x|2']],
  'an inch mark': ['a$,n', '5" disk,1\n“Big” Joe,2\n', ['5" disk|1', '“Big” Joe|2']],
  'three decimals after a point': ['a,b', '1.234\t2.125\n', ['1.234|2.125']],
  'three decimals among semicolons': ['a,b', '1.234;2\n0.125;3\n', ['1.234|2', '.125|3']],
  'three decimals after a comma': ['a,b', '1,234;2\n0,125;3\n', ['1.234|2', '.125|3']],
  'a lone decimal comma among semicolons': ['a', 'sep=;\n1,5\n2,5\n', ['1.5', '2.5']],
  'characters that code page 437 lacks': ['a$,n', 'Łódź €,1\nИван → 東京 😀,2\n', ['Łódź €|1', 'Иван → 東京 😀|2']],
  'Windows-1252 words': [
    'a$,n',
    windows1252('José,1\nMálaga,2\nGröße,3\nO’Brien,4\n'),
    ['José|1', 'Málaga|2', 'Größe|3', 'O’Brien|4'],
  ],
  'code page 437 words': [
    'a$,n',
    codePage437('José,1\nStraße,2\nKöln,3\n╔══╗ 5 kΩ,4\n'),
    ['José|1', 'Straße|2', 'Köln|3', '╔══╗ 5 kΩ|4'],
  ],
};

for (const [name, [items, contents, rows]] of Object.entries(READINGS)) {
  test(`a data file is read with ${name}`, (t) => {
    for (const read of rowReaders(items)) t.like(read(contents), { status: 0, stderr: '', rows });
  });
}

const NOT_NUMBERS = [
  'n/a',
  '$5',
  '5 €',
  '5%',
  '12 kg',
  '(3.25)',
  '3.25-',
  '1/2/2024',
  '2024-01-02',
  '01.02.2024',
  '12:30',
  '#DIV/0!',
  'NaN',
  '-',
  '1,23,4',
];

test('text where a number is wanted stops the run, and is named with its file and line', (t) => {
  const cases = [
    ...NOT_NUMBERS.flatMap((text) => [[`"${text}"`, text], ...(text.includes(',') ? [] : [[text, text]])]).map(
      (each) => [...each, 'is not a number'],
    ),
    ['1E999', '1E999', 'is too large'],
    ['"1,234"', '1,234', 'may have decimals or thousands'],
  ];
  for (const [cell, text, cause] of cases) {
    for (const read of TABLE_READERS) {
      const { status, rows, stderr } = read(`a,1,2\n\nb,${cell},4\n`);
      t.deepEqual([status, rows], [1, ['a|1|2']], cell);
      t.regex(stderr, /^File "d\.csv": /);
      t.true(stderr.includes(`line 3 of the file has "${text}", which ${cause}`), stderr);
    }
  }
});

test('a header, an open quote and an unclear decimal mark stop the run', (t) => {
  const cases = {
    'name,unit price,qty\na,1,2\n': /line 1 of the file has "unit price", which is not a number \(if that is a header/,
    'a,1,2\n"b,3,4\nc,5,6\n': /line 2 of the file has ""b,3,4", whose quotes/,
    'a;3.000;12\nb;4.500;13\n': /line 1 of the file has "3.000", which may have decimals or thousands/,
    'a;0.5;0,5\nb;1.234;1\n': /line 2 of the file has "1.234", which may have decimals or thousands/,
  };
  for (const [contents, message] of Object.entries(cases)) {
    for (const read of TABLE_READERS) {
      const { status, stderr } = read(contents);
      t.is(status, 1);
      t.regex(stderr, message);
    }
  }
});

test('an empty cell is 0 in GW-BASIC and a stop in Multics, and no value shifts', (t) => {
  const byRow = rowReaders('a,b,c');
  const byCell = readers(
    '10 OPEN "I",1,"d.csv"\n20 WHILE NOT EOF(1): INPUT #1,A: INPUT #1,B: INPUT #1,C: PRINT A;"|";B;"|";C: WEND\n',
    '10 file #1: "d.csv"\n20 dim m(3,3)\n30 mat input #1: m\n',
  );
  for (const separator of ',;\t') {
    for (const row of [',5,6', '4,,6', '4,5,']) {
      const contents = `1,2,3\n${row}\n7,8,9\n`.replaceAll(',', separator);
      const zeroed = row.split(',').map(Number).join('|');
      for (const [gwbasic, multics] of [byRow, byCell]) {
        t.like(gwbasic(contents), { status: 0, rows: ['1|2|3', zeroed, '7|8|9'] }, contents);
        t.regex(multics(contents).stderr, /line 2 of the file has ".*", which has an empty value/, contents);
      }
    }
  }
});

test('a count and a matrix are read from a sheet whose short row is padded', (t) => {
  const programs = readers(
    '10 OPEN "I",1,"d.csv": INPUT #1,N\n20 FOR K=1 TO N*3: INPUT #1,X: S=S*10+X: NEXT: PRINT S\n',
    '10 file #1: "d.csv"\n20 input #1: n\n30 mat input #1: m(n,3)\n40 for i=1 to n \\ for j=1 to 3 \\ s=s*10+m(i,j) \\ next j \\ next i\n50 print s\n',
  );
  for (const contents of [
    '2,,\n1,2,3\n4,5,6\n',
    '2;;;\n1;2;3;\n4;5;6;\n',
    '2\t\t\n1\t2\t3\n4\t5\t6\n',
    '2\n\n1 2 3\n4 5 6',
  ])
    for (const read of programs) t.like(read(contents), { status: 0, rows: ['123456'] }, contents);
});

test('a column too many or too few in a .csv file stops GW-BASIC', (t) => {
  const [read] = rowReaders('a,b,c');
  t.regex(read('1,2,3,4\n5,6,7,8\n9,1,2,3\n').stderr, /line 1 of the file has "1,2,3,4", whose columns do not match/);
  t.regex(read('1,2\n3,4\n5,6\n').stderr, /line 2 of the file has "3,4", whose columns do not match/);
});

test('a column too few in a .csv file stops Multics, but a record may take whole rows', (t) => {
  const [, read] = rowReaders('a,b,c');
  for (const contents of ['1,2\n3,4\n5,6\n7,8\n', '1;2\n3;4\n', '1\t2\n3\t4\n']) {
    t.like(read(contents), { status: 1, stdout: '' });
    t.regex(read(contents).stderr, /line 2 of the file has "3.4", whose columns do not match/);
  }
  t.like(read('1,2\n3\n4\n5,6\n'), { status: 0, rows: ['1|2|3', '4|5|6'] });
  t.like(read('1,2,3,9\n4,5,6,9\n'), { status: 0, rows: ['1|2|3', '4|5|6'] });
});

test('values that Multics would throw away stop it, if they may be part of a number', (t) => {
  const [, read] = rowReaders('a');
  const causes = {
    '3,14': /decimal comma/,
    '7 2001': /a blank ends a number/,
    '1,234.5': /no comma between thousands/,
  };
  for (const [contents, cause] of Object.entries(causes)) {
    t.like(read(contents), { status: 1, stdout: '' });
    t.regex(read(contents).stderr, cause);
  }
});

test('empty rows at the end are passed over by a loop that reads both lines and values', (t) => {
  const valueFirst = readers(
    '10 OPEN "I",1,"d.csv"\n20 WHILE NOT EOF(1): INPUT #1,N: LINE INPUT #1,A$: PRINT A$;"|";N: WEND\n',
    '10 file #1: "d.csv"\n20 if end #1 then 40\n30 input #1: n \\ linput #1: a$ \\ print a$;"|";n \\ goto 20\n40 end\n',
  );
  const lineFirst = readers(
    '10 OPEN "I",1,"d.csv"\n20 WHILE NOT EOF(1): LINE INPUT #1,A$: INPUT #1,N: PRINT A$;"|";N: WEND\n',
    '10 file #1: "d.csv"\n20 if end #1 then 40\n30 linput #1: a$ \\ input #1: n \\ print a$;"|";n \\ goto 20\n40 end\n',
  );
  for (const read of [...valueFirst, ...lineFirst])
    t.like(read('1\n1\n2\n2\n\n,\n'), { status: 0, rows: ['1|1', '2|2'] });
});

test('a file that ends in the middle of a row is named', (t) => {
  for (const read of TABLE_READERS) t.regex(read('a,1,2\nb,3').stderr, /^File "d\.csv": (Input past end|End-of-file)/);
});

const gwbasic = (source, files, options) => runSource(source, { dialect: 'gwbasic', files, ...options });

test('LINE INPUT and INPUT$ go on from where INPUT # stopped, in every encoding', (t) => {
  const source = `10 OPEN "I",1,"d": INPUT #1,A$,N: LINE INPUT #1,B$: INPUT #1,M: C$=INPUT$(2,1): LINE INPUT #1,D$
20 LINE INPUT #1,E$: INPUT #1,X: PRINT A$;N;B$;M;C$;"/";D$;"/";E$;"/";X;EOF(1)\n`;
  for (const [encoding, save] of Object.entries(ENCODINGS)) {
    const { stdout } = gwbasic(source, { d: save('Müller,1,für, "x\n2\nÄra\n\n3\n') }, { optimize: false });
    t.is(stdout, 'Müller 1 für, "x 2 Är/a// 3 -1 \n', encoding);
  }
});

test('INPUT$ gives the bytes of a binary file, and all of an encoded one that LOF measures', (t) => {
  const bytes = [65, 0, 2, 0, 0xc3, 0xa9, 0x61, 0xe9, 0x62, 255];
  const source = '10 OPEN "I",1,"d": A$=INPUT$(LOF(1),1)\n20 FOR K=1 TO LEN(A$): PRINT ASC(MID$(A$,K));: NEXT\n';
  const codes = (d) => gwbasic(source, { d }).stdout.trim().split(/ +/).map(Number);
  t.deepEqual(codes(Buffer.from(bytes)), bytes);
  t.deepEqual(codes('\ufeffaüb'), [97, 129, 98]);
});

test('APPEND keeps the encoding of a file that another program wrote, and starts a line', (t) => {
  const { bytes } = buildSource('10 OPEN "A",1,"d.txt": WRITE #1,"Köln",2: CLOSE\n', { dialect: 'gwbasic' });
  const savers = [
    (text) => text,
    windows1252,
    codePage437,
    ENCODINGS['UTF-16, big-endian'],
    (text) => utf16(`\ufeff${text}`),
  ];
  for (const save of savers) {
    for (const end of ['\r\n', '']) {
      const { files } = runModule(bytes, { files: { 'd.txt': save(`Müller\t1${end}`) } });
      t.deepEqual(Buffer.from(files.get('d.txt')), Buffer.from(save('Müller\t1\r\n"Köln",2\r\n')));
    }
  }
});

test('APPEND writes over the NULs that pad a file with no Ctrl-Z', (t) => {
  const { files } = gwbasic('10 OPEN "A",1,"d": PRINT #1,"Bob": CLOSE\n', { d: 'Ann\r\n\0\0\0\0\0\0\0' });
  t.is(Buffer.from(files.get('d')).toString(), 'Ann\r\nBob\r\n');
});

test('a character that code page 437 lacks reaches a .csv file, and is lost to a DOS file only with a message', (t) => {
  const copy = (name) => gwbasic(`10 OPEN "I",1,"d": INPUT #1,A$: OPEN "O",2,"${name}": PRINT #2,A$\n`, { d: 'Łü\n' });
  const [exported, original] = [copy('o.csv'), copy('o.dat')];
  t.deepEqual([Buffer.from(exported.files.get('o.csv')).toString(), exported.stderr], ['Łü\r\n', '']);
  t.deepEqual([...original.files.get('o.dat')], [0x3f, 0x81, 13, 10, 26]);
  t.regex(original.stderr, /^File "o\.dat": "Ł" is written as "\?" in 10/);
});

test('such a character outlasts a CHAIN, and has no code', (t) => {
  const files = { d: 'Ł€\n', 'NEXT.BAS': '10 COMMON A$: PRINT A$: PRINT ASC(A$)\n' };
  const { stdout, stderr } = gwbasic('10 COMMON A$: OPEN "I",1,"d": INPUT #1,A$: CHAIN "NEXT"\n', files);
  t.deepEqual([stdout, stderr], ['Ł€\n', 'Illegal function call in 10\n']);
});

test('127 such characters are told apart, and one more is an error', (t) => {
  const line = (count) => Array.from({ length: count }, (_, index) => String.fromCodePoint(0x4e00 + index)).join('');
  const source =
    '10 OPEN "I",1,"d": INPUT #1,A$\n20 FOR K=1 TO LEN(A$): C$=MID$(A$,K,1): N=N-(C$>P$): P$=C$: NEXT: PRINT N;P$\n';
  t.is(gwbasic(source, { d: line(127) }).output, ` 127 ${line(127).at(-1)}\n`);
  t.regex(
    gwbasic(source, { d: line(128) }).output,
    /^Out of string space in 10: .* more than 127 different characters/,
  );
});

test('an accent that is stored apart from its letter is joined to it', (t) => {
  const source = '10 OPEN "I",1,"d": INPUT #1,A$: LINE INPUT #1,B$: PRINT A$="Müller";B$="José"\n';
  t.is(gwbasic(source, { d: 'Müller\nJosé\n'.normalize('NFD') }).stdout, '-1 -1 \n');
});

test('a .csv file is written for other programs, and read back', (t) => {
  const source = `10 OPEN "O",1,"o.CSV": WRITE #1,"é"+CHR$(34),1D+20,"": PRINT #1,2.5D-30;-1: PRINT #1,USING "#.#^^^^";1D+20: CLOSE
20 OPEN "I",1,"o.CSV": INPUT #1,A$,A#,B$,B#,C,D#: PRINT A$;A#;B$;B#;C;D#;EOF(1)\n`;
  const { files, stdout } = gwbasic(source, {});
  t.is(Buffer.from(files.get('o.CSV')).toString(), '"é""",1E+20,""\r\n 2.5E-30 -1 \r\n0.1E+21\r\n');
  t.is(stdout, 'é" 1D+20  2.5D-30 -1  1D+20 -1 \n');
  const original = gwbasic('10 OPEN "O",1,"o.csv": WRITE #1,"é",1D+20\n', {}, { strict: true });
  t.deepEqual(Buffer.from(original.files.get('o.csv')), codePage437('"é",1D+20\r\n\x1a'));
});

test('a .tsv file of Multics has no margin until the program sets one, and no blank in a number', (t) => {
  const source = `10 file #1: "o.tsv"\n20 for k = 1 to 10
21 print #1: 1.5e-20;
22 next k
23 print #1
30 margin #1: 12 \\ print #1: 1e20; 2e20\n40 end\n`;
  const written = (options) => Buffer.from(runSource(source, options).files.get('o.tsv')).toString();
  t.is(written({}), `${'  1.5E-20 '.repeat(10)}\n  1.E+20 \n  2.E+20 \n`);
  t.true(written({ strict: true }).startsWith(`${' 1.5 E-20 '.repeat(7)}\n`));
});
