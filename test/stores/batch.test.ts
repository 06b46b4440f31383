import { join } from 'node:path';
import json from '../../stores/json/index.js';
import xml from '../../stores/xml/index.js';
import { storeContract } from './contract.js';
import { openStore } from './open.js';
for (const [n, f] of [
  ['a.json', json],
  ['a.ndjson', json],
  ['a.xml', xml],
])
  storeContract(n, (folder) => openStore(f, { file: join(folder, n) }));
