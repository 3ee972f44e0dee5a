// Start-up code, and newlib's output and exit by semihosting.
#include <stdint.h>
#include <stdio.h>
#include <string.h>

extern char data_image[], data_start[], data_end[], bss_start[], end[], stack_top[];
int main(void);

static int semihost(int operation, const void *argument) {
  register int r0 __asm("r0") = operation;
  register const void *r1 __asm("r1") = argument;
  __asm volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
  return r0;
}

int _write(int file, const void *bytes, int length) {
  static int console;
  if (!console) console = semihost(1, (uintptr_t[]){(uintptr_t) ":tt", 4, 3});
  return length - semihost(5, (uintptr_t[]){console, (uintptr_t)bytes, length});
}

void _exit(int status) {
  for (;;) semihost(0x20, (uintptr_t[]){0x20026, status});
}

void reset(void) {
  *(volatile uint32_t *)0xe000ed88 = 0xf << 20;
  __asm volatile("dsb; isb");
  memcpy(data_start, data_image, data_end - data_start);
  memset(bss_start, 0, end - bss_start);
  int status = main();
  fflush(stdout);
  _exit(status);
}

static void unexpected(void) { _exit(99); }
#define HANDLER(name) void name(void) __attribute__((weak, alias("unexpected")))
HANDLER(on_nmi); HANDLER(on_fault); HANDLER(on_svc); HANDLER(on_pendsv); HANDLER(on_tick); HANDLER(on_irq);

__attribute__((section(".vectors"))) const void *const vectors[] = {
    stack_top, reset, on_nmi, on_fault, on_fault, on_fault, on_fault,
    [11] = on_svc, [14] = on_pendsv, on_tick, [16 ... 111] = on_irq,
};
