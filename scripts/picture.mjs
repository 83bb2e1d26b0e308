// Draws docs/run.svg from a real run on a pseudo-terminal. Run it again when the output of the product changes.
import {writeFileSync} from 'node:fs';
import {Project, ROOT, TOOLING} from '../test/support/project.mjs';
import {openTerminal} from '../test/support/terminal.mjs';

const FILES = {
  'ship.js': `const check = (name) => sh\`./test \${name}\`;

stage('Build', sh\`echo built api, web and worker\`);
stage('Test', parallel({
  api: check('api'),
  web: check('web'),
  worker: check('worker'),
}));
stage('Publish', sh\`npm publish --workspaces\`);
`,
  test: `#!/bin/sh
ok() { sleep "$1"; printf '\\033[32mok\\033[0m %s\\n' "$2"; }
case $1 in
  api) ok 0.2 'lists orders'; ok 0.6 'refunds an order'; ok 1.6 'pages results';;
  worker) ok 0.6 'sends a receipt'; printf 'replaying events 64%%\\r'; sleep 10;;
  web) ok 0.4 'shows the basket'; sleep 1.6; echo 'total: expected 42, got 24' >&2; sleep 0.6; exit 3;;
esac
`,
};

const [COLUMNS, ROWS, CELL_WIDTH, LINE_HEIGHT, MARGIN] = [56, 26, 8.4, 19, 16];
const PALETTE = ['#14171c', '#f47174', '#7fd18b', '#e8c76f', '#76aef5', '#d391ea', '#63cdd6', '#dde2ea', '#8a93a1'];
const [WIDTH, HEIGHT] = [Math.ceil(COLUMNS * CELL_WIDTH) + 2 * MARGIN, (ROWS + 1.5) * LINE_HEIGHT + 2 * MARGIN];

const escape = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

function styleOf(cell) {
  const fill = PALETTE[cell.isDim() ? 8 : cell.isFgPalette() ? cell.getFgColor() : 7];
  return `fill="${fill}"${cell.isBold() ? ' font-weight="bold"' : ''}`;
}

function drawLine(line, row) {
  const spans = [];
  for (let column = 0; column < line.translateToString().trimEnd().length; column++) {
    const cell = line.getCell(column);
    // A font may have no glyph of the right width for a sign, so what follows one is placed anew.
    if (spans.at(-1)?.style !== styleOf(cell) || /[^ -~]$/.test(spans.at(-1).text))
      spans.push({style: styleOf(cell), column, text: ''});
    spans.at(-1).text += cell.getChars() || ' ';
  }
  const drawn = spans.map(
    ({style, column, text}) =>
      `<tspan x="${(MARGIN + column * CELL_WIDTH).toFixed(1)}" ${style}>${escape(text)}</tspan>`,
  );
  return `<text y="${MARGIN + (row + 2.25) * LINE_HEIGHT}" xml:space="preserve">${drawn.join('')}</text>`;
}

function drawScreen({buffer: {active}}, title, position) {
  const lines = Array.from({length: ROWS}, (_, row) => drawLine(active.getLine(active.baseY + row), row));
  return `<g transform="translate(${position * (WIDTH + MARGIN)})">
<rect width="${WIDTH}" height="${HEIGHT}" rx="8" fill="${PALETTE[0]}"/>
<text x="${WIDTH / 2}" y="${MARGIN + 0.5 * LINE_HEIGHT}" text-anchor="middle" fill="${PALETTE[8]}">${title}</text>
${lines.join('\n')}
</g>`;
}

const session = 'echo "$ cat ship.js"; cat ship.js; echo "$ tooling ship.js"; "$@" ship.js';
const terminal = openTerminal(new Project(FILES), ['sh', '-c', session, 'sh', ...TOOLING], {
  columns: COLUMNS,
  rows: ROWS,
});
await terminal.shows(/api +1\.[3-9]s +ok refunds/);
const running = drawScreen(terminal.display, 'While it runs', 0);
await terminal.ended;
writeFileSync(
  `${ROOT}/docs/run.svg`,
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${2 * WIDTH + MARGIN} ${HEIGHT}" width="${2 * WIDTH + MARGIN}" font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="14">
${running}
${drawScreen(terminal.display, 'When it has failed', 1)}
</svg>
`,
);
