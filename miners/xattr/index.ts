import { listXattrs } from '../../src/fs/xattr.js';
import { defineMiner, Priority } from '../../src/model/miner.js';
import { readXattrs, xattrTable } from './read.js';

export default defineMiner((_options, { fields }) => {
  const table = xattrTable(fields);
  return {
    name: 'xattr',
    version: 1,
    priority: Priority.xattr,
    accepts: () => true,
    mine(file) {
      const names = listXattrs(file.fd).filter((name) => name.startsWith('user.'));
      return names.length > 0 ? readXattrs(file.fd, names, table, fields) : undefined;
    },
  };
});
