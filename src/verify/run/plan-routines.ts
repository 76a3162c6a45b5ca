// Whether a translated macro or inline function computes what the original does. Both are run on the same samples, and
// their results, their writes and their calls are compared. The library is never loaded: each of its functions that a
// routine calls is replaced by a stub, which notes its arguments.
import { thunk, type Doc } from '../../emit/doc.js';
import type { CFunction, Computed, Declaration, Routine } from '../../model/declaration.js';
import type { Expression, Local } from '../../model/expression.js';
import { dependsOnPosition, isUsedAsPointer } from '../../model/inspect.js';
import type { Statement } from '../../model/statement.js';
import {
  asArithmetic,
  asFunction,
  asInteger,
  bare,
  isDynamic,
  isRecord,
  isText,
  pointee,
  pointerTo,
  unqualified,
  VOID,
  type CType,
} from '../../model/type.js';
import { expressionsIn, someNode, statementsIn, visitNodes } from '../../model/walk.js';
import { roundUp } from '../../runtime/pure/layout-request.js';
import { BasicTypes } from '../../target/basic-types.js';
import { extentOf } from '../../target/layout-extent.js';
import { OWN, type Line } from '../probe.js';
import { dataOf, leavesOf } from './leaves.js';
import { decline, EXPORTED, type Planned, type Planner } from './plan.js';
import { SHARED, type Input, type Leaf, type RoutineTrial } from './trial.js';

/** The C library's functions that only compute, and so are called for real. */
const HARMLESS =
  /^(?:mem(?:cpy|move|set|cmp|chr)|str(?:n?len|n?cmp|r?chr)|l{0,2}abs|(?:fabs|sqrt|floor|ceil|round|trunc|fmod|fmin|fmax|pow|exp|log|a?sin|a?cos|a?tan|atan2)f?|[hn]to[hn][ls])$/;
const SANITIZER_CHECKS = ['shift_out_of_bounds', 'float_cast_overflow', 'invalid_builtin', 'out_of_bounds'];

/** With these, what C leaves undefined either has the translation's meaning or sets a flag. */
export const ROUTINE_FLAGS =
  '-O0 -fPIC -fwrapv -fno-builtin -fno-strict-aliasing -ffp-contract=off -fvisibility=hidden -ffunction-sections -fdata-sections -fsanitize=shift-exponent,float-cast-overflow,builtin,bounds'.split(
    ' ',
  );

const WORD = 'unsigned long long';

/** An address differs between the two sides unless it lies in the trial's memory, or is no address at all. */
export const SUPPORT: readonly string[] = [
  `${EXPORTED} ${WORD} ${SHARED.state}[6];`,
  ...SANITIZER_CHECKS.map(
    (name) =>
      `void ${OWN}${name}(void) __asm__("__ubsan_handle_${name}"); void ${OWN}${name}(void) { ${SHARED.state}[4] = 1; }`,
  ),
  `static void ${OWN}scrub(void) { volatile char ${OWN}s[2048]; int ${OWN}i; for (${OWN}i = 0; ${OWN}i < 2048; ${OWN}i++) ${OWN}s[${OWN}i] = ${SHARED.state}[5]; }`,
  `static ${WORD} ${OWN}place(const volatile void *${OWN}p) { ${WORD} ${OWN}a = (__SIZE_TYPE__)${OWN}p; return ${OWN}a - ${SHARED.state}[0] <= ${SHARED.state}[1] || ${OWN}a + 65536 < 131072 ? ${OWN}a : 1; }`,
];

const MOST_MEMORY = 2 ** 20;

const expressionsOf = (code: Routine | Computed): Expression[] =>
  code.kind === 'computed' ? [code.expression] : expressionsIn(code.translation.body);

/** The routine, and all the code and data that it names at any remove. */
function closureOf(routine: Routine | Computed): Set<Declaration> {
  const found = new Set<Declaration>([routine]);
  for (const each of found) {
    const isCode = each.kind === 'macro' || each.kind === 'inline' || each.kind === 'computed';
    const expressions = isCode
      ? expressionsOf(each)
      : each.kind === 'variable' && each.initializer
        ? [each.initializer]
        : [];
    if (expressions.some(dependsOnPosition)) decline('its value depends on where it is used');
    for (const expression of expressions)
      visitNodes(expression, (node) => void (node.kind === 'reference' && found.add(node.declaration)));
  }
  return found;
}

/** The first pointer type that a parameter is cast to, or that it must have for a pointer to be stored through it. */
function castOf(param: Local, body: readonly Statement[]): CType | undefined {
  const isParam = (node: Expression): boolean => node.kind === 'local' && node.local === param;
  const casts: CType[] = [];
  for (const expression of expressionsIn(body))
    visitNodes(expression, (node) => {
      if (node.kind === 'convert' && isParam(node.operand)) casts.push(node.type);
      if (node.kind !== 'assign' || node.target.kind !== 'dereference' || !isParam(node.target.operand)) return;
      if (someNode(node.source, ({ kind, type }) => kind === 'convert' && pointee(type) !== undefined))
        casts.push(pointerTo(pointerTo(VOID)));
    });
  return casts.find((type) => pointee(type) && !isDynamic(type));
}

function mayLoop(declaration: Declaration): boolean {
  if (declaration.kind !== 'macro' && declaration.kind !== 'inline') return false;
  const hasBlock = expressionsOf(declaration).some((each) => someNode(each, ({ kind }) => kind === 'block'));
  return hasBlock || statementsIn(declaration.translation.body).some(({ kind }) => kind === 'loop');
}

export class RoutinePlanner {
  private readonly stubs = new Map<string, Line>();
  private readonly basic: BasicTypes;

  constructor(
    private readonly planner: Planner,
    private readonly isStandard: (symbol: string) => boolean,
  ) {
    this.basic = new BasicTypes(planner.types.target);
  }

  /** Its calls are kept as a set, since C leaves the order of many open. */
  private stubOf(callee: CFunction): Line[] {
    const { name, symbol, type, isNoreturn, returnsTwice, shimBody } = callee;
    // With built-ins turned off, the compiler would not know the type of one that the headers leave undeclared.
    if (HARMLESS.test(symbol))
      return this.planner.types.names.bindingOf(callee).isLocal ? decline(`it calls ${name}`) : [];
    const parts = [type.returns, ...type.params.map((each) => each.type)];
    const isPlain = parts.every((each) => asArithmetic(each) || pointee(each) || bare(each).kind === 'void');
    if (this.isStandard(symbol) || isNoreturn || returnsTwice || shimBody || !isPlain || !/^\w+$/.test(symbol))
      decline(`it calls ${name}`);
    if (this.stubs.has(symbol)) return [this.stubs.get(symbol)!];
    const [result, ...params] = parts.map((each) => (pointee(each) ? 'void *' : this.planner.spell(bare(each))));
    const list = [...params.map((c, index) => `${c} ${OWN}${index}`), ...(type.isVariadic ? ['...'] : [])].join(', ');
    const words = type.params.map(({ type: each }, index) =>
      pointee(each) ? `${OWN}place(${OWN}${index})` : asInteger(each) ? `${OWN}${index}` : `(${OWN}${index} > 1)`,
    );
    const hash = words.reduce(
      (sum, word) => `(${sum} + ${word}) * 0x9e3779b97f4a7c15ull`,
      `${this.stubs.size + 1} * 0xd1342543de82ef95ull`,
    );
    const zeros = asFunction(type.returns) ? '0' : `(void *)(__SIZE_TYPE__)${SHARED.state}[2]`;
    const reply =
      bare(type.returns).kind === 'void' ? '' : `return ${pointee(type.returns) ? zeros : `${OWN}h >> 56 & 3`};`;
    const head = `${EXPORTED} ${result} ${OWN}stub_${this.stubs.size}(${list || 'void'})`;
    // The compiler need not make the call of a pure function.
    const note = callee.isPure ? '' : `${SHARED.state}[3] |= 1ull << (${OWN}h >> 58);`;
    const body = `${WORD} ${OWN}h = ${hash}; ${note} ${reply}`;
    this.stubs.set(symbol, { early: `${head} __asm__("${symbol}"); ${head} { ${body} }` });
    return [this.stubs.get(symbol)!];
  }

  /** Has the compiler use the header's body, where it would call the library's copy. */
  private bodyOf({ name }: Routine): Line {
    const early = `extern __typeof__(${name}) ${name} __attribute__((__always_inline__));`;
    return this.stubs.get(name) ?? this.stubs.set(name, { early }).get(name)!;
  }

  /** The type that a parameter is sampled as. */
  private sampledType(param: Local, body: readonly Statement[]): CType {
    const { name, type, role, accepts } = param;
    if (!role && !accepts && isDynamic(type) && isUsedAsPointer(param, body))
      return castOf(param, body) ?? pointerTo(this.basic.integer('unsigned char'));
    if (role && role !== 'integer') decline(`its argument ${name} is more than a value`);
    const own = unqualified(accepts?.[0] ?? type);
    return role || bare(own).kind === 'argument'
      ? this.basic.int
      : isDynamic(own)
        ? decline(`the type of ${name} is open`)
        : own;
  }

  /** Each pointer has room for a few objects. */
  private memoryFor(types: readonly CType[]): Pick<RoutineTrial, 'inputs' | 'leaves' | 'zerosAt'> {
    const { target } = this.planner.types;
    const leaves: Leaf[] = [];
    let end = 0;
    const inputs = types.map((type): Input => {
      const scalar = asArithmetic(type);
      if (scalar)
        return scalar.kind === 'integer'
          ? { kind: 'integer', bits: scalar.bits, isSigned: scalar.isSigned }
          : { kind: 'float' };
      if (asFunction(type)) return { kind: 'null' };
      if (!pointee(type) && !isRecord(bare(type))) decline('it takes a vector or a complex number');
      const object = pointee(type) ?? type;
      const size = extentOf(object, target)?.size;
      const [at, length] = [end, size ? Math.max(2, Math.floor(64 / size)) : 64];
      leavesOf({ kind: 'array', of: size ? object : this.basic.integer('char'), length }, target, at, leaves);
      end = roundUp(at + (size || 1) * length + 1, 128);
      return { kind: pointee(type) ? 'pointer' : 'record', at };
    });
    return end > MOST_MEMORY ? decline('its arguments are too large') : { inputs, leaves, zerosAt: end };
  }

  /** What the compiled side returns. It is wide, so that it hides no difference in width. */
  private resultOf(type: CType): [RoutineTrial['result'], CType] {
    const [inner, integer] = [bare(type), asInteger(type)];
    if (inner.kind === 'void') return ['void', VOID];
    if (integer) return ['integer', integer.bits > 64 ? integer : this.basic.integerOfWidth(64, integer.isSigned)!];
    if (inner.kind === 'float' || inner.kind === 'argument') return ['float', this.basic.double];
    if (inner.kind === 'pointer') return isText(type) ? ['text', unqualified(type)] : ['pointer', pointerTo(VOID)];
    return isRecord(inner)
      ? [dataOf(type, this.planner.types.target), unqualified(type)]
      : decline('its result is an array, a vector or a complex number');
  }

  plan(key: string, routine: Routine | Computed): Planned {
    const { planner } = this;
    const closure = [...closureOf(routine)];
    const variable = closure.find((each) => each.kind === 'variable' && each.symbol !== null);
    if (variable) decline(`it uses the library's variable ${variable.name}`);
    const stubs = closure.flatMap((each) =>
      each.kind === 'function' ? this.stubOf(each) : each.kind === 'inline' && each.isExternal ? this.bodyOf(each) : [],
    );
    const isComputed = routine.kind === 'computed';
    const { params, returns, body } = isComputed
      ? { params: [], returns: routine.type, body: [] }
      : routine.translation;
    const types = params.map((param) => this.sampledType(param, body));
    const [result, returned] = this.resultOf(returns);

    const name = planner.newName();
    const args = `(${types.map((_, index) => OWN + index).join(', ')})`;
    const isCalled = routine.kind === 'inline' || types.length > 0 || /^#define [^\s(]+\(/.test(routine.definition!);
    const use = `${routine.kind === 'inline' ? `(${routine.name})` : routine.name}${isCalled ? args : ''}`;
    const cast = typeof result === 'string' ? `(${planner.spell(returned)})` : '';
    const list = types.map((type, index) => `${planner.spell(type)} ${OWN}${index}`).join(', ') || 'void';
    const statement = result === 'void' ? `${use};` : `return ${cast}(${use});`;
    // The stack is filled from here, since the way into C leaves its own traces there. The gap skips the filler's own variables.
    const inner = `static ${planner.spell(returned)} ${name}_use(${list}) { ${statement} }`;
    const outer = `${name}(${list}) { ${OWN}scrub(); void *volatile ${OWN}gap = __builtin_alloca(64); ${result === 'void' ? '' : 'return '}${name}_use${args}; }`;
    const identifier = planner.types.names.of(routine);
    const translated: Doc = isComputed ? thunk(`${identifier}.value`) : identifier;
    return {
      keys: [key],
      trial: { kind: 'routine', ...this.memoryFor(types), result, mayLoop: closure.some(mayLoop) },
      lines: [...stubs, { early: `${inner} ${EXPORTED} ${planner.spell(returned)} ${outer}` }],
      code: planner.code(name, returned, types, false, [['translated', translated]]),
    };
  }
}
