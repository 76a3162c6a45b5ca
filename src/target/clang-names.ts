// The names that Clang 14 knows in C, as it answers __has_attribute and its kin. features.ts explains the marks.

export const ATTRIBUTES = `
  aarch64_vector_pcs abi_tag acquire_capability acquire_handle acquire_shared_capability acquired_after
  acquired_before address_space alias align_value aligned alloc_align alloc_size always_destroy always_inline
  amdgpu_flat_work_group_size amdgpu_num_sgpr amdgpu_num_vgpr amdgpu_waves_per_eu analyzer_noreturn annotate
  argument_with_type_tag arm_sve_vector_bits artificial assert_capability assert_exclusive_lock
  assert_shared_capability assert_shared_lock assume assume_aligned availability blocks bounded btf_decl_tag
  btf_type_tag callable_when callback called_once capability carries_dependency cdecl cf_audited_transfer cf_consumed
  cf_returns_not_retained cf_returns_retained cf_unknown_transfer cfi_canonical_jump_table clang_builtin_alias cleanup
  cold common const constant constructor consumable consumable_auto_cast_state consumable_set_state_on_read convergent
  cpu_dispatch cpu_specific cudart_builtin deprecated destructor device device_builtin device_builtin_surface_type
  device_builtin_texture_type diagnose_as_builtin diagnose_if disable_sanitizer_instrumentation disable_tail_calls
  enable_if enforce_tcb enforce_tcb_leaf enum_extensibility error exclude_from_explicit_instantiation
  exclusive_lock_function exclusive_locks_required exclusive_trylock_function ext_vector_type external_source_symbol
  fallthrough fastcall flag_enum flatten format format_arg global gnu_inline guarded_by guarded_var host hot ibaction
  iboutlet iboutletcollection init_priority intel_ocl_bicc intel_reqd_sub_group_size internal_linkage kernel
  launch_bounds leaf lifetimebound loader_uninitialized lock_returned lockable locks_excluded lto_visibility_public
  malloc managed matrix_type may_alias mig_server_routine min_vector_width minsize mode ms_abi ms_struct musttail
  naked neon_polyvector_type neon_vector_type no_address_safety_analysis no_builtin no_destroy no_instrument_function
  no_profile_instrument_function no_sanitize no_sanitize_address no_sanitize_memory no_sanitize_thread
  no_speculative_load_hardening no_split_stack no_stack_protector no_thread_safety_analysis nocommon nodebug noderef
  noduplicate noescape noinline nomerge nonnull noreturn nosvm not_tail_called nothrow ns_consumed ns_consumes_self
  ns_error_domain ns_returns_autoreleased ns_returns_not_retained ns_returns_retained nv_weak
  objc_arc_weak_reference_unavailable objc_boxable objc_bridge objc_bridge_mutable objc_bridge_related objc_class_stub
  objc_designated_initializer objc_direct objc_direct_members objc_exception objc_externally_retained objc_gc
  objc_independent_class objc_method_family objc_non_runtime_protocol objc_nonlazy_class objc_ownership
  objc_precise_lifetime objc_protocol_requires_explicit_implementation objc_requires_property_definitions
  objc_requires_super objc_returns_inner_pointer objc_root_class objc_runtime_name objc_runtime_visible
  objc_subclassing_restricted opencl_constant opencl_generic opencl_global opencl_global_device opencl_global_host
  opencl_local opencl_private opencl_unroll_hint optnone os_consumed os_consumes_this os_returns_not_retained
  os_returns_retained os_returns_retained_on_non_zero os_returns_retained_on_zero overloadable ownership_holds
  ownership_returns ownership_takes packed param_typestate pascal pass_dynamic_object_size pass_object_size
  patchable_function_entry pcs pointer_with_type_tag preferred_name preserve_all preserve_most pt_guarded_by
  pt_guarded_var pure regcall regparm reinitializes release_capability release_generic_capability release_handle
  release_shared_capability reqd_work_group_size require_constant_initialization requires_capability
  requires_shared_capability retain return_typestate returns_nonnull returns_twice scoped_lockable section selectany
  sentinel set_typestate shared shared_capability shared_lock_function shared_locks_required shared_trylock_function
  speculative_load_hardening standalone_debug stdcall swift_async swift_async_context swift_async_error
  swift_async_name swift_attr swift_bridge swift_bridged_typedef swift_context swift_error swift_error_result
  swift_indirect_result swift_name swift_newtype swift_objc_members swift_private swift_wrapper swiftasynccall
  swiftcall sycl_kernel sycl_special_class sysv_abi target target_clones test_typestate thiscall tls_model
  transparent_union trivial_abi try_acquire_capability try_acquire_shared_capability type_tag_for_datatype
  type_visibility unavailable uninitialized unlock_function unused use_handle used using_if_exists vec_type_hint
  vecreturn vector_size vectorcall visibility warn_unused warn_unused_result warning weak weak_import weakref
  work_group_size_hint xray_always_instrument xray_log_args xray_never_instrument`;

export const X86_ATTRIBUTES = `
  force_align_arg_pointer no_caller_saved_registers nocf_check`;

export const WINDOWS_ATTRIBUTES = `
  dllexport dllimport`;

export const DECLSPECS = `
  align allocate allocator code_seg cpu_dispatch cpu_specific deprecated dllexport dllimport empty_bases guard
  layout_version naked noalias noinline noreturn nothrow novtable property restrict selectany thread uuid`;

export const FEATURES = `
  arc_cf_code_audited assume_nonnull attribute_analyzer_noreturn attribute_availability
  attribute_availability_app_extension attribute_availability_in_templates attribute_availability_swift
  attribute_availability_tvos attribute_availability_watchos attribute_availability_with_message
  attribute_availability_with_replacement attribute_availability_with_strict
  attribute_availability_with_version_underscores attribute_cf_consumed attribute_cf_returns_not_retained
  attribute_cf_returns_on_parameters attribute_cf_returns_retained attribute_deprecated_with_message
  attribute_deprecated_with_replacement attribute_diagnose_if_objc attribute_ext_vector_type attribute_ns_consumed
  attribute_ns_consumes_self attribute_ns_returns_not_retained attribute_ns_returns_retained
  attribute_objc_ivar_unused attribute_objc_method_family attribute_overloadable attribute_unavailable_with_message
  attribute_unused_on_fields c_alignas c_alignof c_atomic c_generic_selections c_static_assert c_thread_local
  c_thread_safety_attributes enumerator_attributes nullability nullability_nullable_result nullability_on_arrays
  objc_arc_fields objc_bool objc_bridge_id objc_bridge_id_on_typedefs objc_c_static_assert objc_nonfragile_abi
  objc_property_explicit_atomic objc_protocol_qualifier_mangling objc_subscripting objc_weak_class ownership_holds
  ownership_returns ownership_takes swiftasynccc tls`;

/** Besides the features. */
export const EXTENSIONS = `
  cxx_binary_literals cxx_fixed_enum gnu_asm gnu_asm_goto_with_outputs matrix_types_scalar_division
  overloadable_unmarked pragma_clang_attribute_external_declaration pragma_clang_attribute_namespaces
  statement_attributes_with_gnu_syntax`;

/** Known both by these names and with `__builtin_` before them. */
export const LIBRARY_BUILTINS = `
  abort abs acos* acosh* alloca asin* asinh* atan* atan2* atanh* bcmp bzero cabs* cacos* cacosh* calloc carg* casin*
  casinh* catan* catanh* cbrt* ccos* ccosh* ceil* cexp* cimag* clog* conj* copysign* cos* cosh* cpow* cproj* creal*
  csin* csinh* csqrt* ctan* ctanh* erf* erfc* exp* exp2* expm1* fabs* fdim* floor* fma* fmax* fmin* fmod* fprintf free
  frexp* hypot* ilogb* index labs ldexp* lgamma* llabs llrint* llround* log* log10* log1p* log2* logb* lrint* lround*
  malloc memchr memcmp memcpy memmove mempcpy memset modf* nan* nearbyint* nextafter* nexttoward* pow* printf realloc
  remainder* remquo* rindex rint* round* scalbln* scalbn* sin* sinh* snprintf sprintf sqrt* stpcpy stpncpy strcasecmp
  strcat strchr strcmp strcpy strcspn strdup strlen strncasecmp strncat strncmp strncpy strndup strpbrk strrchr strspn
  strstr tan* tanh* tgamma* trunc* vsnprintf vsprintf`;

/** Known only with `__builtin_` before them. */
export const PREFIXED_BUILTINS = `
  COLUMN FILE FUNCTION LINE __CFStringMakeConstantString __NSStringMakeConstantString __clear_cache __fprintf_chk
  __get_unsafe_stack_bottom __get_unsafe_stack_ptr __get_unsafe_stack_start __get_unsafe_stack_top __memccpy_chk
  __memcpy_chk __memmove_chk __mempcpy_chk __memset_chk __printf_chk __snprintf_chk __sprintf_chk __stpcpy_chk
  __stpncpy_chk __strcat_chk __strcpy_chk __strncat_chk __strncpy_chk __vfprintf_chk __vprintf_chk __vsnprintf_chk
  __vsprintf_chk acosf128 acoshf128 add_overflow addc addcb addcl addcll addcs addressof align_down align_up
  alloca_uninitialized alloca_with_align alloca_with_align_uninitialized annotation asinf128 asinhf128 assume
  assume_aligned atan2f128 atanf128 atanhf128 available bcopy bit_cast bitreverse16 bitreverse32 bitreverse64
  bitreverse8 bswap16 bswap32 bswap64 call_with_static_chain canonicalize* canonicalizef16 cbrtf128 ceilf128 ceilf16
  char_memchr choose_expr classify_type clrsb clrsbl clrsbll clz clzl clzll clzs complex constant_p convertvector
  copysignf128 copysignf16 cosf128 cosf16 coshf128 ctz ctzl ctzll ctzs debugtrap
  dump_struct dwarf_cfa dwarf_sp_column dynamic_object_size eh_return eh_return_data_regno elementwise_abs
  elementwise_ceil elementwise_floor elementwise_max elementwise_min elementwise_roundeven elementwise_trunc erfcf128
  erff128 exp2f128 exp2f16 expect expect_with_probability expf128 expf16 expm1f128 extend_pointer extract_return_addr
  fabsf128 fabsf16 fdimf128 ffs ffsl ffsll floorf128 floorf16 flt_rounds fmaf128 fmaf16 fmaxf128 fmaxf16 fminf128
  fminf16 fmodf128 fmodf16 fpclassify frame_address frexpf128 frob_return_addr function_start huge_val* huge_valf128
  hypotf128 ilogbf128 inf* inff128 init_dwarf_reg_size_table is_aligned isfinite isgreater isgreaterequal isinf
  isinf_sign isless islessequal islessgreater isnan isnormal isunordered launder ldexpf128 lgammaf128 llrintf128
  llroundf128 log10f128 log10f16 log1pf128 log2f128 log2f16 logbf128 logf128 logf16 longjmp lrintf128 lroundf128
  matrix_column_major_load matrix_column_major_store matrix_transpose memcpy_inline modff128 ms_va_copy ms_va_end
  ms_va_start mul_overflow nanf128 nans* nansf128 nearbyintf128 nextafterf128 nexttowardf128 nontemporal_load
  nontemporal_store object_size offsetof omp_required_simd_align os_log_format
  os_log_format_buffer_size parity parityl parityll popcount popcountl popcountll powf128 powf16 powi* prefetch
  preserve_access_index readcyclecounter reduce_and reduce_max reduce_min reduce_or reduce_xor remainderf128
  remquof128 return_address rintf128 rintf16 rotateleft16 rotateleft32 rotateleft64 rotateleft8 rotateright16
  rotateright32 rotateright64 rotateright8 roundf128 roundf16 sadd_overflow saddl_overflow saddll_overflow scalblnf128
  scalbnf128 setjmp shufflevector signbit* sinf128 sinf16 sinhf128 smul_overflow smull_overflow smulll_overflow
  sqrtf128 sqrtf16 ssub_overflow ssubl_overflow ssubll_overflow stdarg_start sub_overflow subc subcb subcl subcll
  subcs tanf128 tanhf128 tgammaf128 thread_pointer trap truncf128 truncf16 types_compatible_p uadd_overflow
  uaddl_overflow uaddll_overflow umul_overflow umull_overflow umulll_overflow unpredictable unreachable unwind_init
  usub_overflow usubl_overflow usubll_overflow va_arg va_copy va_end va_start wcschr wcscmp wcslen wcsncmp wmemchr
  wmemcmp wmemcpy wmemmove`;

export const OTHER_BUILTINS = `
  __is_target_arch __is_target_environment __is_target_os __is_target_vendor
  _Block_object_assign _Block_object_dispose _Exit __arithmetic_fence __atomic_add_fetch __atomic_always_lock_free
  __atomic_and_fetch __atomic_clear __atomic_compare_exchange __atomic_compare_exchange_n __atomic_exchange
  __atomic_exchange_n __atomic_fetch_add __atomic_fetch_and __atomic_fetch_max __atomic_fetch_min __atomic_fetch_nand
  __atomic_fetch_or __atomic_fetch_sub __atomic_fetch_xor __atomic_is_lock_free __atomic_load __atomic_load_n
  __atomic_max_fetch __atomic_min_fetch __atomic_nand_fetch __atomic_or_fetch __atomic_signal_fence __atomic_store
  __atomic_store_n __atomic_sub_fetch __atomic_test_and_set __atomic_thread_fence __atomic_xor_fetch
  __c11_atomic_compare_exchange_strong __c11_atomic_compare_exchange_weak __c11_atomic_exchange __c11_atomic_fetch_add
  __c11_atomic_fetch_and __c11_atomic_fetch_max __c11_atomic_fetch_min __c11_atomic_fetch_nand __c11_atomic_fetch_or
  __c11_atomic_fetch_sub __c11_atomic_fetch_xor __c11_atomic_init __c11_atomic_is_lock_free __c11_atomic_load
  __c11_atomic_signal_fence __c11_atomic_store __c11_atomic_thread_fence __cospi __cospif __exp10 __exp10f __finite*
  __sigsetjmp __sinpi __sinpif __sync_add_and_fetch# __sync_and_and_fetch# __sync_bool_compare_and_swap#
  __sync_fetch_and_add# __sync_fetch_and_and# __sync_fetch_and_max __sync_fetch_and_min __sync_fetch_and_nand#
  __sync_fetch_and_or# __sync_fetch_and_sub# __sync_fetch_and_umax __sync_fetch_and_umin __sync_fetch_and_xor#
  __sync_lock_release# __sync_lock_test_and_set# __sync_nand_and_fetch# __sync_or_and_fetch# __sync_sub_and_fetch#
  __sync_swap# __sync_synchronize __sync_val_compare_and_swap# __sync_xor_and_fetch# __tanpi __tanpif
  __warn_memset_zero_len _exit _longjmp _setjmp aligned_alloc exit finite* fscanf fwrite isalnum isalpha isblank
  iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit scanf sscanf tolower toupper vfprintf
  vfscanf vprintf vscanf vsscanf`;

export const X86_PREFIXED_BUILTINS = 'cpu_init cpu_is cpu_supports ia32_pause ia32_rdtsc ia32_rdtscp ia32_rdpmc';

export const MICROSOFT_BUILTINS = `
  _AddressOfReturnAddress _BitScanForward _BitScanForward64 _BitScanReverse _BitScanReverse64 _InterlockedAnd
  _InterlockedAnd16 _InterlockedAnd64 _InterlockedAnd8 _InterlockedCompareExchange _InterlockedCompareExchange128
  _InterlockedCompareExchange16 _InterlockedCompareExchange64 _InterlockedCompareExchange8
  _InterlockedCompareExchangePointer _InterlockedCompareExchangePointer_nf _InterlockedDecrement
  _InterlockedDecrement16 _InterlockedDecrement64 _InterlockedExchange _InterlockedExchange16 _InterlockedExchange64
  _InterlockedExchange8 _InterlockedExchangeAdd _InterlockedExchangeAdd16 _InterlockedExchangeAdd64
  _InterlockedExchangeAdd8 _InterlockedExchangePointer _InterlockedExchangeSub _InterlockedExchangeSub16
  _InterlockedExchangeSub64 _InterlockedExchangeSub8 _InterlockedIncrement _InterlockedIncrement16
  _InterlockedIncrement64 _InterlockedOr _InterlockedOr16 _InterlockedOr64 _InterlockedOr8 _InterlockedXor
  _InterlockedXor16 _InterlockedXor64 _InterlockedXor8 _ReadWriteBarrier _ReturnAddress __GetExceptionInfo
  __abnormal_termination __annotation __assume __debugbreak __exception_code __exception_info __fastfail
  __is_destructible __is_interface_class __is_nothrow_destructible __is_sealed __iso_volatile_load16
  __iso_volatile_load32 __iso_volatile_load64 __iso_volatile_load8 __iso_volatile_store16 __iso_volatile_store32
  __iso_volatile_store64 __iso_volatile_store8 __lzcnt __lzcnt16 __lzcnt64 __mulh __noop __popcnt __popcnt16
  __popcnt64 __umulh __va_start _abnormal_termination _alloca _bittest _bittest64 _bittestandcomplement
  _bittestandcomplement64 _bittestandreset _bittestandreset64 _bittestandset _bittestandset64 _byteswap_uint64
  _byteswap_ulong _byteswap_ushort _exception_code _exception_info _interlockedbittestandreset
  _interlockedbittestandreset64 _interlockedbittestandreset_acq _interlockedbittestandreset_nf
  _interlockedbittestandreset_rel _interlockedbittestandset _interlockedbittestandset64 _interlockedbittestandset_acq
  _interlockedbittestandset_nf _interlockedbittestandset_rel _lrotl _lrotr _rotl _rotl16 _rotl64 _rotl8 _rotr _rotr16
  _rotr64 _rotr8 _setjmpex`;

export const MICROSOFT_X86_BUILTINS = `
  _ReadBarrier _WriteBarrier __emul __emulu __faststorefence __int2c __readfsbyte __readfsdword __readfsqword
  __readfsword __readgsbyte __readgsdword __readgsqword __readgsword __shiftleft128 __shiftright128 __stosb __ud2
  _mul128 _umul128 _xgetbv _xsetbv`;

export const KEYWORDS = `
  _Accum _Alignas _Alignof _Atomic _BitInt _Bool _Complex _Decimal128 _Decimal32 _Decimal64 _ExtInt _Float16 _Fract
  _Generic _Imaginary _Nonnull _Noreturn _Null_unspecified _Nullable _Nullable_result _Sat _Static_assert
  _Thread_local __FUNCTION__ __PRETTY_FUNCTION__ __alignof __alignof__ __asm __asm__ __attribute __attribute__
  __auto_type __bf16 __builtin_COLUMN __builtin_FILE __builtin_FUNCTION __builtin_LINE __builtin_available
  __builtin_bit_cast __builtin_choose_expr __builtin_convertvector __builtin_offsetof __builtin_types_compatible_p
  __builtin_va_arg __cdecl __complex __complex__ __const __const__ __extension__ __fastcall __float128 __fp16 __func__
  __ibm128 __imag __imag__ __inline __inline__ __int128 __label__ __module_private__ __objc_no __objc_yes __pascal
  __private_extern__ __real __real__ __regcall __restrict __restrict__ __signed __signed__ __stdcall __thiscall
  __thread __typeof __typeof__ __vectorcall __volatile __volatile__ asm auto break case char const continue default do
  double else enum extern float for goto if inline int long register restrict return short signed sizeof static struct
  switch typedef typeof union unsigned void volatile while`;

export const MICROSOFT_KEYWORDS = `
  __FUNCDNAME__ __FUNCSIG__ __builtin_alignof __declspec __finally __forceinline __if_exists __if_not_exists __int16
  __int32 __int64 __int8 __interface __is_destructible __is_interface_class __is_nothrow_destructible __is_sealed
  __leave __multiple_inheritance __ptr32 __ptr64 __single_inheritance __sptr __super __try __unaligned __uptr __uuidof
  __virtual_inheritance __w64 __wchar_t _alignof _asm _cdecl _declspec _fastcall _inline _int16 _int32 _int64 _int8
  _stdcall _thiscall _uuidof _vectorcall static_assert`;
