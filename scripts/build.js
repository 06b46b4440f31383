// Installs the dependencies and compiles the source, each only when it is out of date.
// All output goes to stderr, so that `npm start` keeps stdout for data.
import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const changed = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command, ...args) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2] });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

function newestSource() {
  const files = ['src', 'miners', 'stores', 'bench']
    .filter(changed)
    .flatMap((top) => readdirSync(join(root, top), { recursive: true }).map((f) => join(top, f)));
  return Math.max(
    ...[...files, 'tsconfig.json', 'scripts/bundle.js', 'scripts/bundle-web.js'].map(changed),
  );
}

/** To prepare a git dependency for `--global`, npm links its temporary clone over the real target. */
function isLinkedOverTarget() {
  const { _PACOTE_NO_PREPARE_: isGitInstall, npm_config_global_prefix: prefix = '' } = process.env;
  const target = join(prefix, 'lib/node_modules/metamine');
  return isGitInstall && existsSync(target) && realpathSync(target) === realpathSync(root);
}

if (isLinkedOverTarget()) {
  console.error('metamine: to install globally from git, add --install-links to the npm command');
  process.exit(1);
}

const compiler = 'node_modules/typescript/bin/tsc';
const insideInstall = process.env.npm_lifecycle_event === 'prepare';
const lockIsNewer =
  changed('package-lock.json') > changed('node_modules/.package-lock.json') + 5000;
if (!changed(compiler) || (lockIsNewer && !insideInstall)) {
  run('npm', 'ci', '--include=dev', '--global=false', '--dry-run=false', '--no-audit', '--no-fund');
}
// The compiler leaves the output of deleted sources behind, which must not be packed.
if (process.argv.includes('--clean')) rmSync(join(root, 'dist'), { recursive: true, force: true });
if (newestSource() >= changed('dist/.built')) {
  // Types are checked by `npm run typecheck`; skipping that here makes a build several times quicker.
  run(process.execPath, compiler, '--noCheck');
  run(process.execPath, 'scripts/bundle.js');
  chmodSync(join(root, 'dist/src/cli/launch.cjs'), 0o755);
  writeFileSync(join(root, 'dist/.built'), '');
}
