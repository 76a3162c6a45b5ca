import { dialect, type Dialect } from '../../grammars/dialect.js';
import { skips } from '../model/catalogue/skips.js';
import { refuse } from '../model/refusal.js';
import type { Token } from '../preprocess/token.js';
import type { Target } from '../target/target.js';
import { Lifter, startsType, type Setting } from './lift.js';
import { readDeclaration, readTypeName } from './read-declaration.js';
import { primary, readExpression, readInitializer } from './read-expression.js';
import { readStatements } from './read-statement.js';
import { unexpected, type Reader } from './reader.js';
import { Shapes, type Shape } from './shape.js';
import { Skeleton, type Fragment } from './skeleton.js';
import type { Declaration, Expression, Initializer, Statement, TypeName } from './syntax.js';
import type { TypeNames } from './type-names.js';

/** The grammar reads whole files, so a fragment is set into a declaration. */
interface Frame {
  readonly before: readonly string[];
  readonly after: readonly string[];
  readonly setting: Setting;
}

const DECLARATION: Frame = { before: [], after: [';'], setting: 'file' };
const EXPRESSION: Frame = { before: ['int', 'x', '=', '('], after: [')', ';'], setting: 'group' };
const INITIALIZER: Frame = { before: ['int', 'x', '='], after: [';'], setting: 'initializer' };
const TYPE_NAME: Frame = { before: ['int', 'x', '('], after: [')', ';'], setting: 'declarator' };
const STATEMENTS: Frame = { before: ['int', 'x', '(', ')', '{'], after: [';', '}'], setting: 'block' };

/** Fragments inside fragments, such as `typeof(typeof(…))`. */
const MAX_FRAGMENT_DEPTH = 64;

export function fragment(tokens: readonly Token[], typeNames: TypeNames): Fragment {
  return { tokens, scope: { outer: typeNames, declared: null } };
}

/** Parses C in pieces. Each method throws a `Refusal` for what it can't read. */
export class Parser {
  readonly dialect: Dialect;
  private readonly shapes = new Shapes();
  private depth = 0;

  constructor({ compiler, environment, isC23 = false }: Target) {
    this.dialect = dialect({ isGcc: compiler === 'gcc', isMicrosoft: environment === 'msvc', isC23 });
  }

  /** Null for what declares nothing: a static assertion, or assembly at the top level. */
  declaration(source: Fragment): Declaration | null {
    const first = source.tokens.find(({ text }) => this.dialect.get(text)?.role !== 'ignored');
    const keyword = first && this.dialect.get(first.text)?.role;
    if (keyword === 'assertion' || keyword === 'asm') return null;
    return this.parse(source, DECLARATION, (reader, top) => {
      return top.type === 'expression_statement' && top.children.length === 0 ? null : readDeclaration(reader, top);
    });
  }

  expression(source: Fragment): Expression {
    const [first] = source.tokens;
    if (source.tokens.length === 1 && first.kind !== 'identifier') return primary(first);
    return this.parse(source, EXPRESSION, (reader, top) => readExpression(reader, top.children[1].children[1]));
  }

  initializer(source: Fragment): Initializer {
    return this.parse(source, INITIALIZER, (reader, top) => {
      if (top.children.length > 2) unexpected(reader, top.children[2]);
      return readInitializer(reader, top.children[1].children[1]);
    });
  }

  typeName(source: Fragment): TypeName {
    return this.parse(source, TYPE_NAME, (reader, top) => {
      const params = top.children[1].children[1].children;
      const type = params.length === 1 ? readTypeName(reader, params[0]) : refuse(skips.syntaxError(','));
      return type.declarator.name ? refuse(skips.syntaxError(type.declarator.name.text)) : type;
    });
  }

  startsType({ tokens, scope }: Fragment): boolean {
    return startsType(tokens[0], this.dialect, scope);
  }

  typeOrExpression(source: Fragment): TypeName | Expression {
    return this.startsType(source) ? this.typeName(source) : this.expression(source);
  }

  statements(source: Fragment): Statement[] {
    return this.parse(source, STATEMENTS, (reader, top) => readStatements(reader, top.children[2].children));
  }

  private parse<T>({ tokens, scope }: Fragment, frame: Frame, read: (reader: Reader, top: Shape) => T): T {
    if (this.depth >= MAX_FRAGMENT_DEPTH) refuse(skips.tooDeep());
    const skeleton = new Skeleton();
    for (const spelling of frame.before) skeleton.add(spelling);
    new Lifter(tokens, skeleton, this.dialect, scope, frame.setting).run();
    for (const spelling of frame.after) skeleton.add(spelling);

    const reader: Reader = {
      skeleton,
      dialect: this.dialect,
      expression: (inner) => this.expression(inner),
      typeName: (inner) => this.typeName(inner),
      typeOrExpression: (inner) => this.typeOrExpression(inner),
    };
    const { children } = this.shapes.of(skeleton);
    if (children.length > 1) unexpected(reader, children[1]);
    this.depth++;
    try {
      const result = read(reader, children[0]);
      if (skeleton.unread > 0) rejectStrayKeywords(skeleton);
      return result;
    } finally {
      this.depth--;
    }
  }
}

/** An attribute may stand on a statement; a qualifier or a type where no declaration read it is an error. */
function rejectStrayKeywords({ lifted }: Skeleton): void {
  for (const item of lifted.flat()) {
    if (item && item.kind !== 'attributes') refuse(skips.syntaxError('name' in item ? item.name : item.kind));
  }
}
