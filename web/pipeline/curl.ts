/** Characters that JSON allows, but that a terminal acts on or a reader cannot see. */
const UNSEEN = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

const escaped = (character: string) =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** One word for a POSIX shell, whatever the text holds. */
const quoted = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`;

/** The request as a command. It names a variable for the token, so it is safe to pass on. */
export function curlCommand(url: string, body: object, needsToken: boolean): string {
  return [
    `curl ${quoted(url)}`,
    ...(needsToken ? ['-H "Authorization: Bearer $HEADGATE_TOKEN"'] : []),
    `-H 'Content-Type: application/json'`,
    `-d ${quoted(JSON.stringify(body).replace(UNSEEN, escaped))}`,
  ].join(' \\\n  ');
}
