// Something of each kind to look at. It counts milliseconds, and misbehaves as `order` says.
#include <stdbool.h>
#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define APART __attribute__((noipa))

typedef volatile int16_t reading;
reading celsius = -40;
volatile float volts = 3.25f;
volatile double seconds = -0.5;
volatile int64_t debt = -5000000000;
volatile bool is_armed = true;
volatile enum { BACK = -1, FORTH } way = BACK;
volatile struct { uint8_t low, high; } pair = {1, 2};
#ifndef ORDER
#define ORDER 0
#endif
volatile uint32_t ticks, order = ORDER, repairs, boots = 77;

int folded(int value) { return value + 1; }
APART void repair(void) { repairs = folded(repairs); }
APART void never_called(void) { repairs = 0; }

APART void store(uint32_t address) { REGISTER(address) = 1; }
APART void deep(uint32_t address) {
  volatile uint8_t room[1000];
  room[0] = 1;
  store(address);
  room[999] = room[0];
}

void on_tick(void) {
  if (order == 2) deep(0x70000000);
  ticks++;
}

void on_fault(void) {
  REGISTER(0xe000ed0c) = 0x05fa0004;
  for (;;) {}
}

APART void wait_for_tick(void) {
  for (uint32_t seen = ticks; ticks == seen;) {}
}

uint64_t task_stack[256];

int main(void) {
#ifdef AS_TASK
  __asm volatile("msr psp, %0; msr control, %1" ::"r"(task_stack + 256), "r"(2));
#endif
  REGISTER(0xe000e014) = 16000 - 1;
  REGISTER(0xe000e010) = 7;
  for (;;) {
    wait_for_tick();
    if (order == 1) repair();
    // The camera's interface, and its clock.
    if (order == 4) REGISTER(0x40023834) = 1, deep(0x50050000);
    if (order & 5) order = 0;
    if (order == 8) never_called();
  }
}
