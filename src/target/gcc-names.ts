// The names that GCC 12 knows, as it answers __has_attribute and __has_builtin. features.ts explains the marks.

export const ATTRIBUTES = `
  access alias aligned alloc_align alloc_size always_inline artificial assume_aligned cleanup cold common const
  constructor copy deprecated designated_init destructor error externally_visible fallthrough flatten format
  format_arg gnu_inline hot ifunc leaf malloc may_alias maybe_unused mode no_address_safety_analysis no_icf
  no_instrument_function no_profile_instrument_function no_reorder no_sanitize no_sanitize_address
  no_sanitize_coverage no_sanitize_thread no_sanitize_undefined no_split_stack no_stack_limit no_stack_protector
  nocf_check noclone nocommon nodiscard noinit noinline noipa nonnull nonstring noplt noreturn nothrow
  objc_nullability objc_root_class optimize packed patchable_function_entry persistent pure retain returns_nonnull
  returns_twice scalar_storage_order section sentinel signed_bool_precision simd stack_protect symver tainted_args
  target target_clones tls_model transaction_callable transaction_may_cancel_outer transaction_pure transaction_safe
  transaction_safe_dynamic transaction_unsafe transaction_wrap transparent_union unavailable uninitialized unused used
  vector_mask vector_size visibility volatile warn_if_not_aligned warn_unused warn_unused_result warning weak weakref
  zero_call_used_regs`;

export const X86_ATTRIBUTES = `
  callee_pop_aggregate_return cdecl cf_check fastcall fentry_name fentry_section force_align_arg_pointer
  function_return gcc_struct indirect_branch indirect_return interrupt ms_abi ms_hook_prologue ms_struct naked
  no_caller_saved_registers nodirect_extern_access regparm sseregparm stdcall sysv_abi thiscall`;

export const AARCH64_ATTRIBUTES = `
  aarch64_vector_pcs arm_sve_vector_bits`;

export const WINDOWS_ATTRIBUTES = `
  dllexport dllimport selectany shared`;

/** Known both by these names and with `__builtin_` before them. */
export const LIBRARY_BUILTINS = `
  _Exit __clear_cache __fprintf_chk __memcpy_chk __memmove_chk __mempcpy_chk __memset_chk __printf_chk __snprintf_chk
  __sprintf_chk __stpcpy_chk __stpncpy_chk __strcat_chk __strcpy_chk __strncat_chk __strncpy_chk __vfprintf_chk
  __vprintf_chk __vsnprintf_chk __vsprintf_chk _exit abort abs acos* acosh* aligned_alloc alloca asin* asinh* atan*
  atan2* atanh* bcmp bcopy bzero cabs* cacos* cacosh* calloc carg* casin* casinh* catan* catanh* cbrt* ccos* ccosh*
  ceil*+ cexp* cimag* clog* clog10* conj* copysign*+ cos* cosh* cpow* cproj* creal* csin* csinh* csqrt* ctan* ctanh*
  dcgettext dgettext drem* erf* erfc* execl execle execlp execv execve execvp exit exp* exp10* exp2* expm1* fabs*+
  fdim* feclearexcept fegetenv fegetexceptflag fegetround feholdexcept feraiseexcept fesetenv fesetexceptflag
  fesetround fetestexcept feupdateenv ffs ffsimax ffsl ffsll finite* floor*+ fma*+ fmax*+ fmin*+ fmod* fork fprintf
  fprintf_unlocked fputc fputc_unlocked fputs fputs_unlocked free frexp* fscanf fwrite fwrite_unlocked gamma* gamma_r
  gammaf_r gammal_r gettext hypot* ilogb* imaxabs index isalnum isalpha isascii isblank iscntrl isdigit isgraph isinf*
  islower isnan* isprint ispunct isspace isupper iswalnum iswalpha iswblank iswcntrl iswdigit iswgraph iswlower
  iswprint iswpunct iswspace iswupper iswxdigit isxdigit j0* j1* jn* labs ldexp* lgamma* lgamma_r lgammaf_r lgammal_r
  llabs llrint* llround* log* log10* log1p* log2* logb* lrint* lround* malloc memchr memcmp memcpy memmove mempcpy
  memset modf* nan*+ nearbyint*+ nextafter* nexttoward* posix_memalign pow* pow10* printf printf_unlocked putc
  putc_unlocked putchar putchar_unlocked puts puts_unlocked realloc remainder* remquo* rindex rint*+ round*+
  roundeven*+ scalb* scalbln* scalbn* scanf signbit* significand* sin* sincos* sinh* snprintf sprintf sqrt*+ sscanf
  stpcpy stpncpy strcasecmp strcat strchr strcmp strcpy strcspn strdup strfmon strftime strlen strncasecmp strncat
  strncmp strncpy strndup strnlen strpbrk strrchr strspn strstr tan* tanh* tgamma* toascii tolower toupper towlower
  towupper trunc*+ vfprintf vfscanf vprintf vscanf vsnprintf vsprintf vsscanf y0* y1* yn*`;

/** Known only with `__builtin_` before them. */
export const PREFIXED_BUILTINS = `
  FILE FUNCTION LINE add_overflow add_overflow_p adjust_descriptor adjust_trampoline aggregate_incoming_address
  alloca_with_align alloca_with_align_and_max apply apply_args assoc_barrier assume_aligned bswap128 bswap16 bswap32
  bswap64 cexpi* choose_expr classify_type clear_padding clrsb clrsbimax clrsbl clrsbll clz clzimax clzl clzll
  constant_p convertvector ctz ctzimax ctzl ctzll dwarf_cfa dwarf_sp_column dynamic_object_size eh_copy_values
  eh_filter eh_pointer eh_return eh_return_data_regno expect expect_with_probability extend_pointer
  extract_return_addr fpclassify frame_address frob_return_addr has_attribute huge_val*+ iceil* ifloor* inf*+
  init_descriptor init_dwarf_reg_size_table init_heap_trampoline init_trampoline irint* iround* isfinite isgreater
  isgreaterequal isinf_sign isless islessequal islessgreater isnormal isunordered lceil* lfloor* llceil* llfloor*
  longjmp memcmp_eq mul_overflow mul_overflow_p nans*+ next_arg nonlocal_goto object_size offsetof parity parityimax
  parityl parityll popcount popcountimax popcountl popcountll powi* prefetch return return_address sadd_overflow
  saddl_overflow saddll_overflow saveregs set_thread_pointer setjmp setjmp_receiver setjmp_setup shuffle shufflevector
  smul_overflow smull_overflow smulll_overflow speculation_safe_value# speculation_safe_value_ptr ssub_overflow
  ssubl_overflow ssubll_overflow stack_restore stack_save strcmp_eq strncmp_eq sub_overflow sub_overflow_p
  thread_pointer trap types_compatible_p uadd_overflow uaddl_overflow uaddll_overflow umul_overflow umull_overflow
  umulll_overflow unreachable unwind_init unwind_resume update_setjmp_buf usub_overflow usubl_overflow usubll_overflow
  va_arg_pack va_arg_pack_len va_copy va_end va_start`;

export const OTHER_BUILTINS = `
  __atomic_add_fetch# __atomic_always_lock_free __atomic_and_fetch# __atomic_clear __atomic_compare_exchange#
  __atomic_compare_exchange_n __atomic_exchange# __atomic_exchange_n __atomic_feraiseexcept __atomic_fetch_add#
  __atomic_fetch_and# __atomic_fetch_nand# __atomic_fetch_or# __atomic_fetch_sub# __atomic_fetch_xor#
  __atomic_is_lock_free __atomic_load# __atomic_load_n __atomic_nand_fetch# __atomic_or_fetch# __atomic_signal_fence
  __atomic_store# __atomic_store_n __atomic_sub_fetch# __atomic_test_and_set __atomic_thread_fence __atomic_xor_fetch#
  __cyg_profile_func_enter __cyg_profile_func_exit __sync_add_and_fetch# __sync_and_and_fetch#
  __sync_bool_compare_and_swap# __sync_fetch_and_add# __sync_fetch_and_and# __sync_fetch_and_nand#
  __sync_fetch_and_or# __sync_fetch_and_sub# __sync_fetch_and_xor# __sync_lock_release# __sync_lock_test_and_set#
  __sync_nand_and_fetch# __sync_or_and_fetch# __sync_sub_and_fetch# __sync_synchronize __sync_val_compare_and_swap#
  __sync_xor_and_fetch#`;

export const X86_PREFIXED_BUILTINS = `
  copysignq cpu_init cpu_is cpu_supports fabsq huge_valq ia32_pause ia32_rdpmc ia32_rdtsc ia32_rdtscp infq nanq nansq`;
