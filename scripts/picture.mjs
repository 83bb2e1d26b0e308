// Draws docs/run.svg from a real run on a pseudo-terminal. Run it again when the output of the product changes.
import {writeFileSync} from 'node:fs';
import {Project, ROOT, TOOLING} from '../test/support/project.mjs';
import {openTerminal} from '../test/support/terminal.mjs';

const FILES = {
  'ship.js': `function check(name) {
  sh\`./test \${name}\`;
}

stage('Build', ['api', 'web'].forEach((name) => sh\`echo built \${name}\`));
stage('Test', parallel({api: check('api'), web: check('web')}));
stage('Publish', sh\`npm publish --workspaces\`);
`,
  test: `#!/bin/sh
if [ "$1" = api ]; then echo 'ok: lists orders'; sleep 0.4; echo 'ok: refunds an order'; exit; fi
sleep 0.2; echo 'ok: shows the basket'; sleep 0.4; echo 'not ok: adds up the total' >&2; exit 3
`,
};

const [COLUMNS, CELL_WIDTH, LINE_HEIGHT, MARGIN] = [78, 8.4, 19, 16];
const PALETTE = ['#14171c', '#f47174', '#7fd18b', '#e8c76f', '#76aef5', '#d391ea', '#63cdd6', '#dde2ea', '#8a93a1'];

const escape = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

function styleOf(cell) {
  const fill = PALETTE[cell.isDim() ? 8 : cell.isFgPalette() ? cell.getFgColor() : 7];
  return `fill="${fill}"${cell.isBold() ? ' font-weight="bold"' : ''}`;
}

function drawLine(line, row) {
  const spans = [];
  for (let column = 0; column < line.translateToString(true).length; column++) {
    const cell = line.getCell(column);
    if (spans.at(-1)?.style !== styleOf(cell)) spans.push({style: styleOf(cell), column, text: ''});
    spans.at(-1).text += cell.getChars() || ' ';
  }
  const drawn = spans.map(
    ({style, column, text}) =>
      `<tspan x="${(MARGIN + column * CELL_WIDTH).toFixed(1)}" ${style}>${escape(text)}</tspan>`,
  );
  return `<text y="${MARGIN + (row + 0.75) * LINE_HEIGHT}" xml:space="preserve">${drawn.join('')}</text>`;
}

const session = ['sh', '-c', 'echo "$ tooling ship.js"; "$@" ship.js; echo "$ echo \\$?\n$?"', 'sh', ...TOOLING];
const terminal = openTerminal(new Project(FILES), session, {columns: COLUMNS});
const rows = (await terminal.ended).screen.split('\n');
const size = `width="${Math.ceil(COLUMNS * CELL_WIDTH) + 2 * MARGIN}" height="${rows.length * LINE_HEIGHT + 2 * MARGIN}"`;
writeFileSync(
  `${ROOT}/docs/run.svg`,
  `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="14">
<rect ${size} rx="8" fill="${PALETTE[0]}"/>
${rows.map((_, row) => drawLine(terminal.display.buffer.active.getLine(row), row)).join('\n')}
</svg>
`,
);
