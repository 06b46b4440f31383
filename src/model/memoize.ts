/** Remembers up to `most` results of a pure function, as the same few names come with every file. */
export function memoize<Result>(
  make: (name: string) => Result,
  most = 2000,
): (name: string) => Result {
  const results = new Map<string, Result>();
  return (name) => {
    let result = results.get(name);
    if (result === undefined) {
      if (results.size >= most) results.clear();
      results.set(name, (result = make(name)));
    }
    return result;
  };
}
