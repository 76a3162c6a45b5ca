// A declaration that can't be read is reported under each name that it declares, and takes no neighbour with it.
import { expect } from 'chai';
import { bindHeader, reasons } from '../support/bindings.js';

/** The declaration, the names that are skipped, and the macro that the reason points to. */
const UNREADABLE = [
  ['API int f(void);', 'f', 'API'],
  ['API Unknown *f(int);', 'f', 'API'],
  ['void *API f(int) DEPRECATED("why");', 'f', 'API'],
  ['DECLARE(int) f(void) DEPRECATED;', 'f', 'DECLARE'],
  ['DEFINE_CLEANUP(x, y)\nint f(void);', 'f', 'DEFINE_CLEANUP'],
  ['DEFINE_CLEANUP(x, y)\nstatic inline int f(void) { return 1; }', 'f', 'DEFINE_CLEANUP'],
  ['int f(IN int a, OUT int *b);', 'f', 'IN'],
  ['int f OF((int a));', 'f', 'OF'],
  ['extern int v DEPRECATED;', 'v', 'DEPRECATED'],
  ['typedef struct { int a; } PACKED t;', 't', 'PACKED'],
  ['struct s { OBJECT_HEAD int a; };', 's', 'OBJECT_HEAD'],
  ['enum e { a DEPRECATED, b = 2 };', 'e a b', 'DEPRECATED'],
  ['typedef int (CALLBACK *t)(int);', 't'],
  ['int f(void), g(int x y), v = f, w[2];', 'f g v w'],
  ['int f(void)\nint g(void);', 'f g'],
  ['typedef struct s { int x y; } t, *p;', 's t p'],
  // GCC's forward declaration of a parameter has a semicolon inside its parenthesis.
  ['static inline int f(int n; int a[n], int n) { return a[n - 1]; }', 'f'],
  ['int f(int n;', 'f'],
];

describe('an unreadable declaration', () => {
  for (const [declaration, names, macro] of UNREADABLE) {
    it(`is reported as ${names}: ${declaration.replace('\n', ' ')}`, async () => {
      const c = await bindHeader(`int before(void);\n${declaration}\nint after(void);`);
      expect(Object.keys(reasons(c))).to.have.members(names.split(' '));
      for (const reason of Object.values(reasons(c))) expect(/if '(\w+)' is a macro/.exec(reason)?.[1]).to.equal(macro);
      expect([c.before, c.after].map((each) => typeof each)).to.deep.equal(['function', 'function']);
    });
  }
});
