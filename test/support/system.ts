/** Programs that a machine may lack. A test that cannot do without one is skipped there. */
import { spawnSync } from 'node:child_process';
import { hasChromium } from '../../scripts/chromium.js';

const works = (program, ...args) => spawnSync(program, args).status === 0;

const OPTIONAL = {
  perl: {
    // Debian's perl-base has the interpreter, but not the modules that ExifTool loads.
    isPresent: () => works('perl', '-MEncode', '-MDigest::MD5', '-MTime::Local', '-e', '1'),
    reason: 'writing into images, PDFs and audio needs perl with its standard modules',
  },
  ffmpeg: {
    isPresent: () => works('ffmpeg', '-version'),
    reason: 'thumbnails of videos need ffmpeg',
  },
  tesseract: {
    isPresent: () => /^eng$/m.test(spawnSync('tesseract', ['--list-langs']).stdout ?? ''),
    reason: 'OCR needs tesseract with English',
  },
  chromium: {
    isPresent: hasChromium,
    reason: 'except on Linux x64 with glibc, the web page needs Chrome or Chromium on the PATH',
  },
  bash: {
    isPresent: () => works('bash', '-c', ':'),
    reason: 'completion in bash needs bash',
  },
};

const reasons = new Map();

/** Why the tests of this program cannot run, or undefined if they can. */
export function whyMissing(program) {
  const { isPresent, reason } = OPTIONAL[program];
  if (!reasons.has(program)) reasons.set(program, isPresent() ? undefined : reason);
  return reasons.get(program);
}

/** Vitest's global set-up. Its default reporter counts skipped tests, but does not say why. */
export function setup() {
  for (const reason of Object.keys(OPTIONAL).map(whyMissing))
    if (reason) console.warn(`Some tests are skipped on this machine: ${reason}.`);
}
