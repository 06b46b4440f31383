import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { signIn } from '../api/connection.js';
import { Icon } from '../widgets/icon.js';

export function SignIn({ isRefused }: { isRefused: boolean }): VNode {
  const [text, setText] = useState('');
  function submit(event: Event): void {
    event.preventDefault();
    signIn(text);
  }
  return (
    <main class="alone">
      <form class="sign-in" onSubmit={submit}>
        <Icon name="logo" />
        <h1>Sign in to metamine</h1>
        <p>
          Open the link that <code>metamine serve</code> printed, or paste it here.
        </p>
        <input
          type="password"
          aria-label="Link or token"
          placeholder="Link or token"
          autocomplete="off"
          required
          value={text}
          onInput={({ currentTarget }) => setText(currentTarget.value)}
        />
        <button class="button primary">Sign in</button>
        <p class="fault" role="alert">
          {isRefused && 'The server does not know this token. Each start of it prints a new link.'}
        </p>
      </form>
    </main>
  );
}
