import { expect } from 'chai';
import { list } from '../../dist/src/explore/list.js';
import { hbind } from '../support/bindings.js';
import { compileLibrary, describeWith, scratch } from '../support/tools.js';
import { plainEnv, surveyOf } from './support.js';

const HEADER = `#include "parts/wheel.h"
typedef struct car_s Car;
typedef Car *CarRef;
typedef unsigned long serial;
typedef struct point { int x, y; } point;
enum gear { LOW, HIGH = 4 };
extern int car_count;
Car *car_new(const char *name);
int car_open(struct car_s **out);
const char *car_name(const Car *car);
char *car_describe(CarRef car);
serial car_serial(Car *car);
unsigned long car_weight(point at);
static inline int twice(int n) { return n * 2; }
#define CAR_LIMIT 4
#define CAR_NAME(car) car_name(car)
#define car_create car_new
#define GLUE(a) a##_glued
int car_honk(int times);
#define car_honk(times) honk_##times
unknown_t broken(void);
`;
const files = { 'parts/wheel.h': 'void wheel_spin(void);\n' };

describe('list', () => {
  let survey;
  before(() => (survey = surveyOf(HEADER, { files })));
  const names = (filters) => list(survey, filters).map(({ name }) => name);

  const FILTERS = [
    [{ kinds: ['struct'] }, 'car_s point'],
    [{ kinds: ['typedef'] }, 'Car CarRef serial point'],
    [{ kinds: ['types'] }, 'car_s Car CarRef serial point gear'],
    [{ kinds: ['inline,variable', 'constant'] }, 'LOW HIGH car_count twice CAR_LIMIT'],
    [{ names: ['car_n*'] }, 'car_new car_name'],
    [{ names: ['name'] }, 'car_name CAR_NAME'],
    [{ names: ['car_c*'], kinds: ['function'] }, 'car_create'],
    [{ files: ['wheel.h'] }, 'wheel_spin'],
    [{ files: ['parts/*'] }, 'wheel_spin'],
    [{ skipped: true }, 'GLUE car_honk broken'],
    [{ returns: ['Car *'] }, 'car_new car_create'],
    [{ takes: ['struct car_s*'] }, 'car_name car_describe car_serial CAR_NAME'],
    [{ takes: ['const Car *'] }, 'car_name CAR_NAME'],
    [{ takes: ['Car **'] }, 'car_open'],
    [{ takes: ['Car'] }, 'car_open car_name car_describe car_serial CAR_NAME'],
    [{ takes: ['CarRef'] }, 'car_describe'],
    [{ takes: ['point'] }, 'car_weight'],
    [{ returns: ['serial'] }, 'car_serial'],
    [{ returns: ['long unsigned int'] }, 'car_serial car_weight'],
    [{ returns: ['char *'], kinds: ['function'] }, 'car_name car_describe'],
    [{ returns: ['const char *'], takes: ['Car *'], kinds: ['function'] }, 'car_name'],
  ];
  for (const [filters, expected] of FILTERS) {
    it(`${JSON.stringify(filters)} gives ${expected}`, () =>
      expect(names(filters)).to.have.members(expected.split(' ')));
  }

  it('puts the named header first, in its own order', () => {
    const all = list(survey, {});
    expect(all.at(-1).name).to.equal('wheel_spin');
    const lines = all.slice(0, -1).map(({ line }) => line);
    expect(lines).to.deep.equal(lines.toSorted((a, b) => a - b));
  });

  it('has both a function and the macro over it that is skipped', () => {
    const [bound, skipped] = list(survey, { names: ['car_honk'] });
    expect(bound).to.include({ kind: 'function', export: 'car_honk', skipped: undefined });
    expect(skipped).to.include({ kind: 'macro', export: undefined, code: 'pastes' });
  });

  it('refuses a kind or a type that does not exist, and says what does', () => {
    expect(() => names({ kinds: ['class'] })).to.throw(/'class' is not a kind; choose from function/);
    expect(() => names({ takes: ['Carr *'] })).to.throw(/no type named 'Carr'.*\n +Car\n/);
  });

  it('prints the JSON of the contract', () => {
    const cwd = scratch({ 'test.h': HEADER, ...files });
    const { declarations } = JSON.parse(hbind(['list', 'test.h', '--json'], { cwd }).stdout);
    const named = (wanted) => declarations.find(({ name }) => name === wanted);
    expect(named('car_new')).to.include({ kind: 'function', file: 'test.h', line: 8 }).and.not.have.property('skipped');
    expect(named('broken')).to.include({ file: 'test.h', line: 21 });
    expect(named('broken').skipped).to.match(/unknown type 'unknown_t'/);
  });

  it('prints the reasons for what is skipped', () => {
    const cwd = scratch({ 'test.h': 'int f(void);\n#define GLUE(a) a##_glued\n' });
    const { stdout } = hbind(['list', 'test.h', '--skipped'], { cwd, env: plainEnv });
    expect(stdout).to.equal("test.h\n  2  macro  GLUE: it pastes its argument 'a' into a name\n");
  });
});

describeWith(['gcc'], 'list --missing', () => {
  const header = 'int here(void);\nint gone(void);\nextern int lost;\n#define old_gone gone\n';

  it('names what the library does not export, under any name', () => {
    const survey = surveyOf(header, { libraries: [compileLibrary('int here(void) { return 1; }')] });
    expect(list(survey, { missing: true }).map(({ name }) => name)).to.deep.equal(['gone', 'lost', 'old_gone']);
  });

  it('marks nothing unasked when no library is named', () => {
    const survey = surveyOf(header);
    expect(list(survey, {}).map(({ missing }) => missing)).to.deep.equal([undefined, undefined, undefined, undefined]);
    expect(list(survey, { missing: true })).to.have.length(4);
  });
});
