/** A short, quoted piece of a file that is safe to print. */
export function excerpt(text: string, length = 80): string {
  const shown = text.length > length ? `${text.slice(0, length)}…` : text;
  return `"${shown.replace(/[\p{Cc}\p{Cf}\s]+/gu, " ")}"`;
}

export function listOf(names: readonly string[]): string {
  const shown = names.slice(0, 20).map((name) => excerpt(name, 40));
  return (shown.join(", ") || "none") + (names.length > 20 ? ` and ${names.length - 20} more` : "");
}
