// Comparing costs the product of two lengths, and nobody types a word that is longer.
const LONGEST_COMPARED = 256;

/** `firstName` and `first_name` as `first-name`. */
export function toKebabCase(name: string): string {
  return name
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, '$1-$2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, '$1-$2')
    .replace(/(?<=[^_])[_ ](?=[^_])/g, '-')
    .toLowerCase();
}

/** The name that a misspelt word most likely stands for, if any is close. */
export function nearestName(word: string, names: Iterable<string>): string | undefined {
  if (word.length > LONGEST_COMPARED) return undefined;
  const typed = toKebabCase(word);
  let best: string | undefined;
  let limit = typed.length < 4 ? 1 : Math.min(4, Math.max(2, typed.length / 3));
  for (const name of names) {
    const spelt = toKebabCase(name);
    const isAbbreviation = typed.length > 2 && spelt.startsWith(typed);
    const distance = Math.min(editDistance(typed, spelt), isAbbreviation ? 1 : Infinity);
    if (distance > limit || distance >= spelt.length) continue;
    best = name;
    limit = distance - 1;
  }
  return best;
}

/** The fewest characters to add, drop or change, to turn one string into the other. */
export function editDistance(from: string, to: string): number {
  if (from.length > LONGEST_COMPARED) return Infinity;
  const row = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let line = 1; line <= from.length; line++) {
    let diagonal = line - 1;
    row[0] = line;
    for (let column = 1; column <= to.length; column++) {
      const above = row[column] as number;
      const changed = diagonal + Number(from[line - 1] !== to[column - 1]);
      row[column] = Math.min(changed, above + 1, (row[column - 1] as number) + 1);
      diagonal = above;
    }
  }
  return row[to.length] as number;
}
