/** HEIC through libheif as WebAssembly, as sharp has no decoder for HEVC. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { MetamineError } from '../../src/model/errors.js';
import type { Limits } from '../../src/model/limits.js';
import type { Preview } from '../../src/model/miner.js';
import { refuse } from '../lib/binary/bytes.js';

/** The C interface. The package's own wrapper has no thumbnails, and prints its errors to stdout. */
type Libheif = Record<`_heif_${string}`, (...args: number[]) => number> & {
  _malloc(size: number): number;
  HEAPU8: Uint8Array;
};

const [RGB, INTERLEAVED_RGBA, INTERLEAVED_CHANNEL] = [1, 11, 10];
/** A thumbnail that falls this little short is used, as it takes a twentieth of the time. */
const LEAST_SHARE_OF_SIZE = 0.75;
/** The planes as decoded, and RGBA both inside and outside the library. */
const BYTES_PER_PIXEL = 10;

/** Each picture gets an instance of its own, so nothing needs freeing and a crash leaves no trace. */
function start(): Libheif {
  const require = createRequire(import.meta.url);
  const create = require('libheif-js/libheif-wasm/libheif.js') as (options: object) => Libheif;
  const ignore = (): void => undefined;
  const wasmBinary = readFileSync(require.resolve('libheif-js/libheif-wasm/libheif.wasm'));
  return create({ wasmBinary, print: ignore, printErr: ignore });
}

/** The picture comes turned and cropped as the file says. */
export function previewHeic(content: Buffer, size: number, limits: Limits): Preview {
  const heif = start();
  const call = (name: string, ...args: number[]): number =>
    (heif[`_heif_${name}`] ?? refuse(`libheif lacks ${name}`))(...args);
  const numberAt = (pointer: number): number =>
    new DataView(heif.HEAPU8.buffer).getUint32(pointer, true);
  const [error, out] = [heif._malloc(12), heif._malloc(4)];
  /** For a function that returns a `heif_error`. Gives what it has left at `out`. */
  function checked(name: string, ...args: number[]): number {
    call(name, error, ...args);
    return numberAt(error) === 0 ? numberAt(out) : refuse('the image cannot be decoded');
  }
  const sidesOf = (handle: number): number[] =>
    ['width', 'height'].map((side) => call(`image_handle_get_${side}`, handle));

  const input = heif._malloc(content.length);
  heif.HEAPU8.set(content, input);
  const context = call('context_alloc');
  checked('context_read_from_memory_without_copy', context, input, content.length, 0);
  const primary = checked('context_get_primary_image_handle', context, out);
  const [fullWidth = 0, fullHeight = 0] = sidesOf(primary);
  const isTooLarge = fullWidth * fullHeight * BYTES_PER_PIXEL > limits.memory;
  let handle = isTooLarge ? undefined : primary;
  if (call('image_handle_get_list_of_thumbnail_IDs', primary, out, 1) > 0) {
    const thumbnail = checked('image_handle_get_thumbnail', primary, numberAt(out), out);
    if (isTooLarge || Math.max(...sidesOf(thumbnail)) >= size * LEAST_SHARE_OF_SIZE)
      handle = thumbnail;
  }
  if (!handle) throw new MetamineError('LIMIT', 'the image is too large (limits.memory)');

  const decoded = checked('decode_image', handle, out, RGB, INTERLEAVED_RGBA, 0);
  const width = call('image_get_width', decoded, INTERLEAVED_CHANNEL);
  const height = call('image_get_height', decoded, INTERLEAVED_CHANNEL);
  const plane = call('image_get_plane_readonly', decoded, INTERLEAVED_CHANNEL, out);
  const image = Buffer.allocUnsafe(width * height * 4);
  for (let y = 0, stride = numberAt(out); y < height; y++) {
    const row = plane + y * stride;
    image.set(heif.HEAPU8.subarray(row, row + width * 4), y * width * 4);
  }
  return { image, pixels: { width, height } };
}
