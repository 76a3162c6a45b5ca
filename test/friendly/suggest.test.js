import { expect } from 'chai';
import { suggest } from 'hbind';
import { methodName } from '../../dist/src/rules/handles.js';
import { LIBRARIES, measure, precision, recall, total } from '../../scripts/measure-suggestions/measure.js';
import { describeWith, scratch } from '../support/tools.js';

const spell = ({ kind, parameter, of, value }) =>
  [kind, parameter, of && `of ${of}`, typeof value === 'string' && value].filter(Boolean).join(' ');

async function suggestionsFor(header, { files, ...options } = {}) {
  const cwd = scratch({ 'test.h': `#include <stddef.h>\n${header}`, ...files });
  return (await suggest({ headers: ['test.h'], cwd, ...options })).suggestions;
}

/** Each row is a header, and what is suggested for its `f` on that basis. */
function table(basis, rows) {
  for (const [title, [header, ...expected]] of Object.entries(rows))
    it(title, async () => {
      const own = (await suggestionsFor(header)).filter(
        (each) => /^(?:\w+_)?f$|_f_/.test(each.function) && each.basis === basis,
      );
      expect(own.map(spell)).to.have.members(expected);
    });
}

describe('suggest: what a library states', () => {
  const SAL = '#define _Out_\n#define _In_\n#define _Inout_\n#define _In_reads_(n)\n#define _Out_writes_bytes_(n)\n';
  table('stated', {
    access: [
      '__attribute__((access(read_only, 2, 1), access(write_only, 3))) void f(int a, const int *b, long *c);',
      'length 1 of 2',
      'out 3',
    ],
    'an output of an open size': ['struct s { int n, items[0]; };\n/** @param[out] a where */\nvoid f(struct s *a);'],
    'access to a buffer': ['__attribute__((access(write_only, 1))) void f(char *a);'],
    malloc: ['void drop(void *); __attribute__((malloc(drop))) char *f(void);', 'owns drop', 'text'],
    cleanup: [
      'struct s; void f(struct s *); static inline void gone(struct s **p) { f(*p); }\n#define AUTO __attribute__((cleanup(gone)))',
      'destructor s',
    ],
    'an output of a fixed size': [
      '/**\n * f:\n * @a: (out) (array fixed-size=3): where\n */\nvoid f(float *a);',
      'outSize 1 3',
      'out 1',
    ],
    counted_by: ['#define __counted_by(n)\nvoid f(const int *__counted_by(b) a, int b);', 'length 2 of 1'],
    sized_by: ['#define __sized_by(n)\nvoid f(void *__sized_by(b) a, int b);', 'length 2 of 1'],
    'sized_by, of elements that are no bytes': ['#define __sized_by(n)\nvoid f(int *__sized_by(b) a, int b);'],
    'an array parameter': ['void f(int a, const double b[a]);', 'length 1 of 2'],
    'an array parameter whose bound a macro writes': [
      '#define BOUND(n) (n)\nvoid f(size_t a, const char b[BOUND(a)], size_t *c, char d[BOUND(*c)]);',
      'length 1 of 2',
      'length 3 of 4',
    ],
    nullability: ['#define _Nonnull\nstruct s *_Nonnull f(void);', 'nullable'],
    SAL: [
      `${SAL}void f(_In_reads_(b) int *a, _In_ int b, _Out_ int *c, _Inout_ int *d, _Out_writes_bytes_(g) void *e, int g);`,
      'length 2 of 1',
      'out 3',
      'inout 4',
      'length 6 of 5',
    ],
    Doxygen: [
      '/** @param[in] a one\n @param[out] b two\n @param[in,out] c three */\nvoid f(int *a, int *b, int *c);',
      'out 2',
      'inout 3',
    ],
    'a function that a macro hides': [
      '/** @param[out] b two */\nint f(int a, int *b); int quick(int a, int *b);\n#define f(a, b) quick(a, b)',
      'out 2',
    ],
    "Doxygen's output buffer": ['/** @param[out] samples where to */\nvoid f(float *samples, size_t count);'],
    'gtk-doc': [
      '/**\n * f:\n * @a: (array length=b): one\n * @c: (out): two\n * @d: (scope call) (closure e): three\n */\nvoid f(int *a, int b, int *c, void (*d)(void *), void *e);',
      'length 2 of 1',
      'out 3',
      'closure 5 of 4',
    ],
  });

  it('reads a .gir file only when it is named', async () => {
    const gir = `<repository><namespace><function c:identifier="f"><parameters>
      <parameter name="a"><array length="1"/></parameter><parameter name="b"/></parameters></function></namespace></repository>`;
    const found = (options) => suggestionsFor('void f(int *a, int b);', { files: { 'T.gir': gir }, ...options });
    expect((await found({})).filter(({ basis }) => basis === 'stated')).to.eql([]);
    expect((await found({ gir: ['T.gir'] })).map(spell)).to.eql(['length 2 of 1']);
    expect(await found({ gir: ['test.h'] }).catch(String)).to.include('test.h');
  });
});

describe('suggest: guesses', () => {
  const namesAnd = async (header) => (await suggestionsFor(header)).map((each) => `${each.function} ${spell(each)}`);

  it('takes a destructor by address, and not the function that only empties the object', async () => {
    const found = await namesAnd(`struct frame { int n; }; struct frame *av_frame_alloc(void);
      void av_frame_unref(struct frame *a); void av_frame_free(struct frame **a); void av_receive(int n, struct frame *out);`);
    expect(found.filter((each) => !each.startsWith('av_frame_alloc'))).to.have.members([
      'av_frame_free destructor frame',
      'av_frame_free endsByAddress 1',
    ]);
  });

  it('takes none that frees an array which the library gives', async () => {
    const found = await namesAnd(
      'struct item; struct item **x_items(void); struct item *x_item_new(void); void x_free(struct item **a);',
    );
    expect(found.filter((each) => /destructor|ends/.test(each))).to.eql([]);
  });

  it('takes a named void pointer for an object, which is no buffer, and whose free is not for text', async () => {
    const found = await namesAnd(`typedef void *x_node; void x_free(x_node node); void x_item(x_node node, unsigned n);
      char *x_dup_key(x_node node); typedef void *x_pointer; void x_put(x_pointer data, unsigned n);`);
    expect(found).to.eql(['x_put length 2 of 1']);
  });

  it('knows del, and a decref by address beside an array', async () => {
    const found = await namesAnd(`struct a; struct a *x_a_client_new(void); void x_a_del(struct a *a);
      struct item; struct item **x_items(void); struct item *x_item_new(void); void x_decref(struct item **item);`);
    expect(found).to.include.members(['x_a_del destructor a', 'x_decref destructor item']);
  });

  it('owns what is received', async () => {
    const found = await namesAnd('struct msg; struct msg *x_msg_recv(void *from); void x_msg_free(struct msg *a);');
    expect(found).to.include('x_msg_recv owns');
  });

  it('frees an object as its comment says', async () => {
    const found =
      await namesAnd(`struct io; struct io *x_io_new(void); void x_io_free(struct io *a); void x_end_input(struct io **a);
      /** It must be closed with x_end_input(). */
      struct io *x_open_input(void);`);
    expect(found).to.include('x_open_input owns x_end_input');
  });

  table('guessed', {
    'a length on either side': [
      'void f(const void *data, size_t size, int n_points, const double *points);',
      'length 2 of 1',
      'length 3 of 4',
    ],
    'no output for the struct that a family of functions takes first': [
      'typedef struct { int *rows; } x_result; int x_rows(x_result *result); int x_f(x_result *result, int row);',
    ],
    'none for a struct that has to be set up': [
      'typedef struct { int *at; } x_row; int x_row_init(x_row *, int); void x_row_destroy(x_row *); void x_f(int a, x_row *res);',
    ],
    'none for the object that a method fills': [
      'typedef struct { int *at; } x_box; x_box *x_box_new(void); void x_box_free(x_box *);\n/** @param box the box to be filled */\nvoid x_box_f(x_box *box, int with);',
    ],
    'none for an object that the library creates': [
      'typedef struct { int *at; } x_box; x_box *x_box_create(void); void x_box_free(x_box *);\n/** @param box it will be filled */\nvoid x_f(int with, x_box *box);',
    ],
    'none for what is used to fill something else': [
      'struct s { int n; };\n/** @param b the data used to fill the texture */\nvoid x_f(int a, struct s *b);',
    ],
    "none for the caller's array of pointers": [
      'struct s;\n/** @param each If given, a long array of pointers, which will be filled. */\nvoid x_f(int a, struct s **each);',
    ],
    'none for the size of a buffer that is set, which C fills in later': [
      'struct s; void x_f_set_offsets_buffer(struct s *query, unsigned long *buffer, unsigned long *buffer_size);',
      'keeps 2 of 1',
      'keeps 3 of 1',
    ],
    'none for a list of enumerators': ['enum mode { A }; void x_get_f(int a, enum mode *list);'],
    'one for an enumerator that is named as a shape': [
      'enum form { A }; void x_get_f(int a, enum form *shape);',
      'out 2',
    ],
    'an input buffer that is kept, whatever follows in the name': [
      'struct s; void x_set_input_buffer_f(struct s *to, const void *bytes);',
      'keeps 2 of 1',
    ],
    'no length that a comment names, where it counts elements of another size': [
      '/** @param base An array of length [count]. */\nvoid f(void *base, size_t count, size_t size);',
    ],
    'none for what a function frees': ['struct s; void x_free_f(struct s *owner, const char **out_name);'],
    'none for a number that stands for an object': ['typedef unsigned x_key_t; void x_key_f(x_key_t *key);'],
    'one where that number is made': ['typedef unsigned x_key_t; void x_key_create_f(x_key_t *key);', 'out 1'],
    'none for what a comment calls an array': [
      '/** @param status An array of length [rows], to be filled in.\n@param total The sum. */\nvoid x_get_f(int *status, int *total);',
      'out 2',
    ],
    "none for what another function's comment calls an array": [
      '/** @param cost An array of costs. */\nvoid x_pass(const double *cost);\nvoid x_get_f(double *cost, double *offset);',
      'out 2',
    ],
    'none for several things with a limit': [
      'struct note { int n; }; void x_get_f(int a, struct note *out_notes, int max_entries);',
    ],
    'none for handles beside a count': ['typedef struct s *x_vector; void x_f(int nvec, double by, x_vector *z);'],
    'none for a variable that other functions build up': [
      'struct dict; void y_dict_set(struct dict **to, int key); void x_f(const char *url, struct dict **settings_in_use);',
    ],
    'nor where its comment goes on to say that it is filled': [
      'struct dict; void y_dict_set(struct dict **to, int key);\n/** @param own The settings. On return it will be filled with the unused ones. */\nvoid x_f(int a, struct dict **own);',
    ],
    'none for pointers that share a count': ['void x_f(double *x, double *y, size_t n);'],
    'the length that the comment of each array names': [
      '/** @param start An array of length [rows].\n@param index An array of size [used].\n@param value An array of size [used]. */\nvoid f(int rows, int used, const int *start, const int *index, const double *value);',
      'length 1 of 3',
      'length 2 of 4',
      'length 2 of 5',
    ],
    'no length for a count of what a name stands for': [
      '/** @param num_parts Number of parts in topic. */\nvoid f(const char *topic, int num_parts);',
    ],
    'none for a flag or a limit before a list': [
      'void f(int use_grid_names, const char *const *options, int a, size_t limit_count, const char *const *others);',
    ],
    'none for the value of an option': ['void x_f_set_size(int, const char *, size_t);'],
    'the objects in an array, where the comment that it refers to gives them away': [
      `struct s; struct s *x_new(void); void x_free(struct s *);
      /** The ownership of the pointed-to objects is transferred. */\nvoid x_join(struct s **parts, int nparts);
      /** \\see x_join */\nvoid x_f(int flags, struct s **parts, int nparts);`,
      'length 3 of 2',
      'takesItems 2',
    ],
    'an argument that the comment says is freed': [
      'struct s; struct s *x_new(void); void x_free(struct s *);\n/** The `conf` object is freed by this function. */\nvoid x_f(struct s *conf, struct s *other);',
      'takes 1',
    ],
    'no size for an error from the name of an error code': [
      'enum { X_ERR_MSG_SIZE_TOO_LARGE = 10 }; void x_f(char *errstr);',
    ],
    'nor for a buffer that has a length of its own': [
      '#define X_ERRBUF_SIZE 256\nvoid x_f(char *errstr, size_t errstr_size);',
      'length 2 of 1',
    ],
    'no message through a function that acts': [
      `typedef enum { X_OK, X_BAD } x_status; struct s; struct x_error;
      const char *x_error_string(struct x_error *); struct x_error *x_enable(struct s *); x_status x_f(struct s *it);`,
      'errors nonzero',
    ],
    'an owner for the result, whatever is said of the argument that is freed': [
      'struct s; struct s *x_new(void); void x_free(struct s *);\n/** The conf object is freed by this function and must not be freed again. */\nstruct s *x_new_f(struct s *conf);',
      'takes 1',
      'owns',
      'parent 1',
      'errors null',
    ],
    'nothing taken where no object could hold it': [
      'struct s; struct s *x_new(void); void x_free(struct s *); void x_scale_add_f(double by, struct s *a);',
    ],
    'no owner for what must not outlive its argument': [
      'struct s; struct s *x_new(void); void x_free(struct s *);\n/** It must not be used after the message. */\nvoid x_f(const void *message, struct s **out);',
      'out 2',
    ],
    'no output that ends in a flexible array': ['struct s { int n, items[]; }; void get_f(int a, struct s *out);'],
    'nor in an array of one': ['struct s { int n; struct { char text[1]; } in; }; void get_f(int a, struct s *out);'],
    'an output that ends in a whole array': [
      'struct s { int n, items[4]; }; void get_f(int a, struct s *out);',
      'out 2',
    ],
    'a function that closes through an address': [
      'struct f; struct f *f_new(void); void f_free(struct f *); void x_f_close(struct f **a);',
      'endsByAddress 1',
    ],
    'a function that uses an object up': [
      'struct m; struct m *m_new(void); void m_destroy(struct m **self);\n/** Sends it, and destroys it. */\nvoid f(struct m **a);',
      'endsByAddress 1',
    ],
    'a count of elements of unknown size': ['void f(void *base, size_t count, size_t size);'],
    'a size in bytes of wider elements': ['void f(const int *values, size_t n_bytes);'],
    'elements that lie a stride apart': ['void f(int count, const float *first, int stride);'],
    'the length of a string': ['void f(const char *text, int length);', 'textLength 2 of 1'],
    'a struct that is named data': ['struct s { int x; }; void f(const struct s *data, unsigned size);'],
    'text that is parsed': ['void x_f_from_string(const char *buffer, size_t length);', 'textLength 2 of 1'],
    'two sizes of one buffer': ['void f(void *data, size_t maxsize, size_t offset, size_t size);'],
    'the size of a file': ['#include <sys/types.h>\nint f(const char *file, off_t length);'],
    'one length for two blocks': ['int f(const void *a, const void *b, size_t n);'],
    'the dimensions of a matrix': ['void f(const double *base, size_t n1, size_t n2);'],
    'an index before an output': ['struct p; int get_f(struct p *p, int n, unsigned char **s);', 'out 3'],
    'a signed size of text': ['#include <sys/types.h>\nvoid f(const char *data, ssize_t size);', 'textLength 2 of 1'],
    'a count that is named after the second of its arrays': [
      'struct a { int x; }; void f(unsigned itemCount, const struct a *infos, int flags, long *items);',
      'length 1 of 2',
      'length 1 of 4',
    ],
    'a function that is there to be passed as a callback': [
      'typedef void (*visit)(int n_values, const int *values, void *data); void f(int n_values, const int *values, void *data);',
    ],
    'the length of the result, beside a key': ['int *f(const char *key, size_t *length);', 'out 2', 'resultLength 2'],
    outputs: ['struct w; void w_get_f(struct w *w, int *width, int *height);', 'out 2', 'out 3'],
    'one value that is computed from an array': [
      'void f(const double *values, size_t n, double *mean);',
      'length 2 of 1',
      'out 3',
    ],
    'an output beside a number that is no count': ['void f(int n, int d, int *quotient);', 'out 3'],
    'an array like the input': ['void f(const float *in, size_t n, int flags, float *out);', 'length 2 of 1'],
    'an array before its stride': ['void f(double *y, int incy);'],
    'an array before a count that fits no rule': ['void f(short *wp, long n);'],
    'a wide string': ['typedef unsigned short XChar; void f(XChar *dst, const char *src);'],
    'unnamed pointers before a number': ['struct s; int f(struct s *, unsigned *, int);'],
    'a vector of values': ['void get_f_v(int which, float *params);'],
    'the size of what C fills in': ['struct a { int x; }; int f(int fd, struct a *addr, unsigned *addr_len);'],
    'a position in a buffer': ['int f(const char *in, size_t *in_pos, size_t in_size);'],
    'an unnamed size after a buffer': ['int f(int, unsigned char *, size_t *);', 'length 3 of 2'],
    'a va_list': ['#include <stdarg.h>\nint get_f(int tag, va_list list);'],
    'the arguments of a program, before a table': [
      'struct o { int a; }; void f(int argc, const char **argv, const struct o *options);',
      'length 1 of 2',
      'terminated 2',
    ],
    'what main() was given': ['void f(int *argc, char ***argv);'],
    'asking twice': ['void enumerate_f(unsigned *itemCount, int *items);', 'length 1 of 2', 'askTwice 2'],
    'a callback with a destroy function': [
      'void f(void (*run)(int, void *), void *data, void (*destroy)(void *));',
      'closure 2 of 1',
      'destroy 3 of 1',
    ],
    'a new object': ['typedef struct t t; t *t_new_f(void); void t_free(t *);', 'owns', 'errors null'],
    'freeing with an allocator': [
      'typedef struct f x_f; x_f *x_new(void); void x_destroy(x_f *); void x_f_free(x_f *, void *block);',
    ],
    'arithmetic on handles': [
      'typedef struct t t; t *t_new(void); void t_free(t *); void t_add_f(t *sum, t *a, t *b);',
    ],
    'a child that is added': [
      'typedef struct t t; t *t_new(void); void t_free(t *); void t_add_f(t *parent, t *child);',
      'takes 2',
      'parent 2 of 1',
    ],
    'a borrowed object': ['typedef struct t t; t *t_new(void); t *t_get_f(void); void t_free(t *);'],
    'a destructor with a filler in its name': [
      'typedef struct t t; t *t_create_f(void); void t_destroy_instance(t *);',
      'owns',
      'errors null',
    ],
    'a destructor that undoes a maker': [
      'typedef struct t t; t *t_init_f(void); void t_done_f(t *);',
      'owns',
      'errors null',
      'destructor t',
    ],
    'a verb that says too little alone': [
      'typedef struct t t; t *t_new(void); void t_done_f(t *); void t_f_clear(t *);',
    ],
    'a getter that is the only source': [
      'typedef struct t t; void t_get_f(int id, t **found); void t_free(t *);',
      'out 2',
      'owns 2',
    ],
    'a getter beside a maker': [
      'typedef struct t t; t *t_new(void); void t_get_f(int id, t **found); void t_free(t *);',
      'out 2',
    ],
    'a stream that is named out': ['#include <stdio.h>\nvoid t_f(FILE *out);'],
    'an object that is both the result and an output': [
      'typedef struct t t; t *t_new(void); void t_free(t *); t *t_f(t **into, const char *text, int flags);',
      'owns',
      'errors null',
    ],
    'the answer to a query': [
      'typedef struct t t; typedef struct r r; r *t_query_f(t *, int); void r_free(r *);',
      'owns',
      'errors null',
    ],
    'a new object that its maker may link in': [
      'typedef struct t { struct a *first; } t; typedef struct a { t *owner; } a; a *a_new_f(t *); void a_free(a *);',
    ],
    'a wide integer after untyped memory, both without names': [
      'long t_f(void *, unsigned long long, int);',
      'length 2 of 1',
    ],
    'a maker whose name has a verb of freeing in it': [
      'typedef struct t t; int t_f_init_free_type(t **made);',
      'out 1',
    ],
    'a plain integer that is named as a status': [
      '#define T_ERR_OK 0\ntypedef int t_error; const char *t_error_string(t_error); t_error t_f(int);',
      'errors nonzero',
      'message t_error_string(result)',
    ],
    'a new object that knows what went wrong': [
      `typedef struct t t; typedef enum { T_OK, T_BAD } t_state;
      t *t_open_f(void); void t_free(t *); t_state t_status(t *); char *t_error_message(t *);`,
      'owns',
      'failsIf !result || t_status(result)',
      'nullable',
      'message result ? t_error_message(result) : 0',
    ],
    'samples and how many of them': ['long t_f(int handle, short *ptr, long frames);'],
    'user data that is a pointer to a pointer': [
      'void t_f(int id, void **extra, void (*run)(void **extra));',
      'keeps 3',
    ],
    'a buffer that is to grow': ['void t_f(unsigned char *data, int len, int new_len);'],
    'the end of a file': ['/** @return the byte, or -1 at the end of the file or on error */ int t_f(int id);'],
    'UTF-16 text': ['typedef unsigned short T_WCHAR; int t_get_f(int id, T_WCHAR *name, int *kind);', 'out 3'],
    'a pointer to ids, beside one to a count': ['int t_f(int id, int *ndimsp, int *dimidsp);', 'out 2'],
    'a frame of samples': ['int t_f(int state, float *out);'],
    'what is left of a buffer': ['int t_f(int state, size_t *inbytesleft);'],
    'an object that is looked up by a number': ['typedef struct t t; void t_close(t *); t *t_f_from_id(int id);'],
    'a first argument whose comment gives it away': [
      'typedef struct t t; t *t_new(void); void t_free(t *);\n/** @param seed ownership passes to the pool */ void pool_f(t *seed);',
      'takes 1',
    ],
    'a setter that takes a context first': [
      'typedef struct ctx ctx; typedef struct point point; point *point_new(void); void point_free(point *); void point_set_f(ctx *, point *, int x);',
    ],
    'a cleanup helper': [
      'typedef struct t t; t *t_new(void); void t_unref(t *); void t_unrefp_f(t **object);',
      'endsByAddress 1',
    ],
    'negative codes, and a function that names them': [
      `enum { X_OK, ${[...'ABCDEFGH'].map((name, i) => `X_${name} = -${i + 1}`)} }; const char *x_strerror(int); int x_f(long *size);`,
      'out 1',
      'errors negative',
      'message x_strerror(result)',
    ],
    'negative codes, where the comment says that any other than zero is one': [
      `enum { X_OK, ${[...'ABCDEFGH'].map((name, i) => `X_${name} = -${i + 1}`)} };\n/** @return A non-zero error value, and 0 on success. */\nint x_f(void);`,
      'errors nonzero',
    ],
    'negative codes, and a result that is kept, where any other number is a success': [
      '/** @return >= 0 on success, an error code otherwise */\nint x_f(void);',
      'errors negative',
    ],
    'no failure where the status also tells how far a stream has got': [
      'typedef enum { X_OK, X_STREAM_END, X_BAD } x_ret; x_ret x_process_f(void *stream);',
    ],
    'a handler that is kept, whatever it is named after': [
      'void x_register_f(void (*complete)(void *), void *data);',
      'closure 2 of 1',
      'keeps 1',
    ],
    "an allocator's free, which is no destroy function": [
      'void x_set_f(void *(*allocate)(size_t, void *), void *alloc_info, void (*free_it)(void *, void *), void *free_info);',
      'closure 2 of 1',
      'closure 4 of 3',
      'keeps 1',
      'keeps 3',
    ],
    'memory that is not copied': ['struct s; void x_f_PutNoCopy(struct s *to, const void *bytes);', 'keeps 2 of 1'],
    'memory that an object is made on, which an output keeps': [
      'struct l; struct s; void x_s_free(struct s *); void x_f_new_memory(struct l *from, const unsigned char *base, struct s **made);',
      'keeps 2 of 3',
      'out 3',
      'owns 3',
    ],
    'a buffer that an object is made on, and not bytes that it is made from': [
      'struct s; void x_s_free(struct s *); struct s *x_f_new(unsigned char *pixels, size_t size, const void *key, size_t key_len);',
      'length 2 of 1',
      'length 4 of 3',
      'keeps 1',
      'owns',
      'errors null',
    ],
    'no output where the setter takes an array': [
      'struct s; void x_f_set_lower(struct s *it, const double *lb); void x_f_get_lower(struct s *it, double *lb);',
    ],
    'no output for what is an array in most other functions': [
      'void x_a(const double *x); void x_b(const double *x); void x_f(int how, double *x, double *best);',
      'out 3',
    ],
    'no output for coordinates of any dimension': [
      'void x_f(double *low, double start, int how, unsigned nDimension);',
    ],
    'memory that its comment forbids to free': [
      'struct s;\n/** You must not deallocate the memory before closing the stream. */\nvoid x_f(struct s *to, const void *bytes);',
      'keeps 2 of 1',
    ],
    "a maker in a library whose name has a destructor's verb": [
      'struct s; void x_f_init_FreeKit(struct s **made); void x_f_done_FreeKit(struct s *it);',
      'out 1',
      'owns 1',
      'destructor s',
    ],
    'memory that its comment says must last': [
      'struct s;\n/** The memory must remain valid until the stream is closed. */\nvoid x_f(struct s *to, const void *bytes);',
      'keeps 2 of 1',
    ],
    'the callback of a handle that can be signalled again and again': [
      'struct s; typedef void (*x_async_cb)(struct s *); void x_async_init_f(struct s *it, x_async_cb async_cb);',
      'keeps 2 of 1',
    ],
    'a status with a message': [
      'typedef enum { X_OK, X_BAD } x_status; const char *x_strerror(x_status); x_status x_f(void);',
      'errors nonzero',
      'message x_strerror(result)',
    ],
  });
});

describe('suggest: how a library ends its objects', () => {
  const endings = async (header) =>
    (await suggestionsFor(header)).flatMap(({ function: name, kind }) =>
      /destructor|ends|owns/.test(kind) ? `${name} ${kind}` : [],
    );

  it('is read from names that have nothing between a prefix in capitals and the verb', async () => {
    const header = `typedef struct link link; typedef struct rows rows;
      link *DBconnect(const char *); void DBfinish(link *); void DBreset(link *); rows *DBcopyRows(const rows *); void DBclear(rows *);`;
    expect(await endings(header)).to.have.members([
      'DBconnect owns',
      'DBfinish destructor',
      'DBcopyRows owns',
      'DBclear destructor',
    ]);
  });

  it('leaves alone what frees only a part, or memory that the object gave', async () => {
    const header =
      'typedef struct t t; t *t_open(void); int t_close(t *); int t_hw_free(t *); void t_free(t *, void *, size_t);';
    expect(await endings(header)).to.have.members(['t_open owns', 't_close destructor']);
  });

  it('includes a second destructor that takes a context first', async () => {
    const header = `typedef struct ctx ctx; typedef struct point point;
      point *point_new(void); void point_destroy(point *); void point_destroy_r(ctx *, point *);`;
    expect(await endings(header)).to.have.members([
      'point_new owns',
      'point_destroy destructor',
      'point_destroy_r ends',
    ]);
  });

  it('takes disconnecting for the end of what connecting makes', async () => {
    const header = 'typedef struct t *link; int db_connect(int port, link *out); void db_disconnect(link *it);';
    expect(await endings(header)).to.have.members([
      'db_connect owns',
      'db_disconnect destructor',
      'db_disconnect endsByAddress',
    ]);
  });

  it('takes discarding for closing, so that nothing is freed twice', async () => {
    const header = 'typedef struct t t; t *t_open(void); int t_close(t *); void t_discard(t *);';
    expect(await endings(header)).to.have.members(['t_open owns', 't_close destructor', 't_discard ends']);
  });
});

describeWith(
  ['pkg:gio-2.0', 'pkg:gobject-introspection-1.0', 'pkg:vulkan'],
  'suggest, against published annotations',
  () => {
    const holds = (results, right, found) => {
      for (const kind of ['out', 'length', 'closure']) {
        expect(precision(total(results, kind)), kind).to.be.at.least(right);
        expect(recall(total(results, kind)), kind).to.be.at.least(found);
      }
    };

    it('from headers alone', async () =>
      holds([await measure(LIBRARIES.GLib), await measure(LIBRARIES.Gio), await measure(LIBRARIES.Vulkan)], 0.92, 0.7));
    it('with a .gir file', async () => holds([await measure(LIBRARIES.GLib, true)], 0.99, 0.97));
  },
);

describe("a method's name", () => {
  for (const [name, type, expected, destructor] of [
    ['git_index_add', 'git_index', 'add'],
    ['git_repository_index', 'git_index', 'repository_index'],
    ['FooEncoderReset', 'FooEncoderState', 'Reset'],
    ['foo_digest_update', 'foo_digest_ctx_t', 'update'],
    ['DBexecParams', 'Dlink', 'execParams', 'DBfinish'],
    ['XCreateWindow', 'Display', 'XCreateWindow', 'XCloseDisplay'],
  ])
    it(`${name} of ${type} is ${expected}`, () => expect(methodName(name, type, destructor)).to.equal(expected));
});
