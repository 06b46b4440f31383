import type { ScanProgress } from '../indexer/jobs.js';
import { counted } from './terminal.js';

const WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';

/** A one-line bar on stderr. Undefined where that is no terminal. */
export function progressBar():
  { draw: (progress: ScanProgress) => void; clear: () => void } | undefined {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === 'dumb') return undefined;
  return {
    draw({ fraction, seen, mined }) {
      const bar = '#'.repeat(Math.round(fraction * WIDTH)).padEnd(WIDTH, '.');
      const line = `[${bar}] ${Math.floor(fraction * 100)}%  ${counted(seen, 'file')} seen, ${mined} mined`;
      stderr.write(CLEAR_LINE + line.slice(0, (stderr.columns || 80) - 1));
    },
    clear: () => void stderr.write(CLEAR_LINE),
  };
}
