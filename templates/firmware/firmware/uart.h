// The umbilical: USART2, driven by its interrupt through two rings.
#pragma once
#include <stdbool.h>
#include <stdint.h>

void uart_start(void);
// False if no byte is waiting. TASK_COMMANDS is woken at the end of each frame.
bool uart_read(uint8_t *byte);
// Queues all of them, or none if there is no room. Call it under `kernel_lock`.
void uart_write(const uint8_t *bytes, uint32_t count);

void usart2_handler(void);
