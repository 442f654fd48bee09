import { Command, Option } from 'clipanion';
import { tuneEngine } from '../../../runtime/host/node-engine.js';
import { FORMATS } from '../formats.js';
import { loadBinaryen } from '../../node/load-binaryen.js';
import { CompilingCommand } from './options.js';
import { isChoice } from './validators.js';

export class BuildCommand extends CompilingCommand {
  static override paths = [['build']];
  static override usage = Command.Usage({
    description: 'Compile a program to a standalone module, or to a web page',
    details: `
      The module imports only WASI preview 1, and runs on any runtime that has it.

      The first file has the main program. The others, and the files that its \`call\`, CHAIN and RUN statements name, are linked in.
    `,
    examples: [
      ['Write primes.wasm', '$0 build primes.basic'],
      ['Link two files', '$0 build main.basic solver.basic -o solve.wasm'],
      ['Write primes.html, which runs in a browser', '$0 build primes.basic --emit html'],
      ['Read the optimized IR', '$0 build primes.basic --emit ir -o -'],
      ['Read the IR after each pass', '$0 build primes.basic --emit passes -o -'],
    ],
  });

  output = Option.String('-o,--output', {
    description: 'The file to write, or - for standard output; by default, named after <file>',
  });
  format = Option.String('--emit', 'wasm', { description: FORMATS.join(', '), validator: isChoice(FORMATS) });
  files = Option.Rest({ name: 'file', required: 1 });

  protected async perform(): Promise<number> {
    const choices = {
      ...this.language(),
      optimize: !this.noOptimize,
      format: this.format,
      output: this.output,
    };
    tuneEngine();
    await loadBinaryen();
    const { build } = await import('../build.js');
    return build(this.files, choices);
  }
}
