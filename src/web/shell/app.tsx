import type { VNode } from 'preact';
import { connection, status } from '../api/connection.js';
import { useStore } from '../state/store.js';
import { Loading, Message } from '../widgets/message.js';
import { Page } from './page.js';
import { SignIn } from './sign-in.js';

export function App(): VNode {
  const state = useStore(connection);
  const server = useStore(status);
  if (state === 'signed-out' || state === 'refused')
    return <SignIn isRefused={state === 'refused'} />;
  if (server) return <Page server={server} />;
  return (
    <main class="alone">
      {state === 'lost' ? (
        <Message icon="errors" title="The server does not answer">
          <p>
            This page goes on by itself once <code>metamine serve</code> runs again.
          </p>
        </Message>
      ) : (
        <Loading />
      )}
    </main>
  );
}
