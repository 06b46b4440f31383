// Names the system tools that the tests need and cannot find, before a test fails obscurely.
import { spawnSync } from 'node:child_process';

/** Each tool with its Debian package. */
const TOOLS = {
  xmllint: 'libxml2-utils',
  getfattr: 'attr',
  script: 'bsdutils',
  setpriv: 'util-linux',
};

const missing = Object.keys(TOOLS).filter((tool) => spawnSync(tool, ['--version']).error);
if (missing.length > 0) {
  const packages = missing.map((tool) => TOOLS[tool]).join(' ');
  console.error(
    `The tests need ${missing.join(', ')}. On Debian: sudo apt-get install ${packages}`,
  );
  process.exit(1);
}
