import { useState } from 'preact/hooks';
import { storedToken } from '../api/session.js';
import { curlCommand } from './curl.js';

const LOOPBACK = ['localhost', '127.0.0.1', '[::1]'];

export function CurlLine({ url, body }: { url: string; body: object }) {
  const [copied, setCopied] = useState('');
  // Behind IAP the browser needs no token, but a command does.
  const needsToken = storedToken() !== '' || !LOOPBACK.includes(location.hostname);
  const command = curlCommand(url, body, needsToken);
  const copy = () => void navigator.clipboard.writeText(command).then(() => setCopied(command));

  return (
    <div class="curl">
      <div>
        <h3>The same request</h3>
        {isSecureContext && (
          <button type="button" class="small" aria-live="polite" onClick={copy}>
            {copied === command ? 'Copied' : 'Copy'}
          </button>
        )}
      </div>
      <pre>{command}</pre>
    </div>
  );
}
