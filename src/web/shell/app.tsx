import type { VNode } from 'preact';
import { connection, refusal, status } from '../api/connection.js';
import { useStore } from '../state/store.js';
import { Loading, Message } from '../widgets/message.js';
import { Page } from './page.js';
import { SignIn } from './sign-in.js';

export function App(): VNode {
  const state = useStore(connection);
  const server = useStore(status);
  const reason = useStore(refusal);
  if (state === 'signed-out' || state === 'refused')
    return <SignIn isRefused={state === 'refused'} />;
  if (server) return <Page server={server} />;
  return (
    <main class="alone">
      {state === 'lost' ? (
        <Message icon="errors" title="No connection to the server">
          <p>{reason ?? 'It does not answer.'}</p>
          <p>This page keeps trying.</p>
        </Message>
      ) : (
        <Loading />
      )}
    </main>
  );
}
