// The package's public names. Published bindings and their users depend on each, so none may ever go, and a new
// one is a promise: add it here only if it is meant to stay.
import { expect } from 'chai';
import { join } from 'node:path';
import * as api from 'hbind';
import * as runtime from 'hbind/runtime';
import ts from 'typescript';
import { root } from '../support/tools.js';

const words = (text) => text.trim().split(/\s+/);

const API = {
  values: words(`
    HbindError defineConfig diff generate suggest sync verify`),
  types: words(`
    BindingConfig Change Config Diagnostic Diff DiffSide GenerateOptions Generated Inputs Mismatch Place
    SkippedDeclaration SuggestOptions Suggested Suggestion Summary SyncOptions Synced Verification VerifyOptions`),
};

const RUNTIME = {
  scalars: words(`
    c_bool c_byte c_char c_char_p c_double c_double_complex c_float c_float128 c_float16 c_float80
    c_float_complex c_int c_int128 c_int16 c_int32 c_int64 c_int8 c_intptr c_long c_long32 c_longdouble
    c_longdouble_complex c_longlong c_short c_size_t c_ssize_t c_time_t c_ubyte c_uchar c_uint c_uint128
    c_uint16 c_uint32 c_uint64 c_uint8 c_uintptr c_ulong c_ulong32 c_ulonglong c_ushort c_void c_void_p c_wchar
    c_wchar_p c_char_signed c_char_unsigned`),
  values: words(`
    CallError WinError adapt addressof aligned alignof anonymous array arrayOf asNumber asParameter at bigEndian
    bindings bits byref bytesAt bytesof callback cast cell complexOf constOf convert defineStruct defineUnion
    enumeration errno failIfNegative failIfNonpositive failIfNonzero failIfNull failWithErrno failWithHresult
    failWithLastError failWithWinError findLibrary forThisPlatform formatError fromHandle functionPointer
    functionType handle lastError littleEndian loadLibrary memmove memset offsetof opaque out own padding
    plainPointerTo pointer pointerAt pointerTo pointerToFunction resize setErrno setLastError signatureOf sizeof
    stringAt stringBuffer struct toObject unicodeBuffer union vaList vectorOf withErrcheck wstringAt
    moduleForThisPlatform`),
  forTranslatedCode: words(`
    add anyInteger anyMember anyObject anyPointer anyType anyValue asOperand assign atomic balanced braces builtin callable
    callOperand castTo compare distance generic hiding load local localCell offsetBy shiftLeft shiftRight storage store withErrno
    computed constant deref designated diff divide divisor entry field first float inline int16 int32 int64 int8 macro
    nonnull nullFields someUnused object oneOf operand overloaded raw reference remainder same target text textAt uint16 uint32 uint64 uint8
    call fixed junction update variable objectLike variableLike variableOf wide withRules withWidth friendly withMethods`),
  builtins: words(`
    abs addOverflow among bitsOfDouble bitsOfFloat bitsToDouble bitsToFloat
    bswap16 bswap32 bswap64 caseOf ceil clrsb clz copysign ctz fabs ffs floor isfinite isinf isinf_sign
    islessgreater isnan isnormal isunordered join memcmp memmove memset mulOverflow parity popcount signbit sqrt
    strlen subOverflow trap trunc alloca keepAlive whole va_next va_start`),
  types: words(`
    Adapted Addressed AnyAddress AnyInteger AnyNumber AnyObject AnyType AnyValue AsNumber Assignable Braces Bytes CArray CallInfo
    Callable Callback Castable Cell Complex Computed ConstType EnumType Fn FunctionPointer Implementation In Init
    Hiding Instance Library Like LoadOptions Macro MemberName MemberOf Memory Narrow OneOf Operand OwnOptions Owned Plain PlainObject Pointer
    Promoted RecordOptions Signature StandIn Struct Type TypeArgument Typed TypeOf Union VaList ValueOf Vararg Wide WideText
    ByteBuffer CallbackArg Callbacks Code Friendly FunctionAddress Handle IntegerArg ItemsArg MemoryArg Method PointerArg
    PointerTo RecordArg TextArg WideIntegerArg`),
};

/** What a declaration file exports that is not a value of its module. */
function typesOf(file, module) {
  const path = join(root, file);
  const program = ts.createProgram([path], { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)));
  return exported.map(({ name }) => name).filter((name) => !(name in module));
}

describe('the public names', () => {
  it('of hbind', () => {
    expect(Object.keys(api)).to.have.members(API.values);
    expect(typesOf('dist/lib/index.d.ts', api)).to.have.members(API.types);
  });

  it('of hbind/runtime', () => {
    expect(Object.keys(runtime)).to.have.members([...RUNTIME.scalars, ...RUNTIME.values, ...RUNTIME.forTranslatedCode]);
    expect(Object.keys(runtime.builtin)).to.have.members(RUNTIME.builtins);
    expect(typesOf('dist/lib/runtime/index.d.ts', runtime)).to.have.members(RUNTIME.types);
  });

  it('are the only way in', async () => {
    const error = await import('hbind/dist/lib/cli.js').catch((thrown) => thrown);
    expect(error.code).to.equal('ERR_PACKAGE_PATH_NOT_EXPORTED');
  });
});
