/** PDFium as WebAssembly, loaded once for each thread. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Library from '@embedpdf/pdfium';

/** The parts of Emscripten's runtime that are used here; the package's types for them are incomplete. */
interface Runtime {
  HEAPU8: Uint8Array;
  HEAPU32: Uint32Array;
  wasmExports: { malloc(size: number): number; free(pointer: number): void };
  addFunction(callback: (...args: number[]) => number, signature: string): number;
  removeFunction(pointer: number): void;
}

/** WebAssembly's memory never shrinks, so an instance that has grown past this is not used again. */
const LARGEST_KEPT_HEAP = 128 * 2 ** 20;

/** One instance of the library. Handles and pointers are numbers, and 0 stands for none. */
export class Pdfium {
  readonly api: Library.Methods;
  readonly runtime: Runtime;
  /** After a trap or an abort, its memory is in no known state. */
  isBroken = false;

  constructor(module: Library.WrappedPdfiumModule) {
    this.api = module;
    this.runtime = module.pdfium as unknown as Runtime;
    module.PDFiumExt_Init();
  }

  get isReusable(): boolean {
    return !this.isBroken && this.runtime.HEAPU8.length <= LARGEST_KEPT_HEAP;
  }

  allocate(size: number): number {
    const pointer = this.runtime.wasmExports.malloc(size) >>> 0;
    if (!pointer) throw new RangeError('out of memory');
    return pointer;
  }

  /** Lends `fill` room for `size` bytes, and gives a copy of what it put there. */
  bytes(size: number, fill: (pointer: number) => unknown): Buffer {
    const pointer = this.allocate(size);
    this.runtime.HEAPU8.fill(0, pointer, pointer + size);
    fill(pointer);
    const copy = Buffer.from(this.runtime.HEAPU8.subarray(pointer, pointer + size));
    this.runtime.wasmExports.free(pointer);
    return copy;
  }

  /** Calls a function that fills a buffer with UTF-16 and a final zero, and returns the bytes it needs. */
  string(get: (pointer: number, size: number) => number): string {
    const size = get(0, 0);
    if (size <= 2) return '';
    return this.bytes(size, (pointer) => get(pointer, size)).toString('utf16le', 0, size - 2);
  }

  /** The same for a function that gives any bytes, and stores their number at its last argument. */
  content(get: (pointer: number, size: number, sizeAt: number) => boolean): Buffer {
    const size = this.bytes(4, (sizeAt) => get(0, 0, sizeAt)).readUInt32LE(0);
    if (size === 0) return Buffer.alloc(0);
    return this.bytes(size, (pointer) => this.bytes(4, (sizeAt) => get(pointer, size, sizeAt)));
  }
}

async function start(): Promise<Pdfium> {
  const require = createRequire(import.meta.url);
  const { init } = require('@embedpdf/pdfium') as typeof Library;
  const wasmBinary = readFileSync(require.resolve('@embedpdf/pdfium/pdfium.wasm'));
  // What it would print also comes as an exception, or does not concern the user.
  const ignore = (): void => undefined;
  return new Pdfium(await init({ wasmBinary, print: ignore, printErr: ignore }));
}

let current: Promise<Pdfium> | undefined;

export async function loadPdfium(): Promise<Pdfium> {
  const pdfium = await current?.catch(() => undefined);
  return pdfium?.isReusable ? pdfium : (current = start());
}

/** Lets go of the thread's instance if it is broken or large, so that its memory can be given back. */
export function releasePdfium(pdfium: Pdfium): void {
  if (!pdfium.isReusable) current = undefined;
}
