/** A table is read alike by programs of different shapes: with a statement for each row, or for each cell, or for a matrix. */
import test from 'ava';
import { readers } from './testing/table-readers.js';

const OPEN = '10 OPEN "I",1,"d.csv"';
const saved = (rows, separator) => rows.map((row) => `${row.join(separator)}\n`).join('');

/** Each prints a table of three rows and three columns. */
const [inLoop, asMatrix] = readers(
  `${OPEN}\n20 FOR R=1 TO 3: FOR C=1 TO 3: INPUT #1,A(C): NEXT: PRINT A(1);"|";A(2);"|";A(3): NEXT\n`,
  '10 file #1: "d.csv"\n20 mat input #1: m(3,3)\n30 for r=1 to 3 \\ print m(r,1);"|";m(r,2);"|";m(r,3) \\ next r\n',
);
const [inTurn, keepingRest] = readers(
  `${OPEN}\n20 FOR R=1 TO 3: INPUT #1,A: INPUT #1,B: INPUT #1,C: PRINT A;"|";B;"|";C: NEXT\n`,
  `10 file #1: "d.csv"\n20 for r=1 to 3 \\ for c=1 to 3\n30 input #1: a(c),\n40 next c
50 print a(1);"|";a(2);"|";a(3) \\ next r\n`,
);

test('whichever cells are empty, each value stays in its place or the run stops', (t) => {
  for (let empties = 0; empties < 2 ** 9; empties += 3) {
    const table = [0, 3, 6].map((start) =>
      [1, 2, 3].map((at) => ((empties >> (start + at - 1)) & 1 ? '' : start + at)),
    );
    if (table.some((row) => row.join('') === '')) continue;
    const rows = table.map((row) => row.map(Number).join('|'));
    for (const separator of ',;\t')
      for (const read of [inLoop, asMatrix, inTurn, keepingRest]) {
        const run = read(saved(table, separator));
        if (run.status === 0 || empties === 0) t.deepEqual(run.rows, rows, saved(table, separator));
        else t.regex(run.stderr, /^File "d\.csv": |^Input past end/);
      }
  }
});

test('a loop takes empty cells at the end of its first row for zeros', (t) => {
  for (const separator of ',;\t') {
    const read = (text) => inLoop(text.replaceAll(',', separator)).rows;
    t.deepEqual(read('1,2,\n4,5,6\n7,8,9\n'), ['1|2|0', '4|5|6', '7|8|9']);
    t.deepEqual(read('1,,\n4,5,6\n7,8,\n'), ['1|0|0', '4|5|6', '7|8|0']);
    t.deepEqual(read('1,,3\n4,,6\n7,,9\n'), ['1|0|3', '4|0|6', '7|0|9']);
    t.deepEqual(read('1,2,3,\n4,5,6,\n7,8,9,\n'), ['1|2|3', '4|5|6', '7|8|9']);
  }
});

test('a column that is empty at first, and may have been padding, stops the run where it is filled', (t) => {
  for (const read of [inLoop, asMatrix])
    t.regex(read('1,2,\n4,5,\n7,8,9\n').stderr, /line 3 of the file has "7,8,9", which fills a column that was empty/);
  t.regex(inTurn('1,2,\n4,5,6\n7,8,9\n').stderr, /line 1 of the file has "1,2,", whose empty cells may be values or/);
});

test('blocks of different widths on one sheet are read without their padding', (t) => {
  const [read] = readers(
    `${OPEN}\n20 WHILE NOT EOF(1): INPUT #1,M,N: FOR K=1 TO M*N: INPUT #1,X: PRINT X;"|";: NEXT: PRINT: WEND\n`,
    '10 end\n',
  );
  const sheet = '2,2,\n1,2,\n3,4,\n1,3,\n5,6,7\n2,1,\n8,,\n9,,\n1,2,\n1,2,\n';
  for (const separator of ',;\t')
    t.like(read(sheet.replaceAll(',', separator)), { status: 0, rows: ['1|2|3|4|', '5|6|7|', '8|9|', '1|2|'] });
});

test('a name that is read by itself ends at the separator, and not at a comma inside a cell', (t) => {
  const apart = readers(
    `${OPEN}\n20 WHILE NOT EOF(1): INPUT #1,N$: INPUT #1,A: PRINT N$;"|";A: WEND\n`,
    '10 file #1: "d.csv"\n20 if end #1 then 50\n30 input #1: n$,\n35 input #1: a\n40 print n$;"|";a \\ goto 20\n50 end\n',
  );
  for (const read of apart) {
    for (const separator of ';\t') {
      const rows = ['Ann|10.25', 'Lee, Bo|20.75', 'Cy|3'];
      t.like(read('Ann;10,25\nLee, Bo;20,75\nCy;3\n'.replaceAll(';', separator)), { status: 0, rows });
      for (const plain of ['Ann;5\nBo;7\n', '101;5\n102;7\n103;9\n'])
        t.deepEqual(read(plain.replaceAll(';', separator)).rows, plain.trim().replaceAll(';', '|').split('\n'));
      t.regex(read('Run;3\n5;\n'.replaceAll(';', separator)).rows.join(), /^Run[;\s]+3\|5$/);
    }
  }
});

test('a number is not sought in the next row when a name has taken the whole of one like it', (t) => {
  const [read] = readers(`${OPEN}: GOTO 30\n20 INPUT #1,A: PRINT A\n30 INPUT #1,N$: GOTO 20\n`, '10 end\n');
  t.like(read('101;5\n102;7\n103;9\n'), { status: 1, stdout: '' });
  t.regex(read('Ann\t5\nBo\t7\n').stderr, /line 2 .* a row like it that went into one string/);
});

test('cells that are all read as strings are cut at the separator', (t) => {
  const strings = readers(
    `${OPEN}\n20 WHILE NOT EOF(1): INPUT #1,A$,B$: PRINT A$;"|";B$: WEND\n`,
    '10 file #1: "d.csv"\n20 if end #1 then 40\n30 input #1: a$,b$ \\ print a$;"|";b$ \\ goto 20\n40 end\n',
  );
  const tables = {
    'Lee, Ann\t15\nRay, Bob\t25\n': ['Lee, Ann|15', 'Ray, Bob|25'],
    'Ann;1,5\nBob;2,5\n': ['Ann|1,5', 'Bob|2,5'],
    'Name\tPrice, net\nAnn\t1.5\n': ['Name|Price, net', 'Ann|1.5'],
    'Ann,1;2\nBob,3;4\n': ['Ann|1;2', 'Bob|3;4'],
    'Smith; John,Oslo\nLee; Bo,Rome\n': ['Smith; John|Oslo', 'Lee; Bo|Rome'],
  };
  for (const [contents, rows] of Object.entries(tables))
    for (const read of strings) t.like(read(contents), { status: 0, rows }, contents);
});

test('a lone column that shows signs of decimal commas stops GW-BASIC', (t) => {
  const [read] = readers(`${OPEN}\n20 WHILE NOT EOF(1): INPUT #1,X: PRINT X: WEND\n`, '10 end\n');
  for (const contents of ['3,14\n2,5\n7\n', '7\n2,5\n', '3,14\n2,05\n'])
    t.regex(read(contents).stderr, /may have decimal commas .*sep=;/, contents);
  t.deepEqual(read('sep=;\n3,14\n7\n').rows, ['3.14', '7']);
  for (const contents of ['1,2\n3,4\n', '1\n2,3\n4,5,6\n', '1.5,2\n3,4\n5\n'])
    t.deepEqual(read(contents).rows, contents.trim().split(/[,\n]/));
});
