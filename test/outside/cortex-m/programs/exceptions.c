// Priorities, faults, the MPU and lazy stacking. It prints only what does not hang on timing.
#include <stdint.h>
#include <stdio.h>

#define REG(address) (*(volatile uint32_t *)(address))
#define ICSR REG(0xe000ed04)
#define CCR REG(0xe000ed14)
#define SHCSR REG(0xe000ed24)
#define CFSR REG(0xe000ed28)
#define HFSR REG(0xe000ed2c)
#define FPCCR REG(0xe000ef34)
#define PRIORITY(irq) (*(volatile uint8_t *)(0xe000e400 + (irq)))
#define PEND(bits) (REG(0xe000e200) = (bits), settle())
#define READ(name) ({ uint32_t value; __asm volatile("mrs %0, " #name : "=r"(value)); value; })
#define WRITE(name, value) __asm volatile("msr " #name ", %0; isb" ::"r"(value) : "memory")
#define ASM(text) __asm volatile(text ::: "r0", "r1", "r2", "r3", "lr", "memory")

static void settle(void) { __asm volatile("dsb; isb" ::: "memory"); }

static volatile uint32_t log_words[64], logged, nested, ticks;
static void record(uint32_t word) { log_words[logged++] = word; }
static void show(const char *what) {
  printf("%s:", what);
  for (uint32_t each = 0; each < logged; each++) printf(" %lx", log_words[each]);
  printf("\n");
  logged = 0;
}

// Gives a handler its frame and its EXC_RETURN.
#define ENTRY(name, body) \
  __attribute__((naked)) void name(void) { __asm("tst lr, 4; ite eq; mrseq r0, msp; mrsne r0, psp; mov r1, lr; b " #body); }

void fault(uint32_t *frame, uint32_t way_back) {
  uint32_t causes = CFSR;
  record(READ(ipsr)); record(causes); record(HFSR); record(way_back & 15);
  if (causes & 0x80) record(REG(0xe000ed34));
  if (causes & 0x8000) record(REG(0xe000ed38));
  CFSR = causes;
  HFSR = HFSR;
  if (causes & 0x20101) frame[6] = frame[5] & ~1, frame[7] |= 1 << 24;
  else if (causes) frame[6] += *(uint16_t *)frame[6] >= 0xe800 ? 4 : 2;
}
ENTRY(on_fault, fault)

static volatile int service;
void svc(uint32_t *frame, uint32_t way_back) {
  record(way_back); record(frame[7] & 0x10003ff); record(READ(control)); record((uintptr_t)frame & 7);
  if (service == 1) WRITE(control, 0);
  if (service == 2) {
    record(FPCCR & 1); record(REG(0xe000ef38) - (uintptr_t)frame);
    frame[8] = 0;
    __asm volatile("vmov.f32 s0, #3.0" ::: "memory");
    record(FPCCR & 1); record(frame[8]); record(READ(control));
  }
}
ENTRY(on_svc, svc)

void on_irq(void) {
  uint32_t number = READ(ipsr), more = nested;
  record(number); record(ICSR & 0x1ff9ff); record(REG(0xe000e300));
  nested = 0;
  if (more) PEND(more);
  record(0x100 + number);
}
void on_nmi(void) { record(READ(ipsr)); }
void on_pendsv(void) { record(READ(ipsr)); }
void on_tick(void) { ticks++; }

static void priorities(void) {
  REG(0xe000e100) = 0xff;
  PRIORITY(0) = 0x80; PRIORITY(1) = 0x40; PRIORITY(2) = 0xc0; PRIORITY(3) = 0x40;
  PEND(15); show("order");
  nested = 6; PEND(1); show("nesting");
  REG(0xe000ed0c) = 0x05fa0700; nested = 6; PEND(1); REG(0xe000ed0c) = 0x05fa0000; show("one group");
  WRITE(basepri, 0x80); PEND(7); WRITE(basepri_max, 0xc0); record(READ(basepri)); WRITE(basepri, 0); show("basepri");
  ASM("cpsid i"); PEND(2); ICSR = 1u << 31; settle(); ASM("wfi"); record(READ(primask)); ASM("cpsie i; isb"); show("primask");
  ASM("cpsid f"); ICSR = 1 << 28; settle(); record(READ(faultmask)); ASM("cpsie f; isb"); show("faultmask");
  REG(0xe000e180) = 1; PEND(1); record(REG(0xe000e200)); REG(0xe000e280) = 1; record(REG(0xe000e200)); REG(0xe000ef00) = 3; settle(); show("disabled");
}

static void faults(void) {
  ASM("udf 0"); show("escalated");
  SHCSR = 7 << 16;
  ASM("udf.w 0"); show("undefined");
  ASM("mcr p3, 0, r0, c0, c0"); show("coprocessor");
  ASM("mov r0, 0x100; blx r0"); show("even address");
  ASM("mov r0, 0x70000000; ldr r0, [r0, 4]"); show("no memory");
  ASM("add r0, sp, 2; ldm r0, {r1, r2}"); show("unaligned");
  CCR |= 0x18; settle();
  ASM("mov r0, 0; sdiv r0, r1, r0; ldr r0, [sp]; ldr r0, [sp, 1]");
  CCR &= ~0x18; settle(); show("traps");
  ASM("cpsid i; cpsie i; ldr r0, =0xe0000001; blx r0"); show("execute never");
  REG(0xe000ed88) = 0; settle(); WRITE(control, 0); ASM("vmov r0, s0"); REG(0xe000ed88) = 0xf << 20; settle(); show("no FPU");
}

static void protection(void) {
  static volatile uint32_t guarded[256] __attribute__((aligned(1024)));
  REG(0xe000ed9c) = 0x10; REG(0xe000eda0) = 0x0300003f;
  REG(0xe000ed9c) = (uintptr_t)guarded | 0x11; REG(0xe000eda0) = 0x16000213;
  REG(0xe000ed9c) = (uintptr_t)(guarded + 8) | 0x12; REG(0xe000eda0) = 0x11000009;
  REG(0xe000ed94) = 5; settle();
  for (int each = 0; each < 100; each++) guarded[32 + each % 32] = guarded[0] + guarded[8];
  guarded[0] = 1; guarded[64] = 2; guarded[8] = 3; show("read-only");
  __asm volatile("ldrt r0, [%0]" ::"r"(guarded + 8) : "r0"); show("as if unprivileged");
  WRITE(control, 1); guarded[9] = 4; (void)ICSR; record(READ(msp)); service = 1; ASM("svc 0"); service = 0; show("unprivileged");
  __asm volatile("blx %0" ::"r"((uintptr_t)guarded | 1) : "lr"); show("data as code");
  REG(0xe000ed94) = 0; settle();
}

static void stacks(void) {
  static uint64_t stack[64];
  WRITE(control, 0); ASM("svc 0; sub sp, 4; svc 0; add sp, 4"); show("padding");
  WRITE(psp, stack + 64); ASM("mov r0, 2; msr control, r0; isb; svc 0; mov r0, 0; msr control, r0; isb"); show("process stack");
  uint32_t kept;
  service = 2;
  __asm volatile("vmov.f32 s0, #1.5; svc 0; vmov %0, s0" : "=r"(kept)::"s0", "memory");
  service = 0; record(kept); show("lazy floats");
}

static void memory(void) {
  static volatile uint32_t word = 0x100;
  static volatile uint16_t code[] = {0x2000, 0x4770};
  volatile uint32_t *bits = (uint32_t *)(0x22000000 + 32 * ((uintptr_t)&word - 0x20000000));
  bits[3] = 1; bits[8] = 0; record(word); record(bits[3]); show("bit-banding");
  uint32_t sum = 0;
  for (int each = 0; each < 1000; each++) {
    if (each % 100 == 0) code[0]++, settle();
    sum += ((int (*)(void))((uintptr_t)code | 1))();
  }
  record(sum); show("code that changes");
}

int main(void) {
  priorities(); faults(); protection(); stacks(); memory();
  REG(0xe000e014) = 9999; REG(0xe000e018) = 0; REG(0xe000e010) = 7;
  while (ticks < 5) {}
  while (ticks < 10) ASM("wfi");
  printf("ticks\n");
  return 0;
}
