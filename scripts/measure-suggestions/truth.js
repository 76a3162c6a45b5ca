// What authors have published about their functions, as facts such as `out 2` and `length 3 of 2`. It shares no code with
// hbind's own reader of .gir files.
import { readFileSync } from 'node:fs';
import { SaxesParser } from 'saxes';

function elementsIn(file) {
  const [all, open] = [[], [{ children: [] }]];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    const element = { name, is: attributes, children: [], text: '' };
    open[0].children.push(element);
    open.unshift(element);
    all.push(element);
  });
  parser.on('text', (text) => (open[0].text += text));
  parser.on('closetag', () => open.shift());
  parser.write(readFileSync(file, 'utf8')).close();
  return all;
}

const child = (element, name) => element?.children.find((each) => each.name === name);

function factsOfCallable(callable, callbacks) {
  const params = child(callable, 'parameters')?.children ?? [];
  const first = params[0]?.name === 'instance-parameter' ? 2 : 1;
  const isCallback = (param) => param?.is.scope !== undefined || callbacks.has(child(param, 'type')?.is.name);
  return params.flatMap((param, index) => {
    const [array, { direction, closure }] = [child(param, 'array'), param.is];
    const isBuffer =
      array &&
      !array.is.name &&
      !array.is['fixed-size'] &&
      (param.is['caller-allocates'] === '1' || !/\*\*|gpointer\*|Strv\*/.test(array.is['c:type']));
    const other = Number(closure) + first;
    const pair = isCallback(param) ? [other, index + 1] : [index + 1, other];
    return [
      direction === 'out' && !isBuffer && `out ${index + 1}`,
      array?.is.length && `length ${Number(array.is.length) + first} of ${index + 1}`,
      closure && isCallback(params[pair[1] - 1]) && !isCallback(params[pair[0] - 1]) && `closure ${pair.join(' of ')}`,
    ].filter(Boolean);
  });
}

/** By function. One that is not introspectable is left out, since its annotations are incomplete. */
export function truthInGir(file) {
  const all = elementsIn(file);
  const callbacks = new Set(all.filter(({ name }) => name === 'callback').map(({ is }) => is.name));
  const callables = all.filter(
    ({ name, is }) => /^(?:function|method|constructor)$/.test(name) && is.introspectable !== '0',
  );
  return new Map(callables.map((each) => [each.is['c:identifier'], new Set(factsOfCallable(each, callbacks))]));
}

/** Vulkan's registry states lengths, and no directions. */
export function truthInRegistry(file) {
  const commands = elementsIn(file).filter((each) => each.name === 'command' && child(each, 'proto'));
  return new Map(
    commands.map((command) => {
      const params = command.children.filter(({ name }) => name === 'param');
      const names = params.map((param) => child(param, 'name').text);
      const facts = params.flatMap(({ is }, index) =>
        names.includes(is.len) ? `length ${names.indexOf(is.len) + 1} of ${index + 1}` : [],
      );
      return [child(child(command, 'proto'), 'name').text, new Set(facts)];
    }),
  );
}
