// Microsoft's x86-64. `integers` has rax, three spare words, and rcx, rdx, r8 and r9. Those four are also put in their homes,
// where `stack` starts, so that the stack is a `va_list`.
enum { FIRST_ARGUMENT = 4, RESULT_ADDRESS = 4 };

__asm__(".intel_syntax noprefix\n"
        "stub: lea r11, [rip + stub + 0x10000]; jmp [r11]\n"

        "enter_quickly: mov r10, [r11 + 48]; sub r10, rsp; shr r10, 19; jnz enter\n"
        "  mov r10, [r11 + 16]; cmp dword ptr [r10 + 8], 2; je enter\n"
        "  mov [r10 + TRAY + 32], rcx; mov [r10 + TRAY + 40], rdx; mov [r10 + TRAY + 48], r8; mov [r10 + TRAY + 56], r9\n"
        "  .irp n, 0, 1, 2, 3\n movaps [r10 + TRAY + 80 + 16 * \\n], xmm\\n\n .endr\n"
        "  mov rax, [r11 + 56]; mov [r10], rax; jmp [r11 + 24]\n"

        "enter: sub rsp, 248\n"
        "  mov [rsp + 64], rcx; mov [rsp + 72], rdx; mov [rsp + 80], r8; mov [rsp + 88], r9\n"
        "  mov [rsp + 256], rcx; mov [rsp + 264], rdx; mov [rsp + 272], r8; mov [rsp + 280], r9\n"
        "  .irp n, 0, 1, 2, 3\n movaps [rsp + 112 + 16 * \\n], xmm\\n\n .endr\n"
        "  lea rax, [rsp + 256]; mov [rsp + 240], rax\n"
        "  lea rcx, [rsp + 32]; mov rdx, r11; call [r11 + 8]\n"
        "  mov rax, [rsp + 32]; movaps xmm0, [rsp + 112]\n"
        "  add rsp, 248; ret\n"

        "replay: push rbp; mov rbp, rsp; push rbx; mov rbx, rcx; mov r11, rdx\n"
        "  test r9, r9; cmovnz rsp, r9; sub rsp, r8; and rsp, -16\n"
        "  mov r10, [rbx + 208]; jmp .Lnext\n"
        ".Lcopy: mov rax, [r10 + r8]; mov [rsp + r8], rax\n"
        ".Lnext: sub r8, 8; jae .Lcopy\n"
        "  mov rcx, [rbx + 32]; mov rdx, [rbx + 40]; mov r8, [rbx + 48]; mov r9, [rbx + 56]\n"
        "  .irp n, 0, 1, 2, 3\n movups xmm\\n, [rbx + 80 + 16 * \\n]\n .endr\n"
        "  call r11\n"
        "  mov [rbx], rax; movups [rbx + 80], xmm0\n"
        "  mov rbx, [rbp - 8]; mov rsp, rbp; pop rbp; ret\n"

        "on_thread_stack: pop qword ptr [rbp - 8]; mov [rbp - 16], rsp; mov [rbp - 24], rbx; mov rbx, rsp\n"
        "  mov r10, [r11 + 32]; lea rsp, [rbp - 32]; sub rsp, r10; and rsp, -16; jmp .Lnext_word\n"
        ".Lcopy_word: mov rax, [rbx + r10]; mov [rsp + r10], rax\n"
        ".Lnext_word: sub r10, 8; jae .Lcopy_word\n"
        "  call [r11 + 24]\n"
        "  mov rbx, [rbp - 24]; mov r10, [rbp - 8]; mov rsp, [rbp - 16]; push r10; ret\n"
        ".att_syntax");

/** Windows keeps the bounds of the stack here. koffi puts its own in for the length of each call. */
EXPORT word *thread_block(void) {
  word *block;
  __asm__("mov %%gs:0x30, %0" : "=r"(block));
  return block;
}

static void restore_bounds(const word *saved_block) {
  word *block = thread_block();
  block[1] = saved_block[1], block[2] = saved_block[2], block[0x28f] = saved_block[0x28f];
}
