// Which functions make, take and free each type.
//
// Taking and returning are facts of a signature. C has no way to say "this frees that" but a rare attribute, so
// setting up and freeing are otherwise read from the verb in a function's name.
import { spell } from '../model/spell.js';
import { bare, isConst, type CType, type Parameter } from '../model/type.js';
import { isTagged, signatureOf, type Entry } from './entry.js';

export interface TypeUses {
  /** They return it, hand it out through a `T **`, or initialise it. */
  readonly makes: Entry[];
  readonly takes: Entry[];
  readonly frees: Entry[];
}

export interface Layer {
  readonly type: CType;
  /** How many pointers lie between it and the type that was asked about. */
  readonly depth: number;
  readonly isConst: boolean;
}

const CREATES = /new|create|open|alloc|init/i;
const INITIALISES = /^init(ialize|ialise)?\d*$/;
const FREES = /(?:free|close|destroy|delete|release|dispose|unref|finali[sz]e|finish|cleanup|dealloc|deinit)(.*)$/;
const ENDS = /^(end|fini)$/;

/** A type, and each that lies under it through typedefs and pointers. */
export function layersOf(type: CType): Layer[] {
  const layers: Layer[] = [];
  for (let depth = 0, isReadOnly = false; ;) {
    isReadOnly ||= isConst(type);
    layers.push({ type, depth, isConst: isReadOnly });
    if (type.kind === 'pointer') [type, depth, isReadOnly] = [type.to, depth + 1, false];
    else if (type.kind === 'typedef' || type.kind === 'qualified' || type.kind === 'aligned') type = type.type;
    else return layers;
  }
}

/** A struct is one type under all its typedefs; any other typedef stands for itself. */
export const identityOf = (type: CType): CType => (isTagged(bare(type)) ? bare(type) : type);

const namedLayers = (type: CType): Layer[] =>
  layersOf(type).filter((layer) => layer.type.kind === 'typedef' || isTagged(layer.type));

const wordsOf = (name: string): string[] =>
  name.split(/_+|(?<=[a-z\d])(?=[A-Z])/).flatMap((word) => (word === '' ? [] : word.toLowerCase()));

/** `SSL_free`, `gzclose_r` and `xmlFreeDoc` free their argument; `SSL_free_buffers` frees something else. */
function soundsLikeFreeing(name: string, params: readonly Parameter[]): boolean {
  const words = wordsOf(name);
  if (params.length === 1 && ENDS.test(words.at(-1) ?? '')) return true;
  const object = FREES.exec(words.join(''))?.[1];
  if (object === undefined || params.length > 2) return false;
  const typeNames = namedLayers(params[0].type).map(({ type }) => wordsOf(spell(type)).join(''));
  return /^(v?\d*|.|ex|all)$/.test(object) || typeNames.some((typeName) => typeName.includes(object));
}

function roleOf(name: string, params: readonly Parameter[], index: number, layer: Layer): keyof TypeUses {
  const isPointer = bare(layer.type).kind === 'pointer';
  const indirections = layer.depth + (isPointer ? 1 : 0);
  if (indirections === 0) return 'takes';
  if (index === 0 && soundsLikeFreeing(name, params)) return 'frees';
  const slot = layersOf(params[index].type).find(({ depth }) => depth === 1);
  if (layer.depth === 0 || slot!.isConst) return 'takes';
  const isSetUp = index === 0 && wordsOf(name).some((word) => INITIALISES.test(word));
  return indirections > 1 || isSetUp ? 'makes' : 'takes';
}

export class Uses {
  readonly #byType = new Map<CType, TypeUses>();

  constructor(entries: readonly Entry[]) {
    const deallocators = new Set(
      entries.map(({ declaration }) => (declaration.kind === 'function' ? declaration.deallocator : undefined)),
    );
    for (const entry of entries) {
      const { name } = entry.declaration;
      const signature = entry.exported === undefined ? undefined : signatureOf(entry.declaration);
      if (!signature) continue;
      for (const { type } of namedLayers(signature.returns)) this.#add(type, 'makes', entry);
      for (const [index, param] of signature.params.entries()) {
        for (const layer of namedLayers(param.type)) {
          const isDeallocator = index === 0 && deallocators.has(name);
          this.#add(layer.type, isDeallocator ? 'frees' : roleOf(name, signature.params, index, layer), entry);
        }
      }
    }
  }

  #add(type: CType, role: keyof TypeUses, entry: Entry): void {
    const identity = identityOf(type);
    if (!this.#byType.has(identity)) this.#byType.set(identity, { makes: [], takes: [], frees: [] });
    const list = this.#byType.get(identity)![role];
    if (list.at(-1) !== entry) list.push(entry);
  }

  /** In header order, except that constructors come before the functions that merely return one. */
  of(type: CType): TypeUses {
    const { makes = [], takes = [], frees = [] } = this.#byType.get(identityOf(type)) ?? {};
    const rank = ({ declaration }: Entry): number => (CREATES.test(declaration.name) ? 0 : 1);
    return { makes: makes.toSorted((a, b) => rank(a) - rank(b)), takes, frees };
  }
}
