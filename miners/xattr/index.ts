import { listXattrs } from '../../src/fs/xattr.js';
import { defineMiner, Priority } from '../../src/model/miner.js';
import { readXattrs, xattrTable } from './read.js';

export { KEY_TABLES } from './names.js';

export default defineMiner((_options, context) => {
  let table: ReturnType<typeof xattrTable> | undefined;
  return {
    name: 'xattr',
    version: 2,
    priority: Priority.xattr,
    accepts: () => true,
    mine(file) {
      const names = listXattrs(file.fd).filter((name) => name.startsWith('user.'));
      if (names.length === 0) return undefined;
      // Looked at only now, so that a new field opens no file that has no attributes.
      const { fields } = context;
      return readXattrs(file.fd, names, (table ??= xattrTable(fields)), fields, context);
    },
  };
});
