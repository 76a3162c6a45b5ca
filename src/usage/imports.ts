// Which of a module's names one file uses. A namespace is followed to each member that is read from it. Scopes are not:
// a variable that has a namespace's name counts as that namespace, which can only keep too much.
import { partsOf, textOf, type Node, type Site } from './syntax.js';

/** How a file offers the module to others: as its own exports, or as namespaces under these names. */
export interface Offer {
  isWhole: boolean;
  readonly namespaces: Set<string>;
}

export interface Imports {
  readonly names: Set<string>;
  /** The uses that can't be followed. */
  readonly unknown: Node[];
  readonly offer: Offer;
}

/** These leave a value as it is. */
const TRANSPARENT =
  /^(?:AwaitExpression|ParenthesizedExpression|TS(?:As|Satisfies|NonNull)Expression|TSTypeAssertion)$/;
const SCRIPT_PATH = /^\.\.?\/.*\.[mc]?[jt]s$/;
/** Where an identifier is not a variable. */
const NAME_ROLES = /^(?:key|property|label|imported|exported|right|qualifier)$/;

class Reader implements Imports {
  readonly names = new Set<string>();
  readonly unknown: Node[] = [];
  readonly offer: Offer = { isWhole: false, namespaces: new Set() };
  /** The variables that hold a namespace, and what each one offers. */
  readonly variables = new Map<string, Offer>();

  /** `use` takes the member as a namespace in its turn. */
  private member(name: string, source: Offer, use: () => void): void {
    if (source.namespaces.has(name)) use();
    else if (source.isWhole) this.names.add(name);
  }

  private bind(target: Node, source: Offer): void {
    if (target.type === 'Identifier') return void this.variables.set(String(target.name), source);
    if (target.type !== 'ObjectPattern') return void this.unknown.push(target);
    for (const property of partsOf(target, 'properties')) {
      const name = keyOf(property, 'key');
      if (name === undefined) this.unknown.push(property);
      else this.member(name, source, () => this.bind(property.value as Node, MODULE));
    }
  }

  /** The expression at `site` is a namespace. */
  follow({ node, role, parent }: Site, source: Offer): void {
    if (!parent) return;
    const outer = parent.node;
    if (TRANSPARENT.test(outer.type)) return this.follow(parent, source);
    if (/MemberExpression$/.test(outer.type) && role === 'object') {
      const name = keyOf(outer, 'property');
      if (name === 'then' && node.type === 'ImportExpression') return this.then(parent, source);
      return name === undefined
        ? void this.unknown.push(outer)
        : this.member(name, source, () => this.follow(parent, MODULE));
    }
    if (outer.type === 'VariableDeclarator') {
      if (parent.parent?.parent?.node.type === 'ExportNamedDeclaration' && role === 'init' && textOf(outer.id))
        this.offer.namespaces.add(textOf(outer.id)!);
      return role === 'init' ? this.bind(outer.id as Node, source) : undefined;
    }
    if (outer.type === 'ExportSpecifier') return void this.offer.namespaces.add(textOf(outer.exported)!);
    // Types need nothing at run time, and a declaration or a statement of its own is no use.
    const isValue =
      !/^TS|^Import\w*Specifier$|^ExpressionStatement$/.test(outer.type) || outer.type === 'TSExportAssignment';
    if (outer.type === 'TSQualifiedName') this.member(textOf(outer.right)!, source, () => this.follow(parent, MODULE));
    else if (isValue && parent.parent?.node.type !== 'ObjectPattern' && !/^(?:params|id)$/.test(role))
      this.unknown.push(node);
  }

  /** `import(…).then((m) => …)` */
  private then({ node, parent }: Site, source: Offer): void {
    const [handler] = parent ? partsOf(parent.node, 'arguments') : [];
    if (!handler?.type.endsWith('FunctionExpression')) return void this.unknown.push(node);
    partsOf(handler, 'params')
      .slice(0, 1)
      .forEach((param) => this.bind(param, source));
  }

  declaration(node: Node, source: Offer): void {
    if (node.type === 'ExportAllDeclaration') {
      this.offer.isWhole ||= source.isWhole;
      source.namespaces.forEach((name) => this.offer.namespaces.add(name));
    }
    for (const each of partsOf(node, 'specifiers')) {
      const { type, local, imported, exported } = each;
      if (type === 'ImportSpecifier') this.member(textOf(imported)!, source, () => this.bind(local as Node, MODULE));
      else if (type === 'ExportSpecifier')
        this.member(textOf(local)!, source, () => this.offer.namespaces.add(textOf(exported)!));
      else if (type === 'ExportNamespaceSpecifier') this.offer.namespaces.add(textOf(exported)!);
      // The default export of CommonJS is all of it.
      else if (type === 'ImportDefaultSpecifier' && source !== MODULE)
        this.member('default', source, () => this.bind(local as Node, MODULE));
      else this.bind(local as Node, source);
    }
  }
}

/** The bindings themselves. */
export const MODULE: Offer = { isWhole: true, namespaces: new Set() };

/** Undefined where it is computed at run time. */
function keyOf(node: Node, part: string): string | undefined {
  return node.computed && Object(node[part]).type === 'Identifier' ? undefined : textOf(node[part]);
}

/** `offerOf` tells what an import's specifier leads to, if that is the module or passes it on. */
export function importsIn(sites: readonly Site[], offerOf: (specifier: string) => Offer | undefined): Imports {
  const reader = new Reader();
  const sourceIn = (value: unknown): Offer | undefined =>
    Object(value).type === 'Identifier' ? undefined : offerOf(textOf(value) ?? '');
  for (const site of sites) {
    const { node } = site;
    const [first] = partsOf(node, 'arguments');
    // What createRequire() gives can have any name, and `new URL()` may be on its way to `import()`.
    const isRequire = textOf(node.callee) === 'require' || SCRIPT_PATH.test(textOf(first) ?? '');
    const source = sourceIn(isRequire ? first : (node.source ?? Object(node.moduleReference).expression));
    if (!source) continue;
    if (node.type === 'TSImportEqualsDeclaration') reader.variables.set(textOf(node.id)!, source);
    else if (node.type === 'NewExpression') reader.unknown.push(node);
    else if (isRequire || node.type === 'ImportExpression') reader.follow(site, source);
    else reader.declaration(node, source);
  }
  const isVariable = ({ node, role, parent }: Site): boolean =>
    /^(?:JSX)?Identifier$/.test(node.type) &&
    !(parent?.node.type === 'ExportSpecifier' && parent.parent?.node.source) &&
    (!NAME_ROLES.test(role) ||
      Boolean(parent?.node.computed) ||
      (role === 'right' && parent?.node.type !== 'TSQualifiedName'));
  // The map grows as one variable is assigned to another.
  for (const [name, source] of reader.variables)
    for (const site of sites) if (site.node.name === name && isVariable(site)) reader.follow(site, source);
  return reader;
}
