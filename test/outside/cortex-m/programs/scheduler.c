// Three tasks under a preemptive 1 kHz tick. The idle one spins, and writes as FreeRTOS's does.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define REG(address) (*(volatile uint32_t *)(address))
#ifndef TICKS
#define TICKS 200
#endif
#ifndef CLOCK_HZ
#define CLOCK_HZ 100000000
#endif

struct task { uint32_t *sp; volatile uint32_t wakes_at; uint32_t stack[512] __attribute__((aligned(8))); };
static struct task tasks[3];
struct task *volatile current;
static volatile uint32_t ticks, suspended, finished, samples;
static volatile float filtered;

static void reschedule(void) { REG(0xe000ed04) = 1 << 28; __asm volatile("dsb; isb" ::: "memory"); }
static void sleep_for(uint32_t count) { current->wakes_at = ticks + count; reschedule(); }

uint32_t *choose(uint32_t *sp) {
  if (current) current->sp = sp;
  for (current = tasks; current->wakes_at > ticks; current++) {}
  return current->sp;
}

__attribute__((naked)) void on_pendsv(void) {
  __asm("mrs r0, psp; tst lr, 16; it eq; vstmdbeq r0!, {s16-s31}; stmdb r0!, {r4-r11, lr}; bl choose;"
        "ldmia r0!, {r4-r11, lr}; tst lr, 16; it eq; vldmiaeq r0!, {s16-s31}; msr psp, r0; bx lr");
}

void on_tick(void) {
  ticks++;
  if (tasks[0].wakes_at == ticks || tasks[1].wakes_at == ticks) reschedule();
}

static void control(void) {
  for (;; sleep_for(10)) filtered += 0.1f * ((float)samples++ - filtered);
}

static void report(void) {
  sleep_for(TICKS + 5);
  printf("%lu %.9g\n", samples, filtered);
  fflush(stdout);
  _Exit(0);
}

__attribute__((noinline)) static void tidy(void) {
  suspended++;
  if (finished) finished--;
  suspended--;
}

static void idle(void) {
  for (;;) tidy();
}

int main(void) {
  static uint64_t first_stack[32];
  void (*const bodies[])(void) = {control, report, idle};
  for (int each = 0; each < 3; each++) {
    uint32_t *sp = tasks[each].sp = tasks[each].stack + 512 - 17;
    sp[8] = 0xfffffffd; sp[15] = (uintptr_t)bodies[each] & ~1; sp[16] = 1 << 24;
  }
  __asm volatile("msr psp, %0; msr control, %1; isb" ::"r"(first_stack + 32), "r"(0));
  REG(0xe000ed20) = 0xf0f00000;
  REG(0xe000e014) = CLOCK_HZ / 1000 - 1; REG(0xe000e018) = 0; REG(0xe000e010) = 7;
  reschedule();
  return 1;
}
