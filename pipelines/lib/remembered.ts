const MAX_REMEMBERED = 500;

/** For a function that is called very often with few different texts: each is worked out once. */
export function remembered(fn: (text: string) => string): (text: string) => string {
  const results = new Map<string, string>();
  return (text) => {
    let result = results.get(text);
    if (result === undefined) {
      if (results.size === MAX_REMEMBERED) results.clear();
      results.set(text, (result = fn(text)));
    }
    return result;
  };
}
