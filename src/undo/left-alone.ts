import { MetamineError } from '../model/errors.js';

/** What an undo leaves on purpose. Trying again would not help, as it may with other errors. */
export class LeftAlone extends MetamineError {
  constructor(path: string, cause: string) {
    super('CONFLICT', `${path}: ${cause}`);
  }
}
