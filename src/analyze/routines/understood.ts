// What translated code may contain. Statements, operators and built-in functions are refused where they are typed, unless
// they are known there. Attributes and pragmas could be passed over unseen, so each has to be on a list.
import { skips } from '../../model/catalogue/skips.js';
import { refuse } from '../../model/refusal.js';
import { attributesIn } from '../../parse/attributes.js';
import type { Attribute } from '../../parse/syntax.js';
import type { Token } from '../../preprocess/token.js';
import type { Unit } from '../unit.js';

const words = (text: string): string[] => text.trim().split(/\s+/);

/** Those that analysis applies to a type, a layout or a variable. */
const APPLIED = words(`
  aligned _Alignas packed mode vector_size ext_vector_type neon_vector_type neon_polyvector_type transparent_union ms_struct
  gcc_struct scalar_storage_order cleanup weak weakref weak_import returns_twice nonnull _Nonnull format constructor destructor
  __ptr32 __ptr64`);

/** A translated routine has no machine code, so how it would be called, placed or optimised does not matter. */
const ABOUT_MACHINE_CODE = words(`
  cdecl stdcall fastcall thiscall vectorcall regparm sseregparm ms_abi sysv_abi always_inline gnu_inline noinline noclone noipa
  no_icf flatten artificial nodebug cold hot optimize optnone minsize target min_vector_width leaf visibility section used retain
  externally_visible internal_linkage dllimport dllexport selectany tls_model thread common nocommon noplt nomerge musttail
  no_instrument_function no_profile_instrument_function no_sanitize no_sanitize_address no_address_safety_analysis
  no_sanitize_thread no_sanitize_memory no_sanitize_undefined no_sanitize_coverage disable_sanitizer_instrumentation
  no_stack_protector stack_protect no_split_stack force_align_arg_pointer nocf_check safebuffers uninitialized likely unlikely
  not_tail_called disable_tail_calls exclude_from_explicit_instantiation convergent simd no_builtin novtable intrin_type
  no_reorder patchable_function_entry zero_call_used_regs`);

/** Warnings and promises, which change nothing in a correct program. */
const ABOUT_CHECKS = words(`
  unused maybe_unused deprecated unavailable availability warning error diagnose_if warn_unused_result nodiscard fallthrough
  noreturn _Noreturn analyzer_noreturn const pure reproducible unsequenced nothrow noalias restrict malloc allocator alloc_size
  alloc_align assume assume_aligned returns_nonnull sentinel format_arg access nonstring may_alias designated_init noescape
  counted_by sized_by null_terminated_string_arg fd_arg fd_arg_read fd_arg_write flag_enum enum_extensibility annotate suppress
  _Nullable _Null_unspecified swift_name swift_attr swift_private cf_returns_retained cf_returns_not_retained cf_consumed
  cf_audited_transfer ns_returns_retained ns_consumed no_thread_safety_analysis acquire_capability release_capability
  requires_capability try_acquire_capability locks_excluded guarded_by ownership_returns ownership_takes ownership_holds
  warn_if_not_aligned`);

const ATTRIBUTES = new Set([...APPLIED, ...ABOUT_MACHINE_CODE, ...ABOUT_CHECKS]);

export function checkAttributes(attributes: readonly Attribute[]): void {
  for (const { name } of attributes) if (!ATTRIBUTES.has(name)) refuse(skips.notUnderstood(`the attribute '${name}'`));
}

export const checkAttributesIn = (tokens: readonly Token[], unit: Unit): void =>
  checkAttributes(attributesIn(tokens, unit.parser.dialect));

/** A function's body, whose declaration starts at `position`. */
export function checkBody(body: readonly Token[], position: number, unit: Unit): void {
  checkAttributesIn(body, unit);
  const { unknownPragmas, tokens } = unit.source;
  if (unknownPragmas.length === 0 || body.length === 0) return;
  const start = tokens.indexOf(body[0], position);
  const pragma = unknownPragmas.find((each) => each.position >= start && each.position <= start + body.length);
  if (pragma) refuse(skips.notUnderstood(`'#pragma ${pragma.text}'`));
}
