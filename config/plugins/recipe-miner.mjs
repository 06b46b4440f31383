// An example miner. It reads the `Key: value` lines at the top of a .recipe file.
// It imports nothing, so it works wherever it is copied to.
export default ({ extension = 'recipe' }) => ({
  name: 'recipe',
  version: 1,
  priority: 50,
  accepts: (file) => file.extension === extension,
  mine(file) {
    const [header] = file.head
      .toString()
      .trimStart()
      .split(/\r?\n\r?\n/);
    const pairs = [...header.matchAll(/^(\w+):(.*)$/gm)];
    const raw = Object.fromEntries(pairs.map(([, key, text]) => [key.toLowerCase(), text.trim()]));
    // A field that the config declares, such as `serves`, is taken from `raw` without being named.
    return { raw, fields: { title: raw.title, creator: raw.cook, tags: raw.tags } };
  },
});
