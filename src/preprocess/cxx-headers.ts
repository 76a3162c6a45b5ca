const C_LIBRARY = `assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg
  stdbool stddef stdint stdio stdlib string tgmath time uchar wchar wctype`;

const CXX_LIBRARY = `algorithm any array atomic barrier bit bitset charconv chrono codecvt compare complex concepts
  condition_variable coroutine deque exception execution expected filesystem format forward_list fstream functional future
  initializer_list iomanip ios iosfwd iostream istream iterator latch limits list locale map mdspan memory memory_resource
  mutex new numbers numeric optional ostream print queue random ranges ratio regex scoped_allocator semaphore set
  shared_mutex source_location span sstream stack stacktrace stdexcept stop_token streambuf string string_view strstream
  syncstream system_error thread tuple type_traits typeindex typeinfo unordered_map unordered_set utility valarray variant
  vector version`;

/** Whether an include name is one of the C++ standard library's. */
export function isCxxHeader(name: string): boolean {
  const isIn = (list: string, word: string): boolean => list.split(/\s+/).includes(word);
  return isIn(CXX_LIBRARY, name) || (name.startsWith('c') && isIn(C_LIBRARY, name.slice(1)));
}
