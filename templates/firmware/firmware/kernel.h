// A preemptive kernel with fixed priorities. Of the tasks that are awake, the first in this list runs.
#pragma once
#include <stdint.h>

enum task { TASK_COMMANDS, TASK_SENSOR, TASK_REPORTS, TASK_WATCHDOG, TASK_IDLE, TASK_COUNT };

#define TICK_HZ 100
#define TICKS(ms) ((ms) * TICK_HZ / 1000)

// Since the boot. It wraps after 497 days, so compare only differences.
extern volatile uint32_t kernel_ticks;

// Every task but TASK_IDLE needs a body, which never returns.
void kernel_add(enum task task, void (*body)(void));
// Call it with interrupts masked.
_Noreturn void kernel_run(void);

// Sleeps until so many ticks have come, or until `kernel_wake`.
void kernel_sleep(uint32_t ticks);
// Ends that task's sleep, or else its next one. Interrupts may call it.
void kernel_wake(enum task task);

// Between these no other task runs, but interrupts do. They do not nest, and the task must not sleep.
void kernel_lock(void);
void kernel_unlock(void);

void pendsv_handler(void);
void systick_handler(void);
