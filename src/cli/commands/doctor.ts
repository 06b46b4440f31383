import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import type { Finding } from '../doctor/finding.js';
import { counted, printJson, printLines } from '../terminal.js';

function linesOf(finding: Finding): string[] {
  const line = `${finding.level.padEnd(8)} ${finding.check.padEnd(8)} ${finding.message}`;
  return finding.level === 'ok' ? [line] : [line, `${''.padEnd(17)} Remedy: ${finding.remedy}`];
}

const define: Define = (command) => {
  command
    .option('--json', 'print the findings as JSON')
    .action(async ({ json }: { json?: boolean }) => {
      const { examine } = await import('../doctor/examine.js');
      const findings = await examine(locationOf(command));
      const count = (wanted: string): number =>
        findings.filter(({ level }) => level === wanted).length;
      const [faults, warnings] = [count('fault'), count('warning')];
      if (faults > 0) process.exitCode = 1;
      if (json) return printJson({ faults, warnings, findings });
      const summary = `${counted(faults, 'fault')}, ${counted(warnings, 'warning')}.`;
      await printLines([...findings.flatMap(linesOf), '', summary]);
    });
  addExamples(command, 'metamine doctor', 'metamine doctor --json | jq .findings');
};

export default define;
