/** The checks of what metamine needs from the machine. */
import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { findExifTool } from '../../../miners/lib/exiftool/folder.js';
import { SCRIPT } from '../../../miners/lib/exiftool/script.js';
import type { DaemonStatus } from '../../daemon/protocol.js';
import { libcCall } from '../../fs/libc.js';
import { limitOf } from '../../fs/process-limits.js';
import { codeOf } from '../../model/errors.js';
import { counted, grouped, sized } from '../terminal.js';
import { verdictsOf } from './finding.js';
import type { Finding } from './finding.js';

const REINSTALL = 'install metamine again on this machine, without --omit=optional';

/** V8 reserves this much for one WebAssembly memory, unless it is given the flag. */
const WASM_BYTES = 10 * 2 ** 30;
const NO_WASM_GUARD = '--disable-wasm-trap-handler';

const LEAST_ADDRESS_SPACE = 3_000_000 * 1024;

/** The launcher has refused a Node that is not supported. */
export async function checkNode(): Promise<Finding[]> {
  const { ok, warning, failure } = verdictsOf('node');
  const findings = [ok(`Node.js ${process.versions.node} on ${process.platform} ${process.arch}`)];
  try {
    libcCall('int getpid()')();
    await import('lmdb');
  } catch (error) {
    findings.push(failure(error, REINSTALL));
  }
  const limit = limitOf('address space');
  const flags = `${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS}`;
  const message = `address space is limited to ${sized(limit)}`;
  if (limit < LEAST_ADDRESS_SPACE) {
    const remedy = 'raise ulimit -v to 3000000 or more; to limit memory, use a cgroup';
    findings.push(warning(`${message}, which may be too little for the workers`, remedy));
  } else if (limit < LEAST_ADDRESS_SPACE + WASM_BYTES && !flags.includes(NO_WASM_GUARD)) {
    const remedy = `raise ulimit -v, or set NODE_OPTIONS=${NO_WASM_GUARD}`;
    findings.push(warning(`${message}, so MPEG videos cannot be read`, remedy));
  }
  return findings;
}

const PERL_MS = 60_000;

/** What perl printed, or the first line of its complaint. */
function perl(...args: string[]): Promise<{ output: string; error?: string }> {
  return new Promise((resolve) => {
    const child = execFile('perl', args, { timeout: PERL_MS }, (error, output, stderr) => {
      if (!error) return resolve({ output });
      const [complaint = ''] = stderr.replace(/ \(@INC.*/s, '').split('\n');
      const isMissing = codeOf(error) === 'ENOENT';
      resolve({ output, error: isMissing ? 'perl is not installed' : complaint || 'perl fails' });
    });
    child.stdin?.on('error', () => undefined).end();
  });
}

/** The modules that a minimal perl lacks, and for which ExifTool gets no stand-in. */
const MODULES = { 'Compress::Zlib': 'compressed PDF files cannot be edited' };

export async function checkPerl(): Promise<Finding[]> {
  const { ok, warning } = verdictsOf('perl');
  const loss =
    'edits cannot go into images, video, audio or PDF files, and the exiftool miner reads nothing';
  const install = 'install the package perl';
  const version = await perl('-e', 'print $^V');
  if (version.error) return [warning(`${version.error}, so ${loss}`, install)];
  const library = findExifTool();
  if (library === undefined)
    return [warning(`the package exiftool-vendored.pl is not installed, so ${loss}`, REINSTALL)];
  // With no request to read, the program of the edits only loads what it needs.
  const { error } = await perl('-I', library, '-e', SCRIPT);
  if (error) return [warning(`ExifTool does not start (${error}), so ${loss}`, install)];
  const findings = [ok(`perl ${version.output} runs ExifTool`)];
  for (const [name, lack] of Object.entries(MODULES))
    if ((await perl('-e', `require ${name}`)).error)
      findings.push(warning(`perl lacks ${name}, so ${lack}`, install));
  return findings;
}

/** The folder by which sd_booted(3) tells. */
export function checkServiceManager(): Finding[] {
  const message = existsSync('/run/systemd/system')
    ? 'systemd runs, so metamine service can install the daemon'
    : 'there is no systemd, which only metamine service needs';
  return [verdictsOf('service').ok(message)];
}

const INOTIFY = '/proc/sys/fs/inotify';

/** The daemon takes a watch for each folder, and other programs of its user share the limit. */
export function checkWatches(folders: number, daemon: DaemonStatus | undefined): Finding[] {
  if (!existsSync(INOTIFY)) return [];
  const { ok, warning } = verdictsOf('inotify');
  const limit = (name: string): number => Number(readFileSync(`${INOTIFY}/${name}`, 'latin1'));
  const raise = (name: string, value: number): string =>
    `as root, run: sysctl fs.inotify.${name}=${value}, and put that setting into /etc/sysctl.d`;
  const [watches, instances] = [limit('max_user_watches'), limit('max_user_instances')];
  const message = `${grouped(watches)} watches are allowed, for ${counted(folders, 'folder')}`;
  const polled = daemon?.polled ? `; the daemon polls ${grouped(daemon.polled)}` : '';
  const findings = [
    folders > watches * 0.8 || watches === 0
      ? warning(message + polled, raise('max_user_watches', Math.max(2 * folders, 524_288)))
      : ok(message + polled),
  ];
  if (instances < 16)
    findings.push(
      warning(`only ${instances} instances are allowed`, raise('max_user_instances', 128)),
    );
  return findings;
}
