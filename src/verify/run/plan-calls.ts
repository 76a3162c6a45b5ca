// How arguments and results travel. No size or offset shows which register holds a value, so for each kind of signature
// the compiler builds a function that keeps what it gets and returns known bytes, and the runtime calls it.
import { bare, isRecord, type CType, type FunctionType } from '../../model/type.js';
import { BasicTypes } from '../../target/basic-types.js';
import { extentOf } from '../../target/layout-extent.js';
import { dataOf } from './leaves.js';
import { decline, EXPORTED, type Planned, type Planner } from './plan.js';
import { BUFFER_SIZE, SHARED } from './trial.js';

export class CallPlanner {
  /** By signature, with all pointers alike. */
  readonly planned = new Map<string, Planned>();
  private readonly address: CType;

  constructor(private readonly planner: Planner) {
    this.address = new BasicTypes(planner.types.target).size;
  }

  /** A pointer travels as an integer does, and an integer can have any value. A record may be known only by a typedef. */
  private carried(type: CType): [CType, string] {
    const inner = bare(type);
    if (inner.kind === 'pointer') return [this.address, 'void *'];
    while (type.kind === 'qualified') type = type.type;
    return isRecord(inner) ? [type, this.planner.spell(type)] : [inner, this.planner.spell(inner)];
  }

  add(key: string, type: FunctionType): void {
    const { target } = this.planner.types;
    if (type.convention) decline('it has a calling convention of its own');
    const [[returns, result], ...params] = [type.returns, ...type.params.map((each) => each.type)].map((each) =>
      this.carried(each),
    );
    const list = [...params.map(([, c], index) => `${c} hbind_probe_${index}`), ...(type.isVariadic ? ['...'] : [])];
    const signature = `${result} (${list.join(', ') || 'void'})`;
    const known = this.planned.get(signature);
    if (known) return void known.keys.push(key);

    const sizes = params.map(([each]) => extentOf(each, target)!.size);
    const starts = sizes.map((_, index) => sizes.slice(0, index).reduce((sum, size) => sum + size, 0));
    const total = sizes.reduce((sum, size) => sum + size, extentOf(returns, target)?.size ?? 0);
    if (total > BUFFER_SIZE) decline('it passes too much by value');
    const copies = sizes.map(
      (size, index) => `__builtin_memcpy(${SHARED.seen} + ${starts[index]}, &hbind_probe_${index}, ${size});`,
    );
    const reply = returns.kind === 'void' ? '' : `return *(${result} *)${SHARED.reply};`;
    const name = this.planner.newName();
    this.planned.set(signature, {
      keys: [key],
      trial: {
        kind: 'call',
        params: params.map(([each], index) => ({ at: starts[index], data: dataOf(each, target) })),
        result: returns.kind === 'void' ? undefined : dataOf(returns, target),
      },
      lines: [
        { early: `${EXPORTED} ${result} ${name}(${list.join(', ') || 'void'}) { ${copies.join(' ')} ${reply} }` },
      ],
      code: this.planner.code(
        name,
        returns,
        params.map(([each]) => each),
        type.isVariadic,
      ),
    });
  }
}
