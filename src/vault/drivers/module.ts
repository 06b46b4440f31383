import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, MetamineError } from '../../model/errors.js';
import { isObject } from '../meta.js';
import type { GroupDriver } from './contract.js';

const METHODS = ['tags', 'read', 'write', 'remove'];

/** Loads a user's driver: a module whose default export takes its options and returns the driver. */
export async function moduleDriver(file: string, options: unknown = {}): Promise<GroupDriver> {
  try {
    const module = (await import(pathToFileURL(resolve(file)).href)) as { default?: unknown };
    if (typeof module.default !== 'function')
      throw new Error('its default export is not a function');
    const driver = await (module.default as (options: unknown) => unknown)(options);
    const lacking = METHODS.filter(
      (name) => !isObject(driver) || typeof driver[name] !== 'function',
    );
    if (lacking.length > 0) throw new Error(`it lacks ${lacking.join(', ')}`);
    return driver as GroupDriver;
  } catch (error) {
    throw new MetamineError('CONFIG', `cannot load the driver ${file}: ${messageOf(error)}`, {
      cause: error,
    });
  }
}
