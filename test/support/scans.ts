/** Scans that are one shade of grey, and a stand-in for tesseract that reads the shade. */
import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { library } from '../api/library.js';
import { pdf, pdfStream } from './documents.js';
import { write } from './sandbox.js';
import { cachedTexts } from './text-stage.js';

const FONT = '/Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >>';

/** A page is `{ shade, text }`, with either or both. A shade is a letter, whose code is the grey. */
export function scannedPdf(pages, info = {}) {
  const objects = pages.flatMap(({ shade, text }, at) => {
    const picture = shade ? 'q 72 0 0 72 0 0 cm /I Do Q' : '';
    const print = text ? `BT /F 4 Tf 2 36 Td (${text}) Tj ET` : '';
    const resources = `<< ${FONT} /XObject << /I ${50 + at} 0 R >> >>`;
    const page = `/MediaBox [0 0 72 72] /Contents ${30 + at} 0 R /Resources ${resources}`;
    const image = '/Subtype /Image /Width 1 /Height 1 /ColorSpace /DeviceGray /BitsPerComponent 8';
    return [
      [10 + at, `<< /Type /Page /Parent 2 0 R ${page} >>`],
      [30 + at, pdfStream('', `${picture} ${print}`)],
      [50 + at, pdfStream(image, shade ?? ' ')],
    ];
  });
  return pdf({ info, pages: pages.length, objects: Object.fromEntries(objects) });
}

export const scanOf = (shades, info) =>
  scannedPdf(
    [...shades].map((shade) => ({ shade })),
    info,
  );

/** It fails on the shade `f`, and on `w` it waits for the file `go`. */
const standIn = (home) => `#!/bin/sh
PATH='${process.env.PATH}'
[ "$1" = --list-langs ] && { printf 'List of languages (2):\\ndeu\\neng\\n'; exit; }
shade=$(tail -c 1 | tr -cd a-z)
[ -e '${home}/broken' ] && { echo 'Could not initialize' >&2; exit 1; }
[ -z "$shade" ] && exit
echo "$$ $OMP_THREAD_LIMIT" > '${home}/last'
printf %s "$shade" >> '${home}/ocr.log'
[ "$shade" = f ] && { echo 'bad page' >&2; exit 3; }
while [ "$shade" = w ] && [ ! -e '${home}/go' ]; do sleep 0.2; done
echo "shade$shade $4"
`;

/** A library whose PATH has only the stand-in, for this process too. */
export function scans(files, ocr) {
  const box = library(files, { text: { ocr } });
  const [bin, log] = [join(box.home, 'bin'), join(box.home, 'ocr.log')];
  const program = write(join(box.home, 'stand-in'), standIn(box.home));
  chmodSync(program, 0o755);
  mkdirSync(bin);
  const install = () => symlinkSync(program, join(bin, 'tesseract'));
  install();
  vi.stubEnv('PATH', (box.env.PATH = bin));
  onTestFinished(() => void vi.unstubAllEnvs());
  return {
    ...box,
    install,
    uninstall: () => rmSync(join(bin, 'tesseract')),
    texts: () =>
      Object.fromEntries(
        Object.entries(cachedTexts(box)).map(([name, text]) => [name, text.replace(/\s+/g, ' ')]),
      ),
    /** The shades that were read since the last call. */
    read() {
      const shades = existsSync(log) ? readFileSync(log, 'utf8') : '';
      rmSync(log, { force: true });
      return [...shades].sort().join('');
    },
    /** The process that began a page last. */
    last() {
      const [pid, threads] = readFileSync(join(box.home, 'last'), 'utf8').trim().split(' ');
      return { pid: Number(pid), threads };
    },
  };
}
