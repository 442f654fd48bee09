import { Command, Option } from 'clipanion';
import { aboutFile, type Diagnostic, isError } from '../../source/diagnostic.js';
import { renderAsJson } from '../../source/render.js';
import { readSource, sourceName } from '../../node/files.js';
import { deliver, showDiagnostics, Status, UsageError } from '../../node/report.js';
import { LanguageCommand } from './options.js';
import { isChoice } from './validators.js';

export class CheckCommand extends LanguageCommand {
  static override paths = [['check']];
  static override usage = Command.Usage({
    description: 'Report the mistakes in programs without running them',
    details:
      'It also warns of unreachable lines, and of variables that are read but never set. The exit status is 2 if there is an error.',
    examples: [
      ['Check every program in a folder', '$0 check *.basic'],
      ['For an editor or CI', '$0 check --format json prog.bas'],
    ],
  });

  format = Option.String('--format', 'text', {
    description: 'text, or json for an array of diagnostics on standard output',
    validator: isChoice(['text', 'json']),
  });
  files = Option.Rest({ name: 'file', required: 1 });

  protected async perform(): Promise<number> {
    const options = { ...this.language(), lints: true };
    const { analyzeSource } = await import('../../driver/analyze.js');
    const files = [...new Set(this.files)];
    const diagnostics = files.flatMap((path): readonly Diagnostic[] => {
      const file = sourceName(path);
      try {
        return analyzeSource({ file, contents: readSource(path) }, options).diagnostics;
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
        return [aboutFile(file, 'error', 'unreadable-file', error.message)];
      }
    });
    if (this.format === 'json') deliver(renderAsJson(this.quiet ? diagnostics.filter(isError) : diagnostics));
    else
      for (const file of new Set(files.map(sourceName)))
        showDiagnostics(
          diagnostics.filter((each) => each.file === file),
          this.quiet,
        );
    return diagnostics.some(isError) ? Status.refused : Status.done;
  }
}
