/** The page at `/docs` reads the same key, so one sign-in serves both. */
const TOKEN_KEY = 'headgate-token';

/** Fires `signed-out` when the service no longer takes the credentials that it is sent. */
export const session = new EventTarget();

export function storedToken(): string {
  return sessionStorage.getItem(TOKEN_KEY) ?? '';
}

export function storeToken(token: string): void {
  sessionStorage.setItem(TOKEN_KEY, token);
}

export function signOut(): void {
  sessionStorage.removeItem(TOKEN_KEY);
  session.dispatchEvent(new Event('signed-out'));
}
