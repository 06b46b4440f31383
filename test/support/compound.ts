/** Compound files, put together by the cfb package. */
import CFB from 'cfb';

export function compound(streams) {
  const file = CFB.utils.cfb_new();
  for (const [path, content] of Object.entries(streams)) CFB.utils.cfb_add(file, path, content);
  return Buffer.from(CFB.write(file, { type: 'buffer' }));
}

export const uint32s = (...numbers) => Buffer.from(Uint32Array.from(numbers).buffer);

export const fileTime = (date) =>
  Buffer.from(BigUint64Array.of(BigInt(Date.parse(date) + 11_644_473_600_000) * 10_000n).buffer);

/** A stream with one set of properties. A value is the bytes of a text, or `{ date }`. */
export function propertySet(codePage, properties) {
  const typed = (value) =>
    value.date
      ? Buffer.concat([uint32s(64), fileTime(value.date)])
      : Buffer.concat([uint32s(30, value.length + 1), Buffer.from(value), Buffer.alloc(1)]);
  const values = Object.entries(properties).map(([id, value]) => [Number(id), typed(value)]);
  if (codePage) values.push([1, uint32s(2, codePage)]);
  let at = 8 + values.length * 8;
  const list = values.flatMap(([id, bytes]) => [id, (at += bytes.length) - bytes.length]);
  return Buffer.concat([
    uint32s(0xfffe, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 48, at, values.length, ...list),
    ...values.map(([, bytes]) => bytes),
  ]);
}
