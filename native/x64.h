// System V on x86-64. `integers` has rax, three spare words, and rdi, rsi, rdx, rcx, r8 and r9, so that with `vectors` they
// form the register save area of a `va_list`.
enum { FIRST_ARGUMENT = 4, RESULT_ADDRESS = 4 };

__asm__(".intel_syntax noprefix\n"
        "stub: lea r11, [rip + stub + 0x10000]; jmp [r11]\n"

        "enter_quickly: mov r10, [r11 + 48]; sub r10, rsp; shr r10, 19; jnz enter\n"
        "  mov r10, [r11 + 16]; cmp dword ptr [r10 + 8], 2; je enter\n"
        "  mov [r10 + TRAY + 32], rdi; mov [r10 + TRAY + 40], rsi; mov [r10 + TRAY + 48], rdx\n"
        "  mov [r10 + TRAY + 56], rcx; mov [r10 + TRAY + 64], r8; mov [r10 + TRAY + 72], r9\n"
        "  .irp n, 0, 1, 2, 3, 4, 5, 6, 7\n movaps [r10 + TRAY + 80 + 16 * \\n], xmm\\n\n .endr\n"
        "  mov rax, [r11 + 56]; mov [r10], rax; jmp [r11 + 24]\n"

        "enter: sub rsp, 216; mov [rsp], rax\n"
        "  mov [rsp + 32], rdi; mov [rsp + 40], rsi; mov [rsp + 48], rdx\n"
        "  mov [rsp + 56], rcx; mov [rsp + 64], r8; mov [rsp + 72], r9\n"
        "  .irp n, 0, 1, 2, 3, 4, 5, 6, 7\n movaps [rsp + 80 + 16 * \\n], xmm\\n\n .endr\n"
        "  lea rax, [rsp + 224]; mov [rsp + 208], rax\n"
        "  mov rdi, rsp; mov rsi, r11; call [r11 + 8]\n"
        "  mov rax, [rsp]; mov rdx, [rsp + 48]; movaps xmm0, [rsp + 80]; movaps xmm1, [rsp + 96]\n"
        "  add rsp, 216; ret\n"

        "replay: push rbp; mov rbp, rsp; push rbx; mov rbx, rdi; mov r11, rsi\n"
        "  test rcx, rcx; cmovnz rsp, rcx; sub rsp, rdx; and rsp, -64\n"
        "  mov rsi, [rbx + 208]; jmp .Lnext\n"
        ".Lcopy: mov rax, [rsi + rdx]; mov [rsp + rdx], rax\n"
        ".Lnext: sub rdx, 8; jae .Lcopy\n"
        "  mov rax, [rbx]; mov rdi, [rbx + 32]; mov rsi, [rbx + 40]; mov rdx, [rbx + 48]\n"
        "  mov rcx, [rbx + 56]; mov r8, [rbx + 64]; mov r9, [rbx + 72]\n"
        "  .irp n, 0, 1, 2, 3, 4, 5, 6, 7\n movups xmm\\n, [rbx + 80 + 16 * \\n]\n .endr\n"
        "  call r11\n"
        "  mov [rbx], rax; mov [rbx + 48], rdx; movups [rbx + 80], xmm0; movups [rbx + 96], xmm1\n"
        "  mov rbx, [rbp - 8]; leave; ret\n"

        "on_thread_stack: pop qword ptr [rbp - 8]; mov [rbp - 16], rsp; mov [rbp - 24], rbx; mov rbx, rsp\n"
        "  mov r10, [r11 + 32]; lea rsp, [rbp - 32]; sub rsp, r10; and rsp, -64; jmp .Lnext_word\n"
        ".Lcopy_word: movq xmm8, [rbx + r10]; movq [rsp + r10], xmm8\n"
        ".Lnext_word: sub r10, 8; jae .Lcopy_word\n"
        "  call [r11 + 24]\n"
        "  mov rbx, [rbp - 24]; mov r10, [rbp - 8]; mov rsp, [rbp - 16]; push r10; ret\n"
        ".att_syntax");
