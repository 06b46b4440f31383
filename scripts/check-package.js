// Installs the committed project in each way that users do, outside the checkout, and runs it.
// It needs git and the npm registry, so `npm test` leaves it to CI.
import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath, pathToFileURL } from 'node:url';

const project = fileURLToPath(new URL('..', import.meta.url));
const work = realpathSync(mkdtempSync(join(tmpdir(), 'metamine-package-')));
const [clone, tree, tools] = ['clone', 'tree', 'tools'].map((name) => join(work, name));
const tarball = join(work, 'metamine.tgz');

/** All that is on the PATH: no C compiler, make, Python or TypeScript. */
const TOOLS = 'node npm git git-upload-pack sh env basename sed uname'.split(' ');

const CONSUMER = `
import { exportRecords, MetamineError, scan, show } from 'metamine';
import type { FileRecord, ScanResult } from 'metamine';
import { defineMiner, Priority } from 'metamine/plugin';

export const miner = defineMiner(() => ({
  name: 'length',
  version: 1,
  priority: Priority.embedded,
  accepts: (file) => file.extension === 'txt',
  mine: (file) => ({ raw: { length: file.head.length } }),
}));

const location = { index: 'library-index', config: {} };
const result: ScanResult = await scan(${JSON.stringify(tree)}, location);
const record: FileRecord = await show(${JSON.stringify(join(tree, 'a.html'))}, location);
// @ts-expect-error A title is text, which types that had decayed to any would let pass.
export const wrong: number | undefined = record.fields.title;
let lines = '';
for await (const chunk of exportRecords('ndjson', location)) lines += chunk;
console.log(result.mined, record.fields.title, JSON.parse(lines).id, MetamineError.name);
`;

const PDF = `%PDF-1.4
1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj
2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]/Contents 4 0 R
/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>> endobj
4 0 obj <</Length 31>> stream
BT /F 9 Tf 9 9 Td (Dunes) Tj ET
endstream endobj
trailer <</Root 1 0 R>>
`;

function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

const env = { ...process.env, PATH: tools, XDG_CONFIG_HOME: join(work, 'config') };
Object.assign(env, { npm_config_audit: 'false', npm_config_fund: 'false' });
Object.assign(env, { npm_config_prefer_offline: 'true' });

function run(cwd, command, ...args) {
  const done = spawnSync(command, args, { cwd, env, encoding: 'utf8' });
  const output = done.error?.message ?? (done.stdout + done.stderr).slice(-3000);
  assert.equal(done.status, 0, `${command} ${args.join(' ')}\n${output}`);
  return done.stdout;
}

/** Uses the workers, both native modules, the config parser, a plugin and the shipped files. */
function useCommand(home, ...command) {
  const metamine = (...args) => run(home, ...command, ...args, '--index', join(home, 'index'));
  metamine('init', tree, '--config', join(home, 'metamine.yaml'));
  const counts = JSON.parse(metamine('scan', '--json', '--config', join(home, 'metamine.yaml')));
  assert.deepEqual([counts.mined, counts.failed], [1, 0]);
  const [record] = JSON.parse(metamine('export'));
  assert.deepEqual(record.fields, { title: 'Dunes', tags: ['sand'] });
}

/** Uses SQLite, PDFium, sharp, the query processes and the files of the web page. */
async function useWebPage(home, command) {
  const [documents, index] = [join(home, 'documents'), join(home, 'documents-index')];
  write(join(documents, 'a.pdf'), PDF);
  run(home, command, 'scan', documents, '--index', index);
  const args = ['serve', '--port', '0', '--json', '--index', index];
  const server = spawn(command, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(server, 'close');
  try {
    const { value: line } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
    const { url, token } = JSON.parse(line);
    async function get(path) {
      const headers = { Authorization: `Bearer ${token}` };
      const answer = await globalThis.fetch(`${url}/${path}`, { headers });
      assert.equal(answer.status, 200, path);
      return answer;
    }
    const [, script] = /src="([^"]+\.js)"/.exec(await (await get('')).text());
    await get(script);
    const { hits } = await (await get('api/search?q=content:dunes')).json();
    assert.equal(hits.length, 1);
    const thumbnail = await get(`api/files/${hits[0].record.id}/thumbnail`);
    assert.equal(thumbnail.headers.get('content-type'), 'image/webp');
  } finally {
    server.kill();
    await closed;
  }
}

function installLocally(home, ...args) {
  write(join(home, 'package.json'), '{ "private": true, "type": "module" }');
  run(home, 'npm', 'install', ...args);
  assert(!existsSync(join(home, 'node_modules/typescript')), 'TypeScript was installed');
  useCommand(home, join(home, 'node_modules/.bin/metamine'));
}

function installGlobally(home, ...args) {
  run(home, 'npm', 'install', '--global', '--prefix', home, ...args);
  useCommand(home, join(home, 'bin/metamine'));
}

const CHECKS = {
  'npm start in a fresh clone': (home) =>
    useCommand(home, 'npm', '--prefix', clone, 'start', '--silent', '--'),

  'npm pack leaves out a stale dist'() {
    write(join(clone, 'dist/src/stale.js'), '');
    write(join(clone, 'dist/src/cli/launch.cjs'), 'throw new Error("stale");');
    const [{ filename, files }] = JSON.parse(run(clone, 'npm', 'pack', '--json'));
    symlinkSync(join(clone, filename), tarball);
    const paths = files.map(({ path }) => path);
    const unwanted = paths.filter((path) => /stale|tsbuildinfo|^(dist\/)?(test|bench)/.test(path));
    assert.deepEqual(unwanted, []);
    assert(paths.includes('LICENSE'));
  },

  'the tarball, with types for a strict project'(home) {
    installLocally(home, tarball);
    write(join(home, 'consumer.ts'), CONSUMER);
    const types = ['--types', 'node', '--typeRoots', join(clone, 'node_modules/@types')];
    const strict = ['--strict', '--module', 'nodenext', '--target', 'es2022'];
    const compiler = join(clone, 'node_modules/typescript/bin/tsc');
    run(home, 'node', compiler, ...strict, ...types, 'consumer.ts');
    assert.equal(run(home, 'node', 'consumer.js'), '1 Dunes 1 MetamineError\n');
  },

  async 'the tarball, with --ignore-scripts'(home) {
    installLocally(home, '--ignore-scripts', tarball);
    const example = join(home, 'node_modules/metamine/config/example.yaml');
    write(join(home, 'pancakes.recipe'), 'Title: Pancakes\n');
    const args = ['show', '--json', '--config', example, 'pancakes.recipe'];
    const record = JSON.parse(run(home, join(home, 'node_modules/.bin/metamine'), ...args));
    assert.equal(record.fields.title, 'Pancakes');
    await useWebPage(home, join(home, 'node_modules/.bin/metamine'));
  },

  'the tarball, globally': (home) => installGlobally(home, tarball),
  'a git URL': (home) => installLocally(home, `git+${pathToFileURL(clone)}`),
  'a git URL, globally': (home) =>
    installGlobally(home, '--install-links', `git+${pathToFileURL(clone)}`),
};

try {
  mkdirSync(tools);
  for (const tool of TOOLS) {
    const path = execFileSync('sh', ['-c', `command -v ${tool}`], { encoding: 'utf8' }).trim();
    symlinkSync(tool === 'node' ? process.execPath : path, join(tools, tool));
  }
  write(join(tree, 'a.html'), '<title>Dunes</title>');
  write(join(tree, 'a.html.meta'), 'tags: sand\n');
  run(work, 'git', 'clone', '--quiet', project, clone);
  for (const [name, check] of Object.entries(CHECKS)) {
    try {
      await check(mkdtempSync(join(work, 'home-')));
      console.log(`ok    ${name}`);
    } catch (error) {
      console.log(`FAIL  ${name}: ${error.message}`);
      process.exitCode = 1;
    }
  }
} finally {
  rmSync(work, { recursive: true, force: true });
}
