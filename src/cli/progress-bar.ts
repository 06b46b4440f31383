import type { ScanProgress } from '../indexer/jobs.js';
import { counted, grouped } from './terminal.js';

const WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';

/** A one-line bar on stderr. Undefined where that is no terminal. */
export function progressLine():
  { draw: (fraction: number, text: string) => void; clear: () => void } | undefined {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === 'dumb') return undefined;
  return {
    draw(fraction, text) {
      const bar = '#'.repeat(Math.round(fraction * WIDTH)).padEnd(WIDTH, '.');
      const line = `[${bar}] ${Math.floor(fraction * 100)}%  ${text}`;
      stderr.write(CLEAR_LINE + line.slice(0, (stderr.columns || 80) - 1));
    },
    clear: () => void stderr.write(CLEAR_LINE),
  };
}

/** The bar of a scan. */
export function progressBar():
  { draw: (progress: ScanProgress) => void; clear: () => void } | undefined {
  const line = progressLine();
  return (
    line && {
      draw: ({ fraction, seen, mined, text, ocr }) => {
        if (!text) return line.draw(fraction, `${counted(seen, 'file')} seen, ${mined} mined`);
        const { done, left } = ocr ?? text;
        const all = done + left;
        line.draw(
          done / all,
          `${ocr ? 'OCR' : 'text'} of ${grouped(done)} of ${counted(all, 'file')}`,
        );
      },
      clear: line.clear,
    }
  );
}
