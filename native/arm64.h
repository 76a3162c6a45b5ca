// 64-bit Arm, on Linux and macOS. `integers` has x0 to x8.
enum { FIRST_ARGUMENT = 0, RESULT_ADDRESS = 8 };

__asm__("stub: adr x17, stub + 0x10000; ldr x16, [x17]; br x16\n"

        "enter_quickly: ldr x9, [x17, 48]; mov x10, sp; sub x9, x9, x10; lsr x9, x9, 19; cbnz x9, enter\n"
        "  ldr x9, [x17, 16]; ldr w10, [x9, 8]; cmp w10, 2; b.eq enter\n"
        "  add x10, x9, TRAY; stp x0, x1, [x10]; stp x2, x3, [x10, 16]; stp x4, x5, [x10, 32]; stp x6, x7, [x10, 48]\n"
        "  stp q0, q1, [x10, 80]; stp q2, q3, [x10, 112]; stp q4, q5, [x10, 144]; stp q6, q7, [x10, 176]\n"
        "  ldr x10, [x17, 56]; str x10, [x9]; ldr x16, [x17, 24]; br x16\n"

        "enter: stp x29, x30, [sp, -16]!; mov x29, sp; sub sp, sp, 224\n"
        "  stp x0, x1, [sp]; stp x2, x3, [sp, 16]; stp x4, x5, [sp, 32]; stp x6, x7, [sp, 48]; str x8, [sp, 64]\n"
        "  stp q0, q1, [sp, 80]; stp q2, q3, [sp, 112]; stp q4, q5, [sp, 144]; stp q6, q7, [sp, 176]\n"
        "  add x9, x29, 16; str x9, [sp, 208]\n"
        "  mov x0, sp; mov x1, x17; ldr x9, [x17, 8]; blr x9\n"
        "  ldp x0, x1, [sp]; ldp q0, q1, [sp, 80]; ldp q2, q3, [sp, 112]\n"
        "  mov sp, x29; ldp x29, x30, [sp], 16; ret\n"

        "replay: stp x29, x30, [sp, -32]!; mov x29, sp; str x19, [sp, 16]; mov x19, x0; mov x16, x1\n"
        "  cmp x3, 0; csel x9, x29, x3, eq; sub x9, x9, x2; and sp, x9, -16\n"
        "  ldr x10, [x19, 208]; b 2f\n"
        "1: ldr x11, [x10, x2]; str x11, [sp, x2]\n"
        "2: subs x2, x2, 8; b.hs 1b\n"
        "  ldp x0, x1, [x19]; ldp x2, x3, [x19, 16]; ldp x4, x5, [x19, 32]; ldp x6, x7, [x19, 48]; ldr x8, [x19, 64]\n"
        "  ldp q0, q1, [x19, 80]; ldp q2, q3, [x19, 112]; ldp q4, q5, [x19, 144]; ldp q6, q7, [x19, 176]\n"
        "  blr x16\n"
        "  stp x0, x1, [x19]; stp q0, q1, [x19, 80]; stp q2, q3, [x19, 112]\n"
        "  mov sp, x29; ldr x19, [sp, 16]; ldp x29, x30, [sp], 32; ret\n"

        "on_thread_stack: mov x9, sp; ldr x11, [x17, 32]; sub x10, x29, 16; sub x10, x10, x11; and sp, x10, -16\n"
        "  stp x9, x30, [x29, -16]; b 4f\n"
        "3: ldr x12, [x9, x11]; str x12, [sp, x11]\n"
        "4: subs x11, x11, 8; b.hs 3b\n"
        "  ldr x16, [x17, 24]; blr x16\n"
        "  ldp x9, x30, [x29, -16]; mov sp, x9; ret");
