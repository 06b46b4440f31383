import lmdb from '#built/stores/lmdb/index.js';
import { storeContract } from './contract.js';

storeContract('the lmdb store', (folder) => lmdb({ folder }, { host: 'laptop', scratch: folder }));
