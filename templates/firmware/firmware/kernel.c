#include "kernel.h"
#include "board.h"
#include "stm32f405.h"

#define STACK_WORDS 256
// Lies at the bottom of each stack, until that overflows.
#define CANARY 0x57ac57ac
// PendSV has it, so that tasks are switched only once all other interrupts are done.
#define LOWEST_PRIORITY 0xf0
#define XPSR_THUMB BIT(24)

// What lies on the stack of a task that is not running.
struct frame {
  uint32_t r4_to_r11[8];                     // Pushed by pendsv_handler.
  uint32_t r0, r1, r2, r3, r12, lr, pc, psr; // Pushed by the core, as for any exception.
};

volatile uint32_t kernel_ticks;

static _Alignas(8) uint32_t stacks[TASK_COUNT][STACK_WORDS];
static struct frame *frames[TASK_COUNT];
static volatile uint32_t ticks_to_sleep[TASK_COUNT];
static volatile uint8_t is_woken[TASK_COUNT];
static volatile uint32_t running = TASK_IDLE;

static void ask_for_switch(void) {
  SCB_ICSR = SCB_ICSR_PENDSVSET;
  __asm volatile("dsb\n isb" ::: "memory");
}

// Makes the task look as if it had been interrupted just before its first instruction.
void kernel_add(enum task task, void (*body)(void)) {
  struct frame *frame = (struct frame *)&stacks[task][STACK_WORDS] - 1;
  frame->pc = (uintptr_t)body & ~1u;
  frame->lr = (uintptr_t)board_panic;
  frame->psr = XPSR_THUMB;
  frames[task] = frame;
  stacks[task][0] = CANARY;
}

// Takes the frame of the task that stops, and gives that of the one that goes on.
__attribute__((used)) static struct frame *switch_task(struct frame *frame) {
  // An SEU in `running` must not become a write to anywhere.
  if (running >= TASK_COUNT || stacks[running][0] != CANARY) board_panic();
  frames[running] = frame;
  uint32_t next = 0;
  while (next < TASK_IDLE && ticks_to_sleep[next] > 0 && !is_woken[next]) next++;
  running = next;
  return frames[next];
}

__attribute__((naked)) void pendsv_handler(void) {
  __asm volatile("mrs r0, psp\n"
                 "stmdb r0!, {r4-r11}\n"
                 "mov r4, lr\n" // How to return from the exception. A call keeps r4.
                 "bl switch_task\n"
                 "mov lr, r4\n"
                 "ldmia r0!, {r4-r11}\n"
                 "msr psp, r0\n"
                 "bx lr");
}

void systick_handler(void) {
  kernel_ticks++;
  for (uint32_t task = 0; task < TASK_IDLE; task++) {
    if (ticks_to_sleep[task] > 0 && --ticks_to_sleep[task] == 0) ask_for_switch();
  }
}

__attribute__((used)) static void idle_task(void) {
  SYST_CSR = SYST_CSR_ENABLE | SYST_CSR_TICKINT | SYST_CSR_CLKSOURCE;
  __asm volatile("cpsie i");
  ask_for_switch();
  for (;;) __asm volatile("wfi");
}

// The caller becomes the idle task. Tasks use the stack pointer PSP, and interrupts keep MSP.
void kernel_run(void) {
  SCB_SHPR3 = SCB_SHPR3_PENDSV(LOWEST_PRIORITY);
  SYST_RVR = CLOCK_HZ / TICK_HZ - 1;
  SYST_CVR = 0;
  stacks[TASK_IDLE][0] = CANARY;
  __asm volatile("msr psp, %0\n"
                 "msr control, %1\n"
                 "isb\n"
                 "b idle_task" ::"r"(&stacks[TASK_IDLE][STACK_WORDS]),
                 "r"(BIT(1))
                 : "memory");
  __builtin_unreachable();
}

void kernel_sleep(uint32_t ticks) {
  const uint32_t self = running;
  ticks_to_sleep[self] = ticks;
  ask_for_switch();
  // In this order, or a task that was woken early could be put back to sleep between the two.
  ticks_to_sleep[self] = 0;
  is_woken[self] = false;
}

void kernel_wake(enum task task) {
  is_woken[task] = true;
  ask_for_switch();
}

void kernel_lock(void) { __asm volatile("msr basepri, %0\n isb" ::"r"(LOWEST_PRIORITY) : "memory"); }

void kernel_unlock(void) { __asm volatile("msr basepri, %0" ::"r"(0) : "memory"); }
