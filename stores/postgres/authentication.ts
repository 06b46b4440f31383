/** `require_auth` and `channel_binding=require`, which `pg` lacks. */
import pg from 'pg';
import type { Address } from './address.js';

/** The event by which `pg` tells that the server asks for each method. */
const REQUESTS = {
  password: 'authenticationCleartextPassword',
  md5: 'authenticationMD5Password',
  'scram-sha-256': 'authenticationSASL',
};

function objectionTo(address: Address, method: string, isBound: boolean): string | undefined {
  if (address.channel_binding === 'require' && !isBound)
    return 'channel_binding is required, and the server does not offer it';
  const listed = address.require_auth?.replaceAll('!', '').split(',');
  if (!listed || listed.includes(method) !== address.require_auth?.startsWith('!'))
    return undefined;
  return `require_auth does not allow the server's method, ${method}`;
}

const objections = new WeakMap<object, string | undefined>();

/** Why a client that has connected must not be used, if it must not. */
export const objectionToClient = (client: pg.ClientBase): string | undefined =>
  objections.get(client);

/** A client that sends no password by a method which the address rules out. */
export function clientClassFor(address: Address): typeof pg.Client {
  return class extends pg.Client {
    constructor(config?: string | pg.ClientConfig) {
      super(config);
      const { connection } = this;
      objections.set(this, objectionTo(address, 'none', false));
      for (const [method, request] of Object.entries(REQUESTS)) {
        connection.on(request, ({ mechanisms }: { mechanisms?: string[] }) => {
          const isBound = Boolean(this.ssl && mechanisms?.includes('SCRAM-SHA-256-PLUS'));
          const objection = objectionTo(address, method, isBound);
          if (objection) connection.stream.destroy(new Error(objection));
          // SCRAM proves nothing of the server before its last message.
          else if (mechanisms)
            connection.once('authenticationSASLFinal', () => objections.delete(this));
          else objections.delete(this);
        });
      }
    }
  };
}
