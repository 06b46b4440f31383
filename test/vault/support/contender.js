// One of several processes that add to a vault at once. It starts when its standard input ends.
import { text } from 'node:stream/consumers';
import { openVault } from '#built/src/vault/index.js';

const [folder, name, file, rounds] = process.argv.slice(2);
process.stderr.write('ready');
await text(process.stdin);
const { files, documents, groups, verify } = await openVault(folder);
const got = { uuids: [], ids: [], revisions: [] };
for (let round = 0; round < Number(rounds); round++) {
  got.uuids.push(await files.add(file));
  got.ids.push(await documents.add(file));
  got.revisions.push(await documents.put(1, file));
  await documents.update(1, 'log', `${name}-${round}\n`, { revision: 1, append: true });
  await groups.addStream('shared', `${name}-${round}`, Buffer.from(name));
  await groups.load('shared');
}
got.problems = (await verify()).problems;
console.log(JSON.stringify(got));
