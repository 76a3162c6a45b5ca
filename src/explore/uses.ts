// Which functions make, take and free each type.
import { bare, isConst, isRecord, type CType, type FunctionType } from '../model/type.js';
import type { Usage } from './details-data.js';
import { isTagged, signatureOf, type Entry } from './entry.js';
import { freeingChance, soundsLikeCreating, soundsLikeInitialising } from './verbs.js';

type Role = keyof Usage<Entry> | 'perhaps frees';

interface Use {
  readonly role: Role;
  readonly entry: Entry;
  /** The name under which the signature has the type. */
  readonly written: CType;
}

interface Layer {
  readonly type: CType;
  /** How many pointers lie between it and the type that was asked about. */
  readonly depth: number;
  readonly isConst: boolean;
}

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

const namedLayers = (type: CType): (Layer & { name: string })[] =>
  layersOf(type).flatMap((layer) =>
    layer.type.kind === 'typedef' || isTagged(layer.type) ? { ...layer, name: layer.type.name } : [],
  );

/** Each type that is named on the way down, under its outermost name. */
const distinctLayers = (type: CType): Layer[] =>
  namedLayers(type).filter((layer, at, all) => at === 0 || identityOf(all[at - 1].type) !== identityOf(layer.type));

const leadsTo = (from: CType, to: CType): boolean => layersOf(from).some(({ type }) => type === to);

/** What a function does to the type at one layer of one parameter. */
function roleOf(name: string, { params }: FunctionType, index: number, layer: Layer): Role {
  const { type } = params[index];
  const inner = bare(layer.type);
  const indirections = layer.depth + (inner.kind === 'pointer' ? 1 : 0);
  if (indirections === 0) return 'takes';
  if (index === 0 && params.length <= 2) {
    const chance = freeingChance(
      name,
      namedLayers(type).map((each) => each.name),
    );
    if (chance) return chance === 'surely' && params.length === 1 ? 'frees' : 'perhaps frees';
  }
  if (layer.depth === 0 || layersOf(type).find(({ depth }) => depth === 1)!.isConst) return 'takes';
  // A `T **` hands one out. Only a record that the caller can allocate can be set up in place.
  const isSetUp = index === 0 && isRecord(inner) && inner.layout !== null && soundsLikeInitialising(name);
  return indirections > 1 || isSetUp ? 'makes' : 'takes';
}

export class Uses {
  readonly #byType = new Map<CType, Use[]>();

  constructor(entries: readonly Entry[]) {
    const deallocators = new Set(
      entries.map(({ declaration }) => (declaration.kind === 'function' ? declaration.deallocator : undefined)),
    );
    for (const entry of entries) {
      const { name } = entry.declaration;
      const signature = entry.exported === undefined ? undefined : signatureOf(entry.declaration);
      if (!signature) continue;
      for (const { type } of distinctLayers(signature.returns)) this.#add(type, 'makes', entry);
      for (const [index, param] of signature.params.entries()) {
        for (const layer of distinctLayers(param.type)) {
          const isDeallocator = index === 0 && deallocators.has(name);
          this.#add(layer.type, isDeallocator ? 'frees' : roleOf(name, signature, index, layer), entry);
        }
      }
    }
  }

  #add(type: CType, role: Role, entry: Entry): void {
    const identity = identityOf(type);
    (this.#byType.get(identity) ?? this.#byType.set(identity, []).get(identity)!).push({ role, entry, written: type });
  }

  /** In header order, but with functions before macros, and constructors before what merely returns one. */
  of(type: CType): Usage<Entry> {
    // Two typedefs of one struct are one type to the compiler, but two things to the library's author.
    const uses = (this.#byType.get(identityOf(type)) ?? []).filter(
      ({ written }) => leadsTo(written, type) || leadsTo(type, written),
    );
    const doubtful: Role = uses.some(({ role }) => role === 'frees') ? 'takes' : 'frees';
    const having = (wanted: Role): Entry[] => {
      const found = uses.filter(({ role }) => (role === 'perhaps frees' ? doubtful : role) === wanted);
      const rank = ({ kind, declaration }: Entry): number =>
        (wanted === 'makes' && soundsLikeCreating(declaration.name) ? 0 : 2) + (kind === 'function' ? 0 : 1);
      return [...new Set(found.map(({ entry }) => entry))].sort((a, b) => rank(a) - rank(b));
    };
    return { makes: having('makes'), takes: having('takes'), frees: having('frees') };
  }
}
