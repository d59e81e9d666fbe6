/** Text as one word of a command, which no shell takes for anything else. */
export function shellWord(text: string): string {
  if (/^[\w./,+-]+$/.test(text)) return text;
  // Windows knows only double quotes. Within those, other shells still act on a few characters.
  return /["$`!\\]/.test(text) ? `'${text.replaceAll("'", "'\\''")}'` : `"${text}"`;
}
