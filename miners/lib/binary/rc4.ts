/** OpenSSL 3 no longer offers RC4. */
export function rc4(key: Uint8Array, data: Uint8Array): Buffer {
  const state = Uint8Array.from({ length: 256 }, (_, at) => at);
  let j = 0;
  function mix(i: number, extra: number): number {
    const a = state[i] ?? 0;
    const b = state[(j = (j + a + extra) & 255)] ?? 0;
    state[i] = b;
    state[j] = a;
    return state[(a + b) & 255] ?? 0;
  }
  for (let i = 0; i < 256; i++) mix(i, key[i % key.length] ?? 0);
  j = 0;
  return Buffer.from(data.map((byte, at) => byte ^ mix((at + 1) & 255, 0)));
}
