import { figure } from './report.js';

const WIDTH = 720;
const LEFT = 165;
const LONGEST = 470;
const ROW = 22;

function drawPanel({ title, bars }, top) {
  const [longest, second] = bars
    .map(({ value, range }) => range?.[1] ?? value)
    .sort((a, b) => b - a);
  // Drawn to scale, a bar that is many times longer would flatten all the others.
  const limit = longest > second * 2 ? second * 1.15 : longest;
  const rows = bars.map(({ name, value, range }, index) => {
    const y = top + 10 + index * ROW;
    const widthOf = (length) => Math.round((Math.min(length, limit) / limit) * LONGEST);
    const width = widthOf(value);
    const [low, high] = (range ?? [value, value]).map(widthOf);
    const whisker =
      low < high
        ? `<path d="M${LEFT + low} ${y + 8}H${LEFT + high}" stroke="#1f2937" stroke-width="2"/>`
        : '';
    const cut =
      value > limit
        ? `<path d="M${LEFT + width - 24} ${y + 18}l8-20" stroke="#fff" stroke-width="5"/>`
        : '';
    return [
      `<text x="${LEFT - 10}" y="${y + 12}" text-anchor="end">${name}</text>`,
      `<rect x="${LEFT}" y="${y}" width="${width}" height="16" rx="2" fill="${name.startsWith('one-track') ? '#2563eb' : '#aab2bf'}"/>${cut}${whisker}`,
      `<text x="${LEFT + high + 8}" y="${y + 12}">${figure(value)}</text>`,
    ].join('');
  });
  return [`<text x="16" y="${top}" font-weight="600">${title}</text>`, ...rows].join('\n');
}

/** An SVG of bar charts, one below the other, each to its own scale. A bar's `range` is drawn as a line. */
export function drawChart(heading, panels) {
  const above = (count) =>
    panels.slice(0, count).reduce((sum, { bars }) => sum + bars.length * ROW + 38, 0);
  const height = 44 + above(panels.length);
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" font-family="system-ui, sans-serif" font-size="13" fill="#1f2937">
<title>${heading}</title>
<rect width="${WIDTH}" height="${height}" fill="#fff"/>
<text x="16" y="26" font-size="16" font-weight="600">${heading}</text>
${panels.map((panel, index) => drawPanel(panel, 58 + above(index))).join('\n')}
</svg>
`;
}
