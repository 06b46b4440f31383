/** The program of a disk's thread. */
import { parentPort } from 'node:worker_threads';
import { collectGarbage } from '../../collect-garbage.js';
import type { Call, Calls, Fault, Message } from '../messages.js';
import { LOOKS, step, steps } from './looks.js';
import { Subscriptions } from './subscriptions.js';

const send = (message: Message): void => parentPort?.postMessage(message);

const { watch, unwatch, drain, acknowledge } = new Subscriptions(send);
const calls: Calls = { ...LOOKS, watch, unwatch, drain, acknowledge, collectGarbage };

async function answer({ id, name, args }: Call): Promise<void> {
  try {
    const result = await (calls[name] as (...args: unknown[]) => unknown)(...args);
    if (id !== undefined) send({ id, result });
  } catch (error) {
    const { message, code, errno, syscall } = error as Fault;
    const fault = syscall ? { message, code, errno, syscall } : { message, code };
    if (id !== undefined) send({ id, fault });
  }
  step();
}

send({ steps });
parentPort?.on('message', (call: Call) => void answer(call));
