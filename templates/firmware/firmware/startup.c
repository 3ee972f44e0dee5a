// What runs before main: the vector table, and the setting up of variables.
#include "board.h"
#include "kernel.h"
#include "stm32f405.h"
#include "uart.h"

// From link.ld.
extern uint32_t stack_top[], data_in_flash[], data_start[], data_end[], bss_start[], bss_end[];

int main(void);

void reset_handler(void) {
  const uint32_t *from = data_in_flash;
  for (uint32_t *word = data_start; word < data_end; word++) *word = *from++;
  for (uint32_t *word = bss_start; word < bss_end; word++) *word = 0;
  main();
}

// The faults that have no handler of their own become hard faults.
void hard_fault_handler(void) { board_panic(); }

// An exception with no entry here jumps to address 0, which is a hard fault too.
__attribute__((section(".vectors"), used)) static const uintptr_t vectors[16 + 82] = {
    [0] = (uintptr_t)stack_top,
    [1] = (uintptr_t)reset_handler,
    [3] = (uintptr_t)hard_fault_handler,
    [14] = (uintptr_t)pendsv_handler,
    [15] = (uintptr_t)systick_handler,
    [16 + USART2_IRQ] = (uintptr_t)usart2_handler,
};
