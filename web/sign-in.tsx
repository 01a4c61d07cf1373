import { useState } from 'preact/hooks';
import { ApiError, request } from './api/request.js';
import { storeToken } from './api/session.js';
import { useAction } from './api/use-action.js';
import { Alert, PageHeading } from './ui/layout.js';

export function SignIn({ onSignedIn }: { onSignedIn: () => void }) {
  const [token, setToken] = useState('');
  const { busy, error, perform } = useAction();

  async function signIn() {
    // Anything else could not be sent in a header.
    if (!/^[!-~]+$/.test(token.trim())) {
      throw new ApiError(401, 'A token is made of ASCII characters, with no spaces.');
    }
    storeToken(token.trim());
    await request('/runs?limit=1');
    onSignedIn();
  }

  return (
    <form
      class="panel sign-in"
      onSubmit={(event) => {
        event.preventDefault();
        perform(signIn);
      }}
    >
      <PageHeading title="Sign in" below="The token is kept in this tab until you close it." />
      <label>
        Token
        <input
          type="password"
          autocomplete="off"
          required
          value={token}
          onInput={(event) => setToken(event.currentTarget.value)}
        />
      </label>
      <Alert message={error?.message} />
      <button class="primary" aria-disabled={busy}>
        Sign in
      </button>
      <p class="muted">
        The token is the value of <code>HEADGATE_TOKEN</code>. Behind Identity-Aware Proxy, reload
        the page to renew your session instead.
      </p>
    </form>
  );
}
