function quantile(samples, share) {
  const sorted = samples.toSorted((a, b) => a - b);
  const position = (sorted.length - 1) * share;
  const below = sorted[Math.floor(position)];
  return below + (sorted[Math.ceil(position)] - below) * (position % 1);
}

/** The middle sample. */
export const median = (samples) => quantile(samples, 0.5);

/** A number with three significant digits. */
export const figure = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

/** The median and its spread, which is half the interquartile range. */
export function summary(samples) {
  const spread = (quantile(samples, 0.75) - quantile(samples, 0.25)) / 2 / median(samples);
  return `${figure(median(samples))} ±${Math.round(spread * 100)}%`;
}

/** The median of each round's ratio, which holds when the machine's speed drifts during a run. */
export const ratio = (ours, theirs) =>
  median(ours.map((sample, round) => sample / theirs[round])).toFixed(2);

/** Prints a Markdown table, ready for docs/reference/performance.md. */
export function printTable(title, head, rows) {
  const lines = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n${title}\n\n${lines.join('\n')}`);
}
