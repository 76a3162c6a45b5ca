// Loops over an array of their own, in the many ways that C steps a pointer or counts. None leaves its array.
import { INTEGERS } from './types.js';

const LENGTH = 8;
const COUNTERS = ['unsigned long', 'long', 'long long', 'int', 'unsigned', 'unsigned char'];

/** Heads of loops, each with a pointer to the element that a turn is at. `p` starts at `row`, and `end` is where that ends. */
function heads(dice, by) {
  const counter = dice.pick(COUNTERS);
  return [
    ['for (; p < end; p++)', 'p'],
    ['for (; end != p; ++p)', '&p[0]'],
    [`for (; p + ${by} <= end; p += ${by})`, `(p + ${by} - 1)`],
    [`for (; end - p >= step; p = p + step)`, 'p'],
    [`for (; (const char *) p < (const char *) end - 1; p += wide)`, 'p'],
    ['for (p = end; p-- > row; )', 'p'],
    [`for (p = end; p - ${by} >= row + ${by}; p -= ${by})`, '&p[-1]'],
    ['for (; p < --end; p++)', dice.pick(['p', 'end'])],
    ['for (; wide < 5 && ++p != end; wide++)', 'p'],
    [`for (${counter} i = 0; i < count; i++)`, dice.pick(['&row[i]', '(p + i)', '(end - 1 - i)'])],
    [`for (${counter} i = 1; count > i + 1; i += ${by})`, dice.pick(['&p[i + 1]', '&p[i - 1]', '&row[i / 2]'])],
    [`for (${counter} i = 0; i != ${LENGTH / 2}; p++, i = i + 1)`, '&p[i]'],
    [`for (${counter} i = count; i--; p++)`, dice.pick(['p', '&row[i]'])],
  ];
}

export function walk(dice, make) {
  const { name } = dice.pick(INTEGERS.filter(({ bits }) => bits > 1));
  const [head, at] = dice.pick(heads(dice, dice.between(1, 3)));
  const [element, number] = dice.pick([
    [name, `*${at}`],
    [name, `*(unsigned char *) ${at}`],
    [name, `*(unsigned char *) ((char *) ${at} + sizeof *p - 1)`],
    [`struct { ${name} n; unsigned bits : 5; }`, `(${at})->${dice.pick(['n', 'bits'])}`],
    [`struct { char pad; ${name} n[2]; }`, `(${at})->n[step & 1]`],
  ]);
  const turn = dice.several(1, 3, () =>
    dice.pick([
      `${number} ${dice.pick(['=', '+=', '^='])} ${make.number(1)};`,
      `mix((${number})${dice.pick(['', '++', '--'])});`,
      `mix(${at} - row);`,
      `mix((${at} >= middle) + 2 * (middle == p));`,
      `if (${number} & 1) ${dice.pick(['continue', 'break'])};`,
      `mix((mark = ${at}) != p);`,
      'mix(total++ * 3 - 7); mix(total < count);',
    ]),
  );
  return `{ ${element} row[${LENGTH}] = { 0 }, *p = row, *end = row + ${LENGTH}, *middle = &row[3], *mark = row;
    unsigned long wide = ${dice.between(1, 2)}, total = 0, count = (${make.number(1)} & 7) + 1; short step = ${dice.between(1, 3)};
    for (unsigned k = 0; k < sizeof row; k++) ((unsigned char *) row)[k] = k * 37;
    ${head} { ${turn.join(' ')} }
    mix(mark - row); mix(total + wide); mix(end > middle);
    for (unsigned char *byte = (unsigned char *) row; byte < (unsigned char *) (row + ${LENGTH}); ) mix(*byte++); }`;
}
