/** Each one-shot function is one call on a workspace of its own. */
import type { IndexOptions } from '../config/config.js';
import { WorkspaceParts } from './workspace-parts.js';
import type { Closing } from './workspace-parts.js';
import { Workspace } from './workspace.js';

export async function callOnce<Result>(
  location: IndexOptions,
  call: (workspace: Workspace) => Promise<Result>,
  closing?: Closing,
): Promise<Result> {
  const parts = new WorkspaceParts(location);
  return call(new Workspace(parts)).finally(() => parts.close(closing));
}

export async function* iterateOnce<Item>(
  location: IndexOptions,
  iterate: (workspace: Workspace) => AsyncIterable<Item>,
  closing?: Closing,
): AsyncGenerator<Item> {
  const parts = new WorkspaceParts(location);
  try {
    yield* iterate(new Workspace(parts));
  } finally {
    await parts.close(closing);
  }
}
