// Starts a browser without a window, for the tests of the web page and for its screenshot.
import {
  createReadStream,
  createWriteStream,
  existsSync,
  mkdirSync,
  mkdtempSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, delimiter, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { createBrotliDecompress } from 'node:zlib';

const PACKED = fileURLToPath(new URL('../node_modules/@sparticuz/chromium/bin', import.meta.url));
const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome'];
const MAC_CHROME = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';

const FLAGS = [
  '--disable-gpu',
  '--no-zygote',
  '--disable-smooth-scrolling',
  '--font-render-hinting=none',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-domain-reliability',
  '--disable-sync',
  '--no-pings',
  '--no-proxy-server',
  // Whatever else it might want from the network, it can look up no name.
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
];

/** The browser from npm is built for Linux on x64 with glibc. */
const runsPacked = () =>
  process.platform === 'linux' &&
  process.arch === 'x64' &&
  process.report.getReport().header.glibcVersionRuntime !== undefined;

function installedChrome() {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const paths = folders.flatMap((folder) => NAMES.map((name) => join(folder, name)));
  return [...paths, MAC_CHROME].find(existsSync);
}

export const hasChromium = () => runsPacked() || installedChrome() !== undefined;

/**
 * Unpacks the browser with the libraries and the font that a bare machine lacks. The package's own
 * code would unpack them to one place in /tmp, which the first user to run it then owns.
 */
async function unpackInto(folder) {
  const { extract } = await import('tar-stream');
  const unpacked = (name) =>
    createReadStream(join(PACKED, name)).pipe(createBrotliDecompress({ chunkSize: 2 ** 21 }));
  const save = (content, path) => pipeline(content, createWriteStream(path, { mode: 0o700 }));
  const [executablePath, fonts] = [join(folder, 'chromium'), join(folder, 'fonts')];
  mkdirSync(fonts);
  await save(unpacked('chromium.br'), executablePath);
  const archives = { al2023: folder, swiftshader: folder, fonts };
  for (const [archive, target] of Object.entries(archives)) {
    for await (const entry of unpacked(`${archive}.tar.br`).pipe(extract())) {
      if (entry.header.type === 'file')
        await save(entry, join(target, basename(entry.header.name)));
      else entry.resume();
    }
  }
  const settings = `<fontconfig><dir>${fonts}</dir><cachedir>${fonts}</cachedir></fontconfig>`;
  writeFileSync(join(fonts, 'fonts.conf'), settings);
  return { executablePath, env: { HOME: folder, LD_LIBRARY_PATH: folder, FONTCONFIG_PATH: fonts } };
}

/** Gives Playwright's `browser`, and `close`, which also removes what was unpacked. */
export async function launchChromium() {
  const { chromium } = await import('playwright-core');
  const folder = mkdtempSync(join(tmpdir(), 'metamine-chromium-'));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  try {
    const program = runsPacked() ? await unpackInto(folder) : { executablePath: installedChrome() };
    const browser = await chromium.launch({ ...program, args: FLAGS });
    return { browser, close: () => browser.close().finally(remove) };
  } catch (error) {
    remove();
    throw error;
  }
}
