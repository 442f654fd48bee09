/** Reads a conformance case: a program, then sections that each open with a line `--- name arguments`. */
export function parseCase(text) {
  const [source, ...parts] = text.split(/^--- (.*)\n/m);
  const parsed = { source, options: { files: {} }, status: 0, leaves: {}, output: undefined };
  for (let at = 0; at < parts.length; at += 2) {
    const [name, ...words] = parts[at].trim().split(/ +/);
    const body = parts[at + 1];
    if (name === 'output') parsed.output = body;
    else if (name === 'input') parsed.options.input = body;
    else if (name === 'options') for (const flag of words) parsed.options[flag.slice('--'.length)] = true;
    else if (name === 'arguments') parsed.options.args = words;
    else if (name === 'status') parsed.status = Number(words[0]);
    else if (name === 'file') parsed.options.files[words[0]] = body;
    else if (name === 'leaves') parsed.leaves[words[0]] = body;
    else throw new Error(`unknown section "${name}"`);
  }
  if (parsed.output === undefined) throw new Error('a case needs an output section');
  return parsed;
}

const linesOf = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => line.trimEnd());

/** Trailing blanks are ignored, and an expected line that ends in … matches as a prefix. */
export function assertText(t, actual, expected, message) {
  const wanted = linesOf(expected);
  const matchesPrefix = (line, at) => wanted[at]?.endsWith('…') && line.startsWith(wanted[at].slice(0, -1));
  const got = linesOf(actual).map((line, at) => (matchesPrefix(line, at) ? wanted[at] : line));
  t.is(got.join('\n'), wanted.join('\n'), message);
}
