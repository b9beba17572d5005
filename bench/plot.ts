// A line plot as SVG.

export interface Plot {
  title: string;
  xLabel: string;
  yLabel: string;
  /** The y axis then starts at 1. */
  logarithmic?: boolean;
  lines: { name: string; points: [number, number][] }[];
}

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [640, 300, 70, 500, 40, 250];
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9'];

/** Round values from 0 to `most` or just past it. */
function ticksTo(most: number, leastStep = 0): number[] {
  const unit = 10 ** Math.floor(Math.log10(most / 5));
  const step = Math.max(leastStep, unit * ([1, 2, 5].find((factor) => most / (unit * factor) <= 7) ?? 10));
  return Array.from({ length: Math.ceil(most / step) + 1 }, (_, i) => Number((i * step).toPrecision(6)));
}

const text = (x: number, y: number, content: string, rest = 'text-anchor="middle"'): string =>
  `<text x="${x}" y="${y}" ${rest}>${content}</text>`;

export function drawPlot({ title, xLabel, yLabel, logarithmic, lines }: Plot): string {
  const scaled = (y: number): number => (logarithmic ? Math.log10(Math.max(1, y)) : y);
  const points = lines.flatMap((line) => line.points);
  const xTicks = ticksTo(Math.max(...points.map(([x]) => x)));
  const yTicks = ticksTo(Math.max(...points.map(([, y]) => scaled(y))), logarithmic ? 1 : 0);
  const atX = (x: number): number => Math.round(LEFT + ((RIGHT - LEFT) * x) / Math.max(...xTicks));
  const atY = (y: number): number => Math.round(BOTTOM - ((BOTTOM - TOP) * y) / Math.max(...yTicks));
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" width="${WIDTH}" font-family="sans-serif" font-size="12">`,
    `<title>${title}</title><rect width="100%" height="100%" fill="white"/>`,
    text(LEFT, 22, title, 'font-weight="bold" font-size="14"'),
    ...xTicks.map((x) => text(atX(x), BOTTOM + 17, `${x}`)),
    ...yTicks.flatMap((y) => [
      `<path d="M${LEFT} ${atY(y)}H${RIGHT}" stroke="#ddd"/>`,
      text(LEFT - 6, atY(y) + 4, (logarithmic ? 10 ** y : y).toLocaleString('en'), 'text-anchor="end"'),
    ]),
    text((LEFT + RIGHT) / 2, BOTTOM + 38, xLabel),
    text(-(TOP + BOTTOM) / 2, 14, yLabel, 'text-anchor="middle" transform="rotate(-90)"'),
    ...lines.flatMap(({ name, points }, i) => {
      const corners = new Set(points.map(([x, y]) => `${atX(x)},${atY(scaled(y))}`));
      const colour = COLOURS[i % COLOURS.length];
      return [
        `<polyline points="${[...corners].join(' ')}" fill="none" stroke="${colour}" stroke-width="2"/>`,
        text(RIGHT + 14, TOP + 10 + 18 * i, name, `fill="${colour}"`),
      ];
    }),
    '</svg>\n',
  ].join('\n');
}
