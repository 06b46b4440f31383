/** Gives a web server's link to its user, and to nobody else. */
import { spawn } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Link } from '../daemon/protocol.js';
import { SERVE_LINK_NAME } from '../indexer/folder.js';
import { reasonOf } from '../model/errors.js';
import { isJournal } from './log.js';
import { printJson, printLines, warn } from './terminal.js';

/** A browser sends a fragment to no server, so it reaches no log and no Referer. */
const addressOf = (url: string, token: string): string =>
  `${new URL(url).href.replace(/\/?$/, '/')}#token=${encodeURIComponent(token)}`;

/** The token is left out where stdout is the journal. */
export function printLink({ url, token, publicUrl }: Link, json = false): Promise<void> {
  if (isJournal(1))
    return json ? printJson({ url }) : printLines([`${url}/ (for its link, run: metamine serve)`]);
  if (json) return printJson({ url, token });
  return printLines([publicUrl ?? [], url].flat().map((base) => addressOf(base, token)));
}

/** Every user can read a command's arguments, so the browser gets a private file that leads on. */
export function openLink({ url, token }: Link, index: string): void {
  const file = join(index, SERVE_LINK_NAME);
  const address = addressOf(url, token);
  const failed = (cause: string): void => warn(`cannot open a browser: ${cause}; use the link`);
  try {
    rmSync(file, { force: true });
    const html = `<!doctype html><meta http-equiv="refresh" content="0;url=${address}"><a href="${address}">metamine</a>\n`;
    writeFileSync(file, html, { flag: 'wx', mode: 0o600 });
  } catch (error) {
    return failed(`${file}: ${reasonOf(error)}`);
  }
  const opener = process.platform === 'darwin' ? 'open' : 'xdg-open';
  spawn(opener, [file], { stdio: 'ignore', detached: true })
    .on('error', () => failed(`${opener} did not start`))
    .on('exit', (code) => code && failed(`${opener} ended with ${code}`))
    .unref();
}
