/** The few system calls that Node lacks, through koffi, which ships prebuilt. */
import { createRequire } from 'node:module';
import { getSystemErrorMap } from 'node:util';
import type Koffi from 'koffi';

type Argument = number | string | Buffer | null;

let koffi: typeof Koffi | undefined;

/**
 * Binds a C function that reports failure as -1 and errno; koffi loads on the first call.
 * The result throws errors shaped like those of `node:fs`.
 */
export function libcCall(prototype: string): (...args: Argument[]) => number {
  let call: ((...args: Argument[]) => number | bigint) | undefined;
  return (...args) => {
    koffi ??= createRequire(import.meta.url)('koffi') as typeof Koffi;
    call ??= koffi.load(null).func(prototype) as NonNullable<typeof call>;
    const result = Number(call(...args));
    if (result !== -1) return result;
    const errno = -koffi.errno();
    const [code, text] = getSystemErrorMap().get(errno) ?? [`E${-errno}`, 'system error'];
    const syscall = /(\w+)\(/.exec(prototype)?.[1];
    throw Object.assign(new Error(`${code}: ${text}, ${syscall}`), { code, errno, syscall });
  };
}
